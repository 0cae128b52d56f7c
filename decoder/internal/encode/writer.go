package encode

import (
	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/schema"
)

// A writer collects elements without their lengths, and inserts those at the end,
// so that no byte is moved once for each level above it.
type writer struct {
	body        []byte
	gaps        []gap // One for each element, in the order of the body.
	unclosed    []unclosedElement
	lengthBytes int        // The size of the lengths of the elements closed so far.
	marks       []LineMark // With offsets in the body, if the value is reconstructed.
}

// A gap is the place in the body where a length belongs.
type gap struct {
	at, length int
}

type unclosedElement struct {
	gap   int // Its index in gaps.
	start int // The writer's size where its contents began.
}

// size returns the size of the body with the lengths of the closed elements.
func (w *writer) size() int { return len(w.body) + w.lengthBytes }

// open starts an element.
func (w *writer) open(tag schema.Tag, constructed bool) {
	w.body = ber.AppendTag(w.body, ber.Class(tag.Class()), constructed, tag.Number())
	w.unclosed = append(w.unclosed, unclosedElement{gap: len(w.gaps), start: w.size()})
	w.gaps = append(w.gaps, gap{at: len(w.body)})
}

// close ends the innermost count elements.
func (w *writer) close(count int) {
	for range count {
		last := len(w.unclosed) - 1
		element := w.unclosed[last]
		w.unclosed = w.unclosed[:last]

		length := w.size() - element.start
		w.gaps[element.gap].length = length
		w.lengthBytes += ber.LengthSize(int64(length))
	}
}

func (w *writer) write(contents []byte) { w.body = append(w.body, contents...) }

// mark notes the lines of what starts at a place in the body. Places must ascend.
func (w *writer) mark(at, line, lastLine int) {
	w.marks = append(w.marks, LineMark{Offset: at, Line: line, LastLine: lastLine})
}

// lineMarks returns the marks with their offsets in the encoding.
func (w *writer) lineMarks() []LineMark {
	lengthBytes, gaps := 0, w.gaps
	for i := range w.marks {
		mark := &w.marks[i]
		for ; len(gaps) > 0 && gaps[0].at <= mark.Offset; gaps = gaps[1:] {
			lengthBytes += ber.LengthSize(int64(gaps[0].length))
		}
		mark.Offset += lengthBytes
	}
	return w.marks
}

// finish returns the encoding, and empties the writer.
func (w *writer) finish() []byte {
	out := make([]byte, 0, w.size())
	from := 0
	for _, g := range w.gaps {
		out = append(out, w.body[from:g.at]...)
		out = ber.AppendLength(out, int64(g.length), 0)
		from = g.at
	}
	out = append(out, w.body[from:]...)
	*w = writer{body: w.body[:0], gaps: w.gaps[:0], unclosed: w.unclosed[:0]}
	return out
}
