package render

import (
	"bytes"
	"strings"

	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
)

// Past this depth, a number stands for the rest of the indentation, so that output stays linear.
const maxIndentDepth = 40

var spaces = strings.Repeat("  ", maxIndentDepth)

func (t *textFormat) indent(depth int) {
	t.put(t.margin)
	t.put(spaces[:2*min(depth, maxIndentDepth)])
	if depth > maxIndentDepth {
		t.put("<")
		t.number(depth)
		t.put("> ")
	}
}

// tree writes a node and all beneath it.
func (t *textFormat) tree(b *pipeline.Builder, n tree.Node, depth int) {
	stack.Relieve()
	t.indent(depth)
	t.style(blue)
	t.put(n.Name())
	t.style(plain)
	if steps := n.Steps(); len(steps) > 0 && !n.IsNamedByChoice() {
		t.style(dim)
		t.put(" › ")
		t.put(steps[len(steps)-1].Name)
		t.style(plain)
	}
	display := b.AppendDisplay(t.scratch[:0], n)
	t.scratch = display.Text
	multiline := false
	if display.IsText {
		withoutLineEnd := bytes.TrimRight(display.Text, "\r\n")
		multiline = bytes.IndexByte(withoutLineEnd, '\n') >= 0
	}
	if !multiline {
		t.display(display)
	}
	if gloss := b.Gloss(n); gloss != "" {
		t.enclosed(dim, " (", gloss, ")")
	}
	t.marks(n)
	t.put("\n")
	if multiline {
		t.lines(display.Text, depth+1)
	}
	t.notation(b, n, depth+1)
	if b.IsRecord(n) {
		t.record(b.Record(n), depth+1)
	}
	t.flushIfFull()
	for child := n.First(); child.Exists(); child = child.Next() {
		role := child.Entry().Role
		onlyServesEncoding := role >= tree.EndMarker
		if !onlyServesEncoding && role != tree.Part { // The parts of a record were written with it.
			t.tree(b, child, depth+1)
		}
	}
}

func (t *textFormat) display(d meaning.Display) {
	switch {
	case d.IsText:
		t.put(": ")
		t.style(green)
		t.put(`"`)
		t.longText(d.Text)
		t.put(`"`)
		t.style(plain)
	case len(d.Text) > 0:
		t.put(": ")
		t.b = quote.AppendLine(t.b, d.Text)
	}
}

// longText writes text that may be as long as a message.
func (t *textFormat) longText(text []byte) {
	for piece := range splitText(text) {
		t.b = quote.AppendLine(t.b, piece)
		t.flushIfFull()
	}
}

// marks writes what is wrong or uncertain about a node. Of nested truncated nodes, only the innermost is marked.
func (t *textFormat) marks(n tree.Node) {
	e := n.Entry()
	switch {
	case e.Flags&tree.Cut != 0 && !hasTruncatedChild(n):
		t.styled(red, " (truncated)")
	case e.Flags&tree.Invalid != 0:
		t.styled(red, " (invalid)")
	}
	switch e.Role {
	case tree.Unexpected:
		t.styled(red, " (unexpected)")
	case tree.Guess:
		t.styled(dim, " (a guess)")
	}
}

// hasTruncatedChild looks at the last child, since the bytes can stop in no other.
func hasTruncatedChild(n tree.Node) bool {
	last := n.Entry().Last
	return last != 0 && n.Tree.Entries[last].Flags&tree.Cut != 0
}

// lines writes text of several lines as a block.
func (t *textFormat) lines(text []byte, depth int) {
	for line := range bytes.Lines(text) {
		t.indent(depth)
		t.put("| ")
		t.longText(bytes.TrimRight(line, "\r\n"))
		t.put("\n")
		t.flushIfFull()
	}
}

// notation writes a value as its users type it, if it has such a form.
func (t *textFormat) notation(b *pipeline.Builder, n tree.Node, depth int) {
	notation := b.Sense(n).Notation
	if notation == nil {
		return
	}
	if name, text := notation(&b.Reader, n); name != "" {
		t.indent(depth)
		t.styled(dim, "as "+name+": ")
		t.b = quote.AppendLine(t.b, text)
		t.put("\n")
	}
}

// record writes a line for each field, as cataloguers know it.
func (t *textFormat) record(record *marc.Record, depth int) {
	fields := t.outlinerFor(record).Content(record)
	for i := range fields {
		field := &fields[i]
		if field.Structural || field.Name == "directory" {
			continue
		}
		t.indent(depth)
		t.styled(blue, field.Name)
		t.put(" ")
		if field.Value != "" {
			t.b = quote.AppendLine(t.b, field.Value)
		} else {
			t.subfields(field.Children)
		}
		if field.Label != "" {
			t.put("  ")
			t.enclosed(dim, "[", field.Label, "]")
		}
		t.put("\n")
		if field.IsHolding() {
			t.holdingDetails(field.Children, depth+1)
		}
		t.flushIfFull()
	}
}

func (t *textFormat) holdingDetails(parts []marc.Part, depth int) {
	stack.Relieve()
	for i := range parts {
		part := &parts[i]
		if part.Structural {
			continue
		}
		t.indent(depth)
		t.styled(cyan, part.Name)
		if part.Value != "" {
			t.put(" ")
			t.b = quote.AppendLine(t.b, part.Value)
		}
		t.put("\n")
		t.holdingDetails(part.Children, depth+1)
	}
}

func (t *textFormat) subfields(parts []marc.Part) {
	for i := range parts {
		part := &parts[i]
		switch {
		case part.Structural:
			continue
		case marc.IsIndicator(part.Name) && part.Value == " ": // The usual case needs no new string.
			t.put("_")
		case marc.IsIndicator(part.Name):
			t.b = quote.AppendLine(t.b, strings.ReplaceAll(part.Value, " ", "_"))
		default:
			t.put(" ")
			t.enclosed(cyan, "$", part.Name, "")
			t.put(" ")
			t.b = quote.AppendLine(t.b, part.Value)
		}
	}
}
