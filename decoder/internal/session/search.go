package session

import (
	"bytes"
	"time"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/render"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// inNode searches all of a node, so that every spelling is noted.
func (s *needle) inNode(v *view, n tree.Node) (inName, inValue bool) {
	if n.IsStructural() {
		return false, false
	}
	inName = s.inString(n.Name())
	inName = s.inString(render.Choice(n)) || inName
	if e := n.Entry(); e.Role == tree.Part {
		inName = s.inString(v.Tree.Parts[e.Index].Label) || inName
	}
	s.scratch = v.AppendDisplay(s.scratch[:0], n).Text
	return inName, s.in(s.scratch)
}

// mayHit is false only if hits would find nothing once the tree is complete.
// It saves most messages the outlines of their records, which are the larger part of the work.
func (s *needle) mayHit(v *view) bool {
	if s.octets != nil && bytes.Contains(v.Tree.Message(), s.octets) {
		return true
	}
	for id := range tree.ID(len(v.Tree.Entries)) {
		n := tree.Node{Tree: &v.Tree, ID: id}
		if inName, inValue := s.inNode(v, n); inName || inValue {
			return true
		}
		if v.IsRecord(n) && (s.mayBeLabel || v.IsOversize(n) || v.Record(n).MayShow(s.isIn)) {
			return true
		}
	}
	return false
}

// hits appends the ids of the nodes that hold the text, or are the innermost at a match of its bytes.
// The value of a structure repeats those of its parts, so it counts only if none of them is a hit.
func (s *needle) hits(ids []int, v *view) []int {
	atOctets := s.nodesAtOctets(v)
	var repeating tree.Node // The last hit, if only its value matched.
	for id := range v.order {
		n := v.at(id)
		inName, inValue := s.inNode(v, n)
		isOwn := inName || atOctets != nil && atOctets[id]
		if !isOwn && !inValue {
			continue
		}
		if repeating.Exists() && liesBeneath(n, repeating) {
			ids = ids[:len(ids)-1]
		}
		ids, repeating = append(ids, id), tree.Node{}
		if !isOwn && n.First().Exists() {
			repeating = n
		}
	}
	return ids
}

func liesBeneath(n, ancestor tree.Node) bool {
	for n.ID != 0 {
		n = n.Parent()
		if n.ID == ancestor.ID {
			return true
		}
	}
	return false
}

// nodesAtOctets tells for each id whether the bytes lie in that node and in none beneath it. It may return nil.
func (s *needle) nodesAtOctets(v *view) (found []bool) {
	if s.octets == nil {
		return nil
	}
	message, holder := v.Tree.Message(), v.Tree.Root()
	for at := 0; ; at++ {
		skipped := bytes.Index(message[at:], s.octets)
		if skipped < 0 {
			return found
		}
		at += skipped
		if v.isMasked(at, at+len(s.octets)) {
			continue
		}
		if found == nil {
			found = make([]bool, len(v.order))
		}
		holder = innermostAfter(holder, at, len(s.octets))
		shown := holder
		for shown.IsStructural() && shown.ID != 0 { // A view may hide it.
			shown = shown.Parent()
		}
		found[v.id(shown)] = true
	}
}

// innermostAfter is innermostCovering for a range that starts in n or after it.
// Going on from the last match keeps the search of a long list linear.
func innermostAfter(n tree.Node, offset, length int) tree.Node {
	for n.ID != 0 && !covers(n, offset, length) {
		if next := n.Next(); next.Exists() && int(next.Entry().Offset) <= offset {
			n = next
		} else {
			n = n.Parent()
		}
	}
	return innermostCovering(n, offset, length)
}

// isMasked reports whether some of a range of the message was overwritten.
func (v *view) isMasked(start, end int) bool {
	for _, secret := range v.Secrets() {
		from, to := v.Tree.Locate(secret.Start, secret.Stop)
		if v.config.Redact && int(from) < end && start < int(to) {
			return true
		}
	}
	return false
}

// Search returns the ids of a message's nodes whose name or value holds the text, whatever its letter case
// and accents. Text that spells bytes in hex also finds the innermost node at each match of those.
func (s *Session) Search(index int, text string) ([]byte, error) {
	if err := s.checkIndex(index); err != nil {
		return nil, err
	}
	v := &s.shown
	if !v.isOf(index) {
		v = s.build(v, index, s.config.Redact)
	}
	var j render.JSON
	writeNumbers(&j, newNeedle(text).hits(nil, v))
	return j.B, nil
}

func writeNumbers(j *render.JSON, numbers []int) {
	j.Raw("[")
	for _, n := range numbers {
		j.Next().Number(int64(n))
	}
	j.Raw("]")
}

// A Filter chooses messages. An empty field, or a negative Stream, lets all pass.
type Filter struct {
	Stream               int
	Name, Severity, Text string
}

// Filter tests the messages from start on for about that long.
func (s *Session) Filter(f Filter, start int, budget time.Duration) []byte {
	minSeverity := parseSeverity(f.Severity)
	sought := newNeedle(f.Text)
	clockInterval := indexClockInterval
	if f.Text != "" {
		clockInterval = searchClockInterval
	}
	timeLeft := newTimer(budget, clockInterval)

	var matches, counts []int
	next := max(start, 0)
	for ; next < s.Len() && timeLeft(); next++ {
		if !s.matchesIndex(next, &f, minSeverity) {
			continue
		}
		count := 0
		if f.Text != "" {
			count = s.countHits(next, sought)
		}
		if f.Text == "" || count > 0 {
			matches, counts = append(matches, next), append(counts, count)
		}
	}
	var j render.JSON
	writeNumbers(j.Raw("{").Key("matches"), matches)
	writeNumbers(j.Key("counts"), counts)
	j.Key("spellings").Strings(sought.spellings).Text("bytes", string(quote.AppendHex(nil, sought.octets)))
	return j.Int("next", next).Raw("}").B
}

// parseSeverity returns the severity of that name, or 0, which is below them all.
func parseSeverity(name string) finding.Severity {
	for severity := finding.Note; severity <= finding.Error; severity++ {
		if severity.String() == name {
			return severity
		}
	}
	return 0
}

// matchesIndex applies those parts of a filter that need no tree.
func (s *Session) matchesIndex(index int, f *Filter, minSeverity finding.Severity) bool {
	if f.Stream >= 0 && s.index.Log.Stream(index) != f.Stream {
		return false
	}
	if f.Name != "" && s.index.Name(index) != f.Name {
		return false
	}
	return s.index.Severity(index) >= minSeverity
}

// countHits returns how many nodes of a message [Session.Search] finds, or 1 if only the summary matches.
func (s *Session) countHits(index int, sought *needle) int {
	m := s.index.Stored(index)
	count := s.countNodes(&m, sought)
	if !m.Unsummarised && sought.inString(m.Summary) {
		return max(count, 1)
	}
	return count
}

// A counted message spares the search of its repeats. Short messages come again and again, as Init and Close do.
type counted struct {
	message pipeline.Message
	count   int
}

const (
	maxCountedSize = 256
	maxCounted     = 1024
)

// countNodes also searches the summary of an Unsummarised message, since that takes the tree too.
func (s *Session) countNodes(m *pipeline.Message, sought *needle) (count int) {
	isShort := len(m.Data) <= maxCountedSize
	if isShort {
		earlier := sought.counted[string(m.Data)]
		if earlier != nil && m.IsReadLike(&earlier.message) && m.Unsummarised == earlier.message.Unsummarised {
			return earlier.count
		}
	}
	v := &s.scratch
	s.bind(v, *m, s.config.Redact)
	var summary string
	if m.Unsummarised {
		summary = v.Summary(m)
	}
	if sought.mayHit(v) {
		v.complete()
		count = len(sought.hits(nil, v))
	}
	if m.Unsummarised && sought.inString(summary) {
		count = max(count, 1)
	}
	if isShort && len(sought.counted) < maxCounted {
		sought.counted[string(m.Data)] = &counted{*m, count}
	}
	return count
}
