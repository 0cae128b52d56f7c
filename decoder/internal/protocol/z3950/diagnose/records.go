package diagnose

import (
	"cmp"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// recordsOf returns the list of records in a response or a segment.
func recordsOf(pdu tree.Node) tree.Node {
	if records := pdu.Child("records"); records.Chose("responseRecords") {
		return records
	}
	return pdu.Child("segmentRecords")
}

// A tally counts a list of records.
type tally struct {
	items, started, completed int64
	records                   int64 // The completed ones that are no diagnostics.
	bytes                     int64
	hasASN1                   bool
	fragment                  tree.Node // The first.
}

func tallyOf(list tree.Node) (t tally) {
	for item := range list.Items() {
		record := item.Child("record")
		t.count(record)
		if !record.Chose("surrogateDiagnostic") {
			contents := contentsOf(record)
			t.bytes += int64(len(contents.Bytes()))
			t.hasASN1 = t.hasASN1 || !contents.Kind().IsString()
		}
	}
	return t
}

func (t *tally) count(record tree.Node) {
	t.items++
	whole := !describe.IsFragment(record)
	if whole || record.Chose("startingFragment") {
		t.started++
	}
	if whole || record.Chose("finalFragment") {
		t.completed++
		if !record.Chose("surrogateDiagnostic") {
			t.records++
		}
	}
	if !whole && !t.fragment.Exists() {
		t.fragment = record
	}
}

// checkRecords checks the records of a response or a segment against the request, which may be nil.
func (k *checker) checkRecords(asked *request) {
	r := &requestState{}
	if asked != nil {
		r = &asked.State
	}
	list := recordsOf(k.root)
	t := tallyOf(list)
	k.checkSyntax(list, asked)
	k.checkRecordCharset()
	k.noteUnreadRecords(list)
	if t.fragment.Exists() && k.forbids(level2Segmentation) {
		k.reportOption(finding.Error, "a record in fragments", level2Segmentation, t.fragment)
	}
	k.checkSize(t, asked)
	if t.records > 0 {
		k.delivered = r.syntax
	}
	k.segmented = k.segmented || k.tag == apdu.Segment || t.fragment.Exists()
	r.received += t.completed
	isRefusal := k.root.Child("records").Exists() && !list.Exists()
	if !k.m.Sound || isRefusal {
		k.checkToldCount(asked)
		r.sound = false
		return
	}
	claimed := k.root.Child("numberOfRecordsReturned")
	switch {
	case !k.isRightCount(claimed.IntOr(0), t, r):
		f := finding.RecordCount.New("numberOfRecordsReturned is %s, but the response holds %s",
			meaning.Number(claimed), english.Count(r.received, "record"))
		k.m.Report(f, claimed)
	case k.tag == apdu.SearchResponse:
		k.checkPiggyback(asked, t)
	case k.tag == apdu.PresentResponse && k.isSurePair(asked):
		k.checkAgainstAsked(asked, claimed, t)
	}
}

const asksButSends = "Present asks for %s, but the server sends %d"

// checkToldCount reports a Present that got too few records, where a text tells the numbers but not the status.
func (k *checker) checkToldCount(asked *request) {
	if !k.m.TellsOutcome || k.tag != apdu.PresentResponse || asked == nil || k.lossy || len(k.ownDiagnostics()) > 0 {
		return
	}
	r, claimed := &asked.State, k.root.Child("numberOfRecordsReturned")
	got := claimed.IntOr(r.count)
	if r.hits > 0 && !r.outOfRange && got >= 0 && got < r.count {
		f := finding.PresentShort.New(asksButSends, english.Count(r.count, "record"), got)
		if got == 0 {
			f.Advice = "Ask for one record, and in another syntax. If none comes, ask the server's operator."
		}
		k.m.Report(f, claimed, k.placeInRequest(asked, "numberOfRecordsRequested"))
	}
}

// isRightCount reports whether a claimed number of records can be right. Servers count fragments in several ways.
func (k *checker) isRightCount(claimed int64, t tally, r *requestState) bool {
	if claimed == t.items || claimed == t.started || claimed == t.completed {
		return true
	}
	if k.tag != apdu.Segment && claimed == r.received {
		return true
	}
	// A response after segments counts them too, so it can be checked only if none can have been missed.
	mayHaveMissed := !k.complete() || !r.sound
	usesSegments := k.segmented || k.agreed.has(anySegmentation)
	return k.tag == apdu.PresentResponse && claimed > t.items && mayHaveMissed && usesSegments
}

var partialReasons = map[string]string{
	"success":   "and claims success",
	"partial-1": "because of access control",
	"partial-2": "because no more fit the message size",
	"partial-3": "because of resource control at the client's wish",
	"partial-4": "because of the server's resource control",
}

// checkAgainstAsked reports a Present that got more or fewer records than it asked for, or than its set has (3.2.3.1).
func (k *checker) checkAgainstAsked(asked *request, claimed tree.Node, t tally) {
	r, status := &asked.State, k.root.Child("presentStatus").Named()
	last := r.start + r.received - (t.completed - t.records) - 1 // Diagnostics may stand for records beyond the set.
	var f finding.Finding
	switch {
	case r.count >= 0 && r.received > r.count:
		f = finding.RecordCount.New(asksButSends, english.Count(r.count, "record"), r.received)
		f.Advice = adviceOnSurplus
	case r.hits > 0 && !r.hasRanges && t.records > 0 && last > r.hits:
		const text = "the result set has %s, but the server sends records up to number %d"
		f = finding.RecordCount.New(text, english.Count(r.hits, "hit"), last)
		f.Advice = "Either the count or the records are wrong: check that they match the query, and tell the vendor."
	case !r.outOfRange && max(r.received, claimed.IntOr(0)) < r.count && partialReasons[status] != "":
		f = finding.PresentShort.New(asksButSends, english.Count(r.count, "record"), r.received)
		f.Text += ", " + partialReasons[status]
		f.Advice = cmp.Or(k.adviseOnShortPresent(r, status), f.Advice)
	default:
		return
	}
	k.m.Report(f, claimed, k.placeInRequest(asked, "numberOfRecordsRequested"))
}

// adviseOnShortPresent returns "" if asking for the rest will do.
func (k *checker) adviseOnShortPresent(r *requestState, status string) string {
	// A next position of 0 says that the set's last record has come (3.2.3.1.9).
	isAtEnd := r.received == 0 || k.root.Child("nextResultSetPosition").IntOr(1) == 0
	switch {
	case status == "success" && isAtEnd && r.hits > 0:
		return adviceOnOverstatedHits
	case status == "success" && isAtEnd:
		return "The set seems to end here. If the search counted more, the server overstated its hits."
	case status == "partial-1":
		return "Ask the provider for the right to see the other records."
	case status == "partial-2":
		return k.adviseOnFullMessage(r)
	case r.received == 0:
		return "Ask the server's operator which limit was reached."
	}
	return ""
}

func (k *checker) adviseOnFullMessage(r *requestState) string {
	switch {
	case r.received == 0 && r.count > 1:
		return "Ask for the first of these records alone, which allows it to be larger."
	case r.received == 0:
		return "The record is too large for the sizes that Init agreed on: have them raised, or ask for less of it."
	case k.serverLoweredSize():
		return "Ask again from nextResultSetPosition."
	}
	return "Ask again from nextResultSetPosition, or offer a larger preferredMessageSize in Init."
}
