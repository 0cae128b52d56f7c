package diagnose

import (
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// checkSigns reports the fields of a PDU that count something, and are negative.
// The range of a Present has a finding of its own, and so has a number of records or entries that is returned.
func (k *checker) checkSigns() {
	t := k.root.Tree
	for id := k.root.Entry().First; id != 0; id = t.Entries[id].Next {
		const signBit = 0x80
		if e := &t.Entries[id]; e.Start >= e.Stop || t.Data[e.Start]&signBit == 0 { // As for nearly every field.
			continue
		}
		field := tree.Node{Tree: t, ID: id}
		counted := unitOf(field.FieldName())
		if counted == "" || field.IntOr(0) >= 0 {
			continue
		}
		const text = "%s is %s, but a number of %s cannot be negative"
		f := finding.NegativeCount.New(text, field.FieldName(), meaning.Number(field), counted)
		// Nobody reads the count of a search that failed, and a size below 1 is taken as no limit.
		if k.root.Child("searchStatus").IsFalse() || counted == "bytes" {
			f = f.As(finding.Note)
		}
		k.m.Report(f, field)
	}
}

// unitOf returns what a field counts, or "".
func unitOf(field string) string {
	switch field {
	case "resultCount", "smallSetUpperBound", "largeSetLowerBound", "mediumSetPresentNumber": // 3.2.2.1.6, 3.2.2.1.8
		return "records"
	case "numberOfTermsRequested", "stepSize": // 3.2.8.1
		return "terms"
	case "preferredMessageSize", "exceptionalRecordSize", "maxRecordSize", "maxSegmentSize": // 3.2.1.1.4, 3.2.3.1.7
		return "bytes"
	case "maxSegmentCount":
		return "segments"
	case "numberNotDeleted": // 3.2.4.1
		return "result sets"
	}
	return ""
}

// checkEntries holds the entries of a Scan against the number claimed, and the number asked for (3.2.8.1).
func (k *checker) checkEntries(asked *request) {
	claimed, entries := k.root.Child("numberOfEntriesReturned"), k.root.Child("entries")
	got := int64(entries.Child("entries").Count())
	switch {
	case !k.m.Sound:
	case claimed.IntOr(got) != got && !entries.Child("nonsurrogateDiagnostics").Exists():
		f := finding.RecordCount.New("numberOfEntriesReturned is %s, but the response holds %s",
			meaning.Number(claimed), english.Count(got, "term"))
		k.m.Report(f, claimed)
	case k.isSurePair(asked) && asked.State.count >= 0 && got > asked.State.count:
		wanted := english.Count(asked.State.count, "term")
		f := finding.RecordCount.New("Scan asks for %s, but the server sends %d", wanted, got)
		k.m.Report(f.Advise(adviceOnSurplus), claimed, k.placeInRequest(asked, "numberOfTermsRequested"))
	}
}

const adviceOnSurplus = "Ignore the rest, and report it to the server's vendor."
