package session

import (
	"fmt"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/render"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Nodes larger than this come without their value form.
const maxBytesInDetails = 1 << 20

// Details returns all that is known of one node.
func (s *Session) Details(index, id int, redact bool) ([]byte, error) {
	v, err := s.view(index, redact)
	if err != nil {
		return nil, err
	}
	n, err := v.node(id)
	if err != nil {
		return nil, err
	}
	e := n.Entry()
	small := e.End-e.Offset <= maxBytesInDetails
	w := render.NodeWriter{Reader: &v.Reader, Brief: !small}
	w.Raw(`{"node":{`)
	w.Head(n)
	w.Raw("}").Text("path", n.Path()).Text("definition", definition(n)).Key("octets").Raw("[")
	if !render.IsJoined(n) {
		for h := range headers(n) {
			writeHeader(&w.JSON, h)
		}
	}
	w.Raw("]")
	if small {
		w.Text("json", v.valueOf(n))
		if text, hint, ok := v.editable(n); ok {
			w.Key("edit").Raw("{").Key("text").String(text).Key("hint").String(hint).Raw("}")
		}
	}
	if write := v.cardOf(n); write != nil {
		write(&card{JSON: w.Key("card"), view: v, session: s}, n)
	}
	return w.Raw("}").B, nil
}

// writeHeader appends two items, which explain the tag octets and the length octets.
func writeHeader(j *render.JSON, h header) {
	j.Next().Raw(`{"kind":"tag"`).Int("offset", int(h.offset)).Int("length", int(h.tagSize))
	j.Text("text", describeTag(h)).Raw("}")
	j.Next().Raw(`{"kind":"length"`).Int("offset", int(h.lengthOffset())).Int("length", h.lengthSize())
	j.Text("text", describeLength(h)).Raw("}")
}

// valueOf returns a node's value as JSON text, or "" if it has none.
func (v *view) valueOf(n tree.Node) string {
	var j render.JSON
	switch role := n.Entry().Role; {
	case role == tree.Record && v.IsRecord(n):
		j.B = v.Record(n).AppendJSON(nil)
	case role == tree.Part:
		j.String(v.Tree.Parts[n.Entry().Index].Value)
	case role < tree.Record:
		j.Value(n)
	}
	return string(j.B)
}

// definition returns the ASN.1 text behind a node, from its field to its type, with nothing repeated.
func definition(n tree.Node) string {
	var parts []string
	add := func(text string) {
		includesText := func(part string) bool { return strings.Contains(part, text) }
		if text != "" && !slices.ContainsFunc(parts, includesText) {
			parts = append(parts, text)
		}
	}
	e := n.Entry()
	if e.Field != nil {
		add(e.Field.Definition)
	}
	if e.Declared != nil && !n.IsNamedByChoice() {
		add(e.Declared.Definition)
	}
	for _, step := range n.Steps() {
		add(step.Definition)
	}
	if e.Type != nil {
		add(e.Type.Definition)
	}
	return strings.Join(parts, "\n\n")
}

// classNames is in the order of X.690 8.1.2.2.
var classNames = [...]string{"universal", "application", "context-specific", "private"}

func describeTag(h header) string {
	form := "primitive"
	if h.Constructed {
		form = "constructed"
	}
	words := fmt.Sprintf("%s class, %s, number %d", classNames[h.Class], form, h.Number)
	if t := schema.UniversalType(h.Number); h.Class == ber.Universal && t != nil {
		words += " (" + t.String() + ")"
	}
	if h.tagSize > 1 {
		words += "; in the long form, 7 bits from each of " + english.Count(int(h.tagSize-1), "further octet")
	}
	return words
}

func describeLength(h header) string {
	size := h.lengthSize()
	switch {
	case h.Length == ber.Indefinite:
		return "indefinite: the contents end at 00 00"
	case size == 1:
		return english.Count(h.Length, "byte") + ", in the short form"
	}
	return english.Count(h.Length, "byte") + ", in the long form: a count, then " + english.Count(size-1, "octet")
}
