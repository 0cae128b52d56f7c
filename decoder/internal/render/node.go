package render

import (
	"bytes"

	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
)

// A NodeWriter appends the nodes of one tree as JSON.
type NodeWriter struct {
	JSON
	Reader *meaning.Reader
	// Brief shortens long displays, and leaves values, meanings and notes out.
	Brief bool

	enclosing int // How many strings the node at hand lies in.
	scratch   []byte

	// These are set only for a whole document.
	printer *Printer
	words   map[wordsKey]nodeWords
}

func newNodeWriter(p *Printer) NodeWriter {
	return NodeWriter{JSON: JSON{out: &p.output}, printer: p, words: map[wordsKey]nodeWords{}}
}

const (
	// Each string around a value repeats its bytes, which would make the output of deep nesting quadratic.
	// Inside this many strings, only leaves have a value.
	maxEnclosingStrings = 4
	// maxBriefDisplay is the length to which [NodeWriter.Brief] shortens a display.
	maxBriefDisplay = 300
)

// roleNames has room for every role. Those of ordinary values have no name.
var roleNames = [tree.Octets + 1]string{
	tree.Unexpected: "unexpected",
	tree.Guess:      "guess",
	tree.Unreadable: "unreadable",
	tree.Trailing:   "trailing",
}

// Role says why a node is not an ordinary value, or is "".
func Role(n tree.Node) string {
	if n.IsStructural() {
		return "structure"
	}
	return roleNames[n.Entry().Role]
}

// Choice returns the alternative that a node took, unless its name says that.
func Choice(n tree.Node) string {
	if n.IsNamedByChoice() {
		return ""
	}
	return n.Choice()
}

// Head appends the members of a node but for its children.
func (w *NodeWriter) Head(n tree.Node) {
	e := n.Entry()
	words := w.wordsFor(n)
	w.Next().Raw(words.names)
	if tag, ok := n.Tag(); ok {
		w.Raw(`,"tag":"`)
		w.B = tag.Append(w.B)
		w.Raw(`"`)
	}
	if e.Role == tree.Part {
		w.Text("label", n.Tree.Parts[e.Index].Label)
	}

	w.place(n.Tree, e.Offset, e.Start, e.End)

	if w.wantsValue(e) && hasPrimitive(n) {
		w.Raw(`,"value":`).primitive(n)
	}
	display := w.Reader.AppendDisplay(w.scratch[:0], n)
	if w.Brief && e.Role == tree.Part && len(display.Text) == 0 {
		display.Text = appendSubfields(display.Text, n)
	}
	w.scratch = display.Text
	if w.Brief && len(display.Text) > maxBriefDisplay {
		w.Text("display", quote.Shorten(display.Text, maxBriefDisplay))
	} else if isShown(display) {
		w.Raw(`,"display":`).Bytes(display.Text)
	}
	w.member(`,"gloss":"`, w.Reader.Gloss(n))
	w.member(`,"role":"`, Role(n))
	if n.Has(tree.Cut | tree.Invalid | tree.Secret) {
		w.Flag("truncated", n.Has(tree.Cut)).Flag("invalid", n.Has(tree.Invalid)).Flag("secret", n.Has(tree.Secret))
	}
	if w.Brief {
		return
	}

	w.Raw(words.note)
	if w.Reader.MayHaveMeaning(n) {
		w.meaningOf(n)
	}
}

// member is [JSON.Text] for the members of nodes, of which there are millions.
// The opening runs from the comma to the quotation mark before the text.
func (w *NodeWriter) member(opening, text string) {
	if text != "" {
		w.B = appendMember(w.B, opening, text)
	}
}

func appendMember(dst []byte, opening, text string) []byte {
	dst = append(dst, opening...)
	dst = quote.AppendJSONPart(dst, text)
	return append(dst, '"')
}

// place appends where a node's header and contents start in the tree's Data, and where it ends.
func (w *NodeWriter) place(t *tree.Tree, offset, start, end int32) {
	if end > t.Size {
		// It has no bytes of its own in the message, so the range of its pieces stands in.
		offset, end = t.Locate(offset, end)
		w.Int("offset", int(offset)).Raw(`,"header":0,"length":0`)
		w.Raw(`,"span":[`).Number(int64(offset)).Raw(",").Number(int64(end - offset)).Raw("]")
		return
	}
	b := appendNumber(append(w.B, `,"offset":`...), int64(offset))
	b = appendNumber(append(b, `,"header":`...), int64(start-offset))
	w.B = appendNumber(append(b, `,"length":`...), int64(end-start))
}

