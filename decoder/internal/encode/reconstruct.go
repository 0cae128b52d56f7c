package encode

import (
	"bytes"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/schema"
)

// A LineMark says that the value at an offset was made from lines of some text.
type LineMark struct {
	Offset, Line int
	LastLine     int // Or 0 if it is the first.
}

// Last returns the value's last line.
func (m LineMark) Last() int { return max(m.Line, m.LastLine) }

// Reconstruct encodes a value that was put together from a log or the like, and tells which of
// its lines each element came from. With partial, the value may lack fields that t requires.
func (enc Encoder) Reconstruct(t *schema.Type, v *jsonvalue.Value, partial bool) ([]byte, []LineMark, *Error) {
	return enc.ReconstructFrom("", t, v, partial)
}

// ReconstructFrom is [Encoder.Reconstruct] for a value that was parsed from source, in which an error is placed.
func (enc Encoder) ReconstructFrom(
	source string, t *schema.Type, v *jsonvalue.Value, partial bool,
) ([]byte, []LineMark, *Error) {
	e := enc.newState(source)
	e.partial = partial
	e.value(t, v)
	if e.err != nil {
		return nil, nil, e.err
	}
	marks := e.out.lineMarks()
	return e.out.finish(), marks, nil
}

// markPieces marks the lines within a string that has just been written from start on.
func (e *encodeState) markPieces(v *jsonvalue.Value, start int) {
	if text := v.Member("text"); text != nil && len(text.Items) > 0 {
		for _, piece := range text.Items {
			e.out.mark(start+piece.Offset, piece.Line, piece.LastLine)
		}
		return
	}
	for _, mark := range MarkLines(e.out.body[start:], v.Line, v.LastLine) {
		e.out.mark(start+mark.Offset, mark.Line, 0)
	}
}

// MarkLines returns a mark for each line of markup that stood on the lines from first to last.
// For other text, and if the lines do not add up, it returns none.
func MarkLines(markup []byte, first, last int) (marks []LineMark) {
	const blanks = " \t\r\n"
	markup = bytes.TrimRight(markup, blanks)
	if !bytes.HasPrefix(bytes.TrimLeft(markup, blanks), []byte("<")) || bytes.Count(markup, []byte("\n")) > last-first {
		return nil
	}
	offset, number := 0, first
	for line := range bytes.Lines(markup) {
		if text := bytes.TrimLeft(line, blanks); len(text) > 0 {
			marks = append(marks, LineMark{Offset: offset + len(line) - len(text), Line: number})
		}
		offset, number = offset+len(line), number+1
	}
	return marks
}
