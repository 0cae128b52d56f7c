package session

import (
	"cmp"
	"slices"

	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/render"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A lineRange holds the numbers of a first and a last line. Its zero value holds none.
type lineRange struct{ first, last int }

func (r lineRange) with(other lineRange) lineRange {
	if r.first == 0 || other.first == 0 {
		return cmp.Or(r, other)
	}
	return lineRange{min(r.first, other.first), max(r.last, other.last)}
}

// appendRanges appends the lines that a message was made from, unless it was not made from any or has been edited.
func appendRanges(ranges []lineRange, o *reconstruct.Origin) []lineRange {
	if o == nil || o.Edited {
		return ranges
	}
	ranges = append(ranges, lineRange{o.Line, o.Line})
	for _, mark := range o.Marks {
		latest := &ranges[len(ranges)-1]
		if latest.first <= mark.Line && mark.Line <= latest.last+1 {
			latest.last = max(latest.last, mark.Last())
		} else {
			ranges = append(ranges, lineRange{mark.Line, mark.Last()})
		}
	}
	return ranges
}

// keptIn returns the positions of the kept lines that lie in any of the ranges, ascending.
func (s *Session) keptIn(ranges []lineRange) (positions []int) {
	kept := &s.index.Log.Lines
	// Sorting plain numbers needs no code of its own in the wasm.
	firsts, lastOf := make([]int, len(ranges)), map[int]int{}
	for i, r := range ranges {
		firsts[i], lastOf[r.first] = r.first, max(lastOf[r.first], r.last)
	}
	slices.Sort(firsts)
	at := 0
	for _, first := range firsts {
		last := lastOf[first]
		for at = max(at, kept.Find(first)); at < kept.Len() && kept.Number(at) <= last; at++ {
			positions = append(positions, at)
		}
	}
	return positions
}

// Lines returns the lines of the text that a message was made from, and those of each node; or nil if it has none.
func (s *Session) Lines(index int, redact bool) ([]byte, error) {
	v, err := s.view(index, redact)
	if err != nil {
		return nil, err
	}
	positions := s.keptIn(appendRanges(nil, v.message.Text))
	if len(positions) == 0 {
		return nil, nil
	}
	kept := &s.index.Log.Lines
	numbers := make([]int, len(positions))
	j := render.JSON{B: []byte(`{"lines":[`)}
	for i, at := range positions {
		text := kept.Text(at)
		if redact {
			text = kept.Redacted(at)
		}
		numbers[i] = kept.Number(at)
		j.Next().Raw("{").Int("number", numbers[i]).Key("text").String(text).Raw("}")
	}
	firsts, lasts := render.JSON{B: []byte("[")}, render.JSON{B: []byte("[")}
	for _, r := range v.nodeLines(lineRange{numbers[0], numbers[len(numbers)-1]}) {
		first, _ := slices.BinarySearch(numbers, r.first)
		afterLast, _ := slices.BinarySearch(numbers, r.last+1)
		if first >= afterLast {
			first, afterLast = -1, 0
		}
		firsts.Next().Number(int64(first))
		lasts.Next().Number(int64(afterLast - 1))
	}
	return j.Raw(`],"first":`).Raw(string(firsts.B)).Raw(`],"last":`).Raw(string(lasts.B)).Raw("]}").B, nil
}

// nodeLines returns the lines of each node: its own and its children's, or else its parent's.
func (v *view) nodeLines(all lineRange) []lineRange {
	ranges := make([]lineRange, len(v.order))
	for id := len(v.order) - 1; id > 0; id-- { // Going backwards finishes every node before its parent.
		n := v.at(id)
		ranges[id] = ranges[id].with(ownLines(n, v.message.Text))
		parent := v.id(n.Parent())
		ranges[parent] = ranges[parent].with(ranges[id])
	}
	ranges[0] = all
	for id := 1; id < len(ranges); id++ {
		ranges[id] = cmp.Or(ranges[id], ranges[v.id(v.at(id).Parent())])
	}
	return ranges
}

func ownLines(n tree.Node, o *reconstruct.Origin) (own lineRange) {
	start, length := n.Span()
	end := start + length
	if n.Entry().Role == tree.Part { // A piece of a record may start in the middle of a line.
		own.first, own.last, _ = o.LinesOf(start, end)
		return own
	}
	if first := n.First(); first.Exists() {
		end, _ = first.Span()
	}
	for _, mark := range o.MarksIn(start, end) {
		own = own.with(lineRange{mark.Line, mark.Last()})
	}
	return own
}