// parts appends those of a record that starts at an offset, as Node would if they were in the tree.
func (w *NodeWriter) parts(t *tree.Tree, parts []marc.Part, record int32) {
	stack.Relieve()
	for i := range parts {
		p := &parts[i]
		w.Next().Raw(`{"name":`).String(p.Name)
		w.member(`,"label":"`, p.Label)
		offset := record + int32(p.Offset)
		start := offset + int32(p.Header)
		w.place(t, offset, start, start+int32(p.Length))
		w.member(`,"display":"`, p.Value)
		w.member(`,"gloss":"`, p.Meaning)
		if p.Structural {
			w.Raw(`,"role":"structure"`)
		}
		if len(p.Children) > 0 {
			w.Raw(`,"children":[`)
			w.parts(t, p.Children, record)
			w.Raw("]")
		}
		w.Raw("}")
		w.flushIfFull()
	}
}

func (w *NodeWriter) meaningOf(n tree.Node) {
	m, has := w.Reader.Brief(n)
	if !has {
		return
	}
	if m.Kind == "marc" { // As Reader.Of does, but in memory that is used again.
		w.scratch = w.Reader.Record(n).AppendJSON(w.scratch[:0])
		m.Record = w.scratch
	}
	w.Key("meaning").Meaning(&m)
}

// wantsValue reports whether a node's value, if it has one, is to be written.
func (w *NodeWriter) wantsValue(e *tree.Entry) bool {
	isLeaf := e.First == 0
	return !w.Brief && (isLeaf || w.enclosing < maxEnclosingStrings)
}

// isShown reports whether there is anything to display. An empty string counts.
func isShown(d meaning.Display) bool { return len(d.Text) > 0 || d.IsText }

// appendSubfields appends a MARC field as one line, for a view that shows it collapsed.
func appendSubfields(dst []byte, field tree.Node) []byte {
	for child := field.First(); child.Exists(); child = child.Next() {
		part := &field.Tree.Parts[child.Entry().Index]
		if !part.Structural && !marc.IsIndicator(part.Name) {
			dst = append(dst, "$"+part.Name+" "+part.Value+" "...)
		}
	}
	return bytes.TrimSuffix(dst, []byte(" "))
}

// IsJoined reports whether a node lies in bytes that were joined from pieces, rather than in the message.
func IsJoined(n tree.Node) bool { return n.Entry().End > n.Tree.Size }

// Node appends a node and all beneath it.
func (w *NodeWriter) Node(n tree.Node) {
	stack.Relieve()
	if meaning.IsOutline(n) {
		record := w.Reader.Record(n.Parent())
		w.parts(n.Tree, w.printer.outlinerFor(record).Outline(record), n.Entry().Offset)
		return
	}
	w.Raw("{")
	w.Head(n)
	if child := n.First(); child.Exists() {
		w.Raw(`,"children":[`)
		outside := w.enclosing
		if n.Kind().IsString() {
			w.enclosing++
		}
		for ; child.Exists(); child = child.Next() {
			if !meaning.IsOutline(child) { // Each of its parts brings its own comma.
				w.Next()
			}
			w.Node(child)
		}
		w.enclosing = outside
		w.Raw("]")
	}
	w.Raw("}")
	w.flushIfFull()
}

// Meaning appends a meaning.
func (j *JSON) Meaning(m *meaning.Meaning) {
	j.Raw("{").Text("kind", m.Kind).Text("language", m.Language).Text("pqf", m.PQF).Text("cql", m.CQL)
	j.Text("set", m.Set)
	if m.Kind == "diagnostic" {
		j.Key("condition").Number(m.Condition)
	}
	if m.Kind != "marc" {
		j.Key("text").String(m.Text)
	}
	j.Text("addinfo", m.Addinfo).Text("amount", m.Amount).Text("si", m.SI)
	j.Text("iso8601", m.ISO8601).Text("firstDay", m.FirstDay).Text("lastDay", m.LastDay)
	j.Text("utc", m.UTC).Text("tei", m.TEI)
	j.Text("flavour", m.Flavour).Text("charset", m.Charset).Text("title", m.Title).Text("author", m.Author)
	if m.Record != nil {
		j.Key("record")
		j.B = append(j.B, m.Record...)
	}
	j.Raw("}")
}
