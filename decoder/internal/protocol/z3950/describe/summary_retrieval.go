package describe

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// The summaries of the PDUs that search and fetch.

func summariseSearchRequest(r *meaning.Reader, pdu tree.Node) string {
	line := append(make([]byte, 0, usualLineSize), "Search"...)
	line = appendNames(r, line, " ", pdu.Child("databaseNames"))
	query := pdu.Child("query")
	if !isRPN(query) {
		m, _ := queryMeaning(r, query)
		words := cmp.Or(english.Join(" ", m.Language, m.Text), query.Choice())
		return string(english.AppendLabelled(line, ": ", words))
	}
	line = appendUnusualSet(append(line, ": "...), query.Child("attributeSet"))
	return trimmed(appendRPN(r, line, query.Child("rpn")))
}

// appendUnusualSet leaves Bib-1 out of a summary's PQF.
func appendUnusualSet(dst []byte, set tree.Node) []byte {
	if set.OID().Name == "Bib-1" {
		return dst
	}
	return appendAttributeSet(dst, set)
}

func summariseSearchResponse(r *meaning.Reader, pdu tree.Node) string {
	line := appendSearchOutcome(r, make([]byte, 0, usualLineSize), pdu)
	return string(appendFirstDiagnostic(r, line))
}

func appendSearchOutcome(r *meaning.Reader, dst []byte, pdu tree.Node) []byte {
	count, counted := pdu.Child("resultCount").Int()
	failed := pdu.Child("searchStatus").IsFalse()
	setStatus := pdu.Child("resultSetStatus").Named()
	switch {
	case counted && !failed:
		if setStatus == "estimate" {
			dst = append(dst, "About "...)
		}
		dst = english.AppendCount(dst, count, "hit")
		return appendRecords(r, dst, ", ", pdu.Child("records"))
	case setStatus != "" && setStatus != "none":
		return english.AppendCount(append(dst, "Search stopped at "...), count, "hit")
	case failed:
		return append(dst, "Search failed"...)
	}
	return append(dst, "Search response"...)
}

func summarisePresentRequest(r *meaning.Reader, pdu tree.Node) string {
	line := append(make([]byte, 0, usualLineSize), "Present"...)
	line = appendPresentRange(line, pdu)
	if ranges := pdu.Child("additionalRanges").Count(); ranges > 0 {
		line = english.AppendCount(append(line, " and "...), int64(ranges), "more range")
	}
	line = appendText(r, line, " of set ", pdu.Child("resultSetId"))
	line = english.AppendLabelled(line, " as ", pdu.Child("preferredRecordSyntax").OID().Title)
	if composition := pdu.Child("recordComposition"); composition.Kind().IsText() {
		line = r.AppendText(append(line, ", element set "...), composition)
	}
	return string(line)
}

// appendPresentRange appends a space and the records that are asked for, if that is known.
func appendPresentRange(dst []byte, pdu tree.Node) []byte {
	start, number := pdu.Child("resultSetStartPoint"), pdu.Child("numberOfRecordsRequested")
	first, known := start.Int()
	count := number.IntOr(-1)
	overflows := first+count <= first
	switch {
	case !known:
		return dst
	case count == 1:
		return meaning.AppendNumber(append(dst, ' '), start)
	case count > 1 && !overflows:
		dst = meaning.AppendNumber(append(dst, ' '), start)
		return strconv.AppendInt(append(dst, '-'), first+count-1, 10)
	case number.IsSound():
		dst = meaning.AppendNumber(append(dst, ' '), number)
	}
	return meaning.AppendNumber(append(dst, " from "...), start)
}

func summarisePresentResponse(r *meaning.Reader, pdu tree.Node) string {
	line := appendRecords(r, make([]byte, 0, usualLineSize), "", pdu.Child("records"))
	if len(line) == 0 {
		line = append(line, outcomeWithoutRecords(pdu)...)
	}
	return string(appendFirstDiagnostic(r, line))
}

func outcomeWithoutRecords(pdu tree.Node) string {
	switch {
	case pdu.Child("presentStatus").Named() == "failure":
		return "Present failed"
	case pdu.Child("numberOfRecordsReturned").IntOr(1) == 0:
		return "No records"
	}
	// A log may tell the number of records or the outcome, and not the records.
	if count, ok := pdu.Child("numberOfRecordsReturned").Int(); ok && !pdu.Child("records").Exists() {
		return english.Count(count, "record") + " announced"
	}
	if pdu.Child("presentStatus").Named() == "success" && !pdu.Child("records").Exists() {
		return "Present succeeded"
	}
	return "Present response"
}

