package diagnose

import (
	"math"
	"strconv"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// position returns a position or a count, held so low that sums of them cannot overflow.
func position(n tree.Node) int64 {
	const bound = math.MaxInt64 >> 24
	return max(min(n.IntOr(0), bound), -bound)
}

func (k *checker) presentRequest(r *requestState) {
	set := k.useSet(k.root.Child("resultSetId"))
	start := k.root.Child("resultSetStartPoint")
	r.syntax = k.root.Child("preferredRecordSyntax").OID()
	r.start = position(start)
	r.hasCompSpec = k.root.Child("recordComposition").Chose("complex")
	r.limits = k.readSegmentLimits()
	if set != nil {
		r.hits = set.hits
	}
	k.addRange(r, set, start, k.root.Child("numberOfRecordsRequested"))
	for more := range k.root.Child("additionalRanges").Items() {
		r.hasRanges = true
		k.addRange(r, set, more.Child("startingPosition"), more.Child("numberOfRecords"))
	}
}

// isWithinHits reports whether the search is known to have counted the record at a position, or for 0 all that
// the Present asks for.
func (r *requestState) isWithinHits(position int64) bool {
	if position > 0 && !r.hasRanges {
		return position <= r.hits
	}
	return r.hits > 0 && r.count > 0 && !r.outOfRange
}

// addRange counts the records of a range, and reports the first range of a request that lies outside its set.
func (k *checker) addRange(r *requestState, set *resultSet, start, count tree.Node) {
	r.count += position(count)
	if start.IsSound() && count.IsSound() && !r.outOfRange {
		r.outOfRange = k.reportOutOfRange(set, start, count)
	}
}

func (k *checker) reportOutOfRange(set *resultSet, startNode, countNode tree.Node) (reported bool) {
	start, count := position(startNode), position(countNode)
	last := start + count - 1
	switch {
	case start < 1:
		f := finding.PresentOutOfRange.New("Present asks for %s, but records are counted from 1",
			rangeWords(startNode, count))
		k.m.Report(f, startNode)
	case count < 0:
		k.m.Report(finding.PresentOutOfRange.New("Present asks for %s records", meaning.Number(countNode)), countNode)
	case set != nil && set.hits != unknownHits && count > 0 && last > set.hits:
		asked, hits := rangeWords(startNode, count), english.Count(set.hits, "hit")
		f := finding.PresentOutOfRange.With("Present asks for " + asked + ", but result set " + quoted(set.name) +
			" has " + hits)
		f = f.Plainly(finding.Plain{Text: "The client asked for " + asked + ", but the search has " + hits})
		if start > set.hits {
			if set.hits == 0 {
				f.Advice = "The search found nothing, so there is nothing to fetch."
			}
			k.m.Report(f, startNode, set.stated)
			break
		}
		left := english.Count(set.hits-start+1, "record")
		k.m.Report(f.Advise("Ask for %s from there; many servers refuse the whole range.", left), countNode, set.stated)
	default:
		return false
	}
	return true
}

func rangeWords(start tree.Node, count int64) string {
	if count <= 1 {
		return "record " + meaning.Number(start)
	}
	return "records " + meaning.Number(start) + "-" + strconv.FormatInt(position(start)+count-1, 10)
}
