package describe

import (
	"cmp"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// maxListed is how many names or keys a summary lists.
const maxListed = 8

// usualLineSize is enough for most summaries. Those of the common PDUs are written into a buffer of that size,
// which stays on the stack.
const usualLineSize = 192

// Summary returns one line on a PDU, after [meaning.Reader.Examine]. It never quotes a secret.
func Summary(r *meaning.Reader) string {
	pdu := r.Tree.Root()
	if summarise := summaries[apdu.TagOf(pdu)]; summarise != nil {
		return summarise(r, pdu)
	}
	return r.Summarise(true) // A PDU that only the user's edition of the module has.
}

var summaries = [apdu.LastTag + 1]func(*meaning.Reader, tree.Node) string{
	apdu.InitRequest:             summariseInitRequest,
	apdu.InitResponse:            summariseInitResponse,
	apdu.SearchRequest:           summariseSearchRequest,
	apdu.SearchResponse:          summariseSearchResponse,
	apdu.PresentRequest:          summarisePresentRequest,
	apdu.PresentResponse:         summarisePresentResponse,
	apdu.Segment:                 summariseSegment,
	apdu.ScanRequest:             summariseScanRequest,
	apdu.ScanResponse:            summariseScanResponse,
	apdu.SortRequest:             summariseSortRequest,
	apdu.SortResponse:            summariseSortResponse,
	apdu.DeleteRequest:           summariseDeleteRequest,
	apdu.DeleteResponse:          summariseDeleteResponse,
	apdu.ServicesRequest:         summariseServicesRequest,
	apdu.ServicesResponse:        summariseServicesResponse,
	apdu.AccessControlRequest:    summariseChallenge,
	apdu.AccessControlResponse:   summariseChallengeAnswer,
	apdu.ResourceControlRequest:  summariseResourceControlRequest,
	apdu.ResourceControlResponse: summariseResourceControlResponse,
	apdu.TriggerRequest:          summariseTrigger,
	apdu.ReportRequest:           summariseReportRequest,
	apdu.ReportResponse:          summariseReportResponse,
	apdu.DuplicateRequest:        summariseDuplicateRequest,
	apdu.DuplicateResponse:       summariseDuplicateResponse,
	apdu.Close:                   summariseClose,
}

// withDiagnostic adds the message's first diagnostic, if it has one.
func withDiagnostic(r *meaning.Reader, summary string) string {
	if len(r.Diagnostics) == 0 {
		return summary
	}
	line := append(make([]byte, 0, usualLineSize), summary...)
	return string(appendFirstDiagnostic(r, line))
}

func appendFirstDiagnostic(r *meaning.Reader, dst []byte) []byte {
	if len(r.Diagnostics) == 0 {
		return dst
	}
	first := ReadDiagnostic(r, r.Diagnostics[0])
	if first.Numbered {
		dst = append(dst, " with diagnostic "...)
	} else {
		dst = append(dst, ": "...)
	}
	dst = first.Append(dst)
	if more := len(r.Diagnostics) - 1; more > 0 {
		dst = append(dst, " (and "+english.Count(more, "more diagnostic")+")"...)
	}
	return dst
}

// dropIfLast takes a label off the end of a line if nothing has been appended since the line had that size.
func dropIfLast(line []byte, size int, label string) []byte {
	if len(line) == size+len(label) {
		return line[:size]
	}
	return line
}

// appendText appends a string behind a label, or nothing if it is empty.
func appendText(r *meaning.Reader, dst []byte, label string, n tree.Node) []byte {
	if !n.Exists() {
		return dst
	}
	size := len(dst)
	dst = r.AppendText(append(dst, label...), n)
	return dropIfLast(dst, size, label)
}

// statusWords returns the word for success, or else the operation with its status.
func statusWords(status tree.Node, success, operation string) string {
	if status.Named() == "success" {
		return success
	}
	return english.Join(": ", operation, cmp.Or(english.SpellOut(status.Named()), meaning.Number(status)))
}

// listNames returns the first strings of a list.
func listNames(r *meaning.Reader, list tree.Node) string {
	return string(appendNames(r, nil, "", list))
}

// appendNames appends what [listNames] returns behind a label, or nothing if that is empty.
func appendNames(r *meaning.Reader, dst []byte, label string, list tree.Node) []byte {
	start := len(dst)
	for item := list.First(); item.Exists(); item = item.Next() {
		switch e := item.Entry(); {
		case e.Role != tree.Value:
		case e.Index == maxListed && len(dst) == start:
			return append(dst, label+", …"...)
		case e.Index == maxListed:
			return append(dst, ", …"...)
		case len(dst) == start:
			dst = appendText(r, dst, label, item)
		default:
			dst = appendText(r, dst, ", ", item)
		}
	}
	return dst
}