func summariseSegment(r *meaning.Reader, pdu tree.Node) string {
	line := appendRecords(r, []byte("Segment"), " of ", pdu.Child("segmentRecords"))
	return string(appendFirstDiagnostic(r, line))
}

// appendRecords describes a list of NamePlusRecord behind a label, as in `2 records as MARC 21: "How to program…"`.
func appendRecords(r *meaning.Reader, dst []byte, label string, list tree.Node) []byte {
	if !list.Kind().IsList() || list.Choice() == "multipleNonSurDiagnostics" {
		return dst
	}
	var counts recordCounts
	for item := range list.Items() {
		counts.add(item.Child("record"))
	}
	size := len(dst)
	dst = counts.append(append(dst, label...))
	if r.FirstTitle == "" || len(r.Diagnostics) > 0 {
		return dropIfLast(dst, size, label)
	}
	const maxTitle = 80
	dst = append(dst, `: "`...)
	dst = append(dst, quote.Shorten(strings.TrimRight(r.FirstTitle, " /:;,="), maxTitle)...)
	dst = append(dst, '"')
	if counts.whole > 1 {
		dst = append(dst, ", …"...)
	}
	return dst
}

type recordCounts struct {
	whole, fragments, refused int64

	syntaxes    [maxListed]string // Of the whole records.
	syntaxCount int
}

func (c *recordCounts) add(record tree.Node) {
	switch {
	case record.Chose("surrogateDiagnostic"):
		c.refused++
	case IsFragment(record):
		c.fragments++
	default:
		c.whole++
		syntax := record.Syntax().Title
		if syntax != "" && c.syntaxCount < maxListed && !slices.Contains(c.syntaxes[:c.syntaxCount], syntax) {
			c.syntaxes[c.syntaxCount] = syntax
			c.syntaxCount++
		}
	}
}

func (c *recordCounts) append(dst []byte) []byte {
	separator := ""
	if c.whole > 0 {
		dst = english.AppendCount(dst, c.whole, "record")
		dst = english.AppendLabelled(dst, " as ", strings.Join(c.syntaxes[:c.syntaxCount], " and "))
		separator = ", "
	}
	if c.fragments > 0 {
		dst = english.AppendCount(append(dst, separator...), c.fragments, "fragment")
		separator = ", "
	}
	if c.refused > 0 {
		dst = english.AppendCount(append(dst, separator...), c.refused, "record")
		dst = append(dst, " refused"...)
	}
	return dst
}

func summariseScanRequest(r *meaning.Reader, pdu tree.Node) string {
	where := english.Join(" ", "Scan", listNames(r, pdu.Child("databaseNames")))
	start := pdu.Child("termListAndStartPoint")
	if !start.Exists() {
		return where
	}
	line := appendUnusualSet([]byte(where+": "), pdu.Child("attributeSet"))
	return trimmed(appendAttributesPlusTerm(r, line, start))
}

func summariseScanResponse(r *meaning.Reader, pdu tree.Node) string {
	return withDiagnostic(r, scanOutcome(r, pdu))
}

func scanOutcome(r *meaning.Reader, pdu tree.Node) string {
	var first, last tree.Node
	terms := 0
	for entry := range pdu.Child("entries").Child("entries").Items() {
		if term := scannedTerm(entry); term.Exists() {
			first, last = cmp.Or(first, term), term
			terms++
		}
	}
	switch {
	case terms > 1:
		return english.Count(terms, "term") + ", " + termWords(r, first) + " to " + termWords(r, last)
	case terms == 1:
		return "1 term, " + termWords(r, first)
	case pdu.Child("scanStatus").Named() == "failure":
		return "Scan failed"
	case !pdu.Child("entries").Exists() && pdu.Child("numberOfEntriesReturned").IntOr(0) > 0:
		return english.Count(pdu.Child("numberOfEntriesReturned").IntOr(0), "term") + " announced"
	case !pdu.Child("entries").Exists() && pdu.Child("numberOfEntriesReturned").IntOr(1) != 0:
		return "Scan response"
	}
	return "No terms"
}
