package meaning

import (
	"strconv"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
	"github.com/berlens/berlens/schema/registry"
)

// A Display is what people see beside a node's name.
type Display struct {
	Text   []byte // Empty if the children say it all.
	IsText bool   // It is the characters of a string, rather than words about a value.
}

// AppendDisplay returns a node's display, whose Text is appended to dst.
func (r *Reader) AppendDisplay(dst []byte, n tree.Node) Display {
	if r.Formatter != nil && n.IsSound() && (!n.Has(tree.Constructed) || n.Entry().Joined != 0) {
		if shown, ok := r.Formatter.Format(r, dst, n); ok {
			return shown
		}
	}
	return r.appendUnformatted(dst, n)
}

func (r *Reader) appendUnformatted(dst []byte, n tree.Node) Display {
	e, kind := n.Entry(), n.Kind()
	damaged := n.Has(tree.Cut | tree.Invalid)
	switch {
	case e.Role == tree.Part:
		value := r.Tree.Parts[e.Index].Value
		return Display{Text: append(dst, value...), IsText: value != ""}
	case n.Has(tree.Masked):
		return Display{Text: append(dst, Masked...)}
	case kind == schema.Integer && !damaged:
		return Display{Text: appendInteger(dst, n)}
	case r.IsRecord(n):
		return Display{Text: append(dst, describeRecord(r.Record(n))...)}
	case n.Has(tree.Constructed) && e.Joined == 0:
		return Display{Text: r.appendStructure(dst, n)}
	case kind.IsText() && !n.Has(tree.Invalid):
		return Display{Text: r.AppendText(dst, n), IsText: true}
	case damaged && kind != schema.OctetString:
		return Display{Text: appendBytes(dst, n.Bytes())}
	}
	return r.appendPrimitive(dst, n)
}

func (r *Reader) appendPrimitive(dst []byte, n tree.Node) Display {
	switch n.Kind() {
	case schema.Enumerated:
		dst = appendInteger(dst, n)
	case schema.Boolean:
		dst = strconv.AppendBool(dst, n.IsTrue())
	case schema.Null:
	case schema.ObjectIdentifier:
		dst = r.appendOID(dst, n.OID())
	case schema.RelativeOID:
		dst = ber.AppendOID(dst, n.Bytes(), true)
	case schema.Real:
		text, _, _ := ber.Real(n.Bytes())
		dst = append(dst, text...)
	case schema.BitString:
		dst = appendBits(dst, n)
	default:
		if r.HoldsText(n) {
			return Display{Text: r.AppendText(dst, n), IsText: true}
		}
		dst = appendBytes(dst, n.Bytes())
	}
	return Display{Text: dst}
}

// HoldsText reports whether an OCTET STRING, or contents of no known type, are characters.
func (r *Reader) HoldsText(n tree.Node) bool {
	switch n.Entry().Role {
	case tree.Unreadable, tree.Trailing, tree.EndMarker, tree.UnusedBits:
		return false
	}
	if isText := r.Sense(n).IsText; isText != nil && isText(n) {
		return true
	}
	if syntax := r.syntaxOf(n); syntax != nil && syntax.Carries == schema.CarriesText {
		return true
	}
	switch contents := n.Bytes(); {
	case len(contents) == 0:
		return n.Kind() == schema.OctetString
	case len(contents) == 1 && n.Entry().Type == nil: // It is more likely a number.
		return false
	default:
		return LooksLikeText(contents)
	}
}

// appendStructure appends a line about a constructed value, where one says more than its children at a glance.
func (r *Reader) appendStructure(dst []byte, n tree.Node) []byte {
	if n.Base() == nil {
		return dst
	}
	switch sense := r.Sense(n); {
	case sense.Display != nil:
		return sense.Display(r, dst, n)
	case n.Kind() == schema.External:
		return append(dst, n.Syntax().Title...)
	case n.Kind().IsList() && !n.First().Exists():
		return append(dst, "(empty)"...)
	case sense.Meaning != nil || IsTime(n):
		return r.AppendMeaning(dst, n)
	}
	return dst
}

// AppendMeaning appends the text of a node's meaning, with the standard form of a date or a quantity.
func (r *Reader) AppendMeaning(dst []byte, n tree.Node) []byte {
	m, has := r.Brief(n)
	if !has {
		return dst
	}
	dst = append(dst, m.Text...)
	if m.ISO8601 != m.Text {
		dst = appendRemark(dst, m.ISO8601)
	}
	return append(dst, english.Labelled(" = ", m.SI)...)
}

// Gloss returns a short explanation of a primitive's display: a MARC code in words, a time in English,
// the text that octets seem to hold.
func (r *Reader) Gloss(n tree.Node) string {
	switch e := n.Entry(); {
	case e.Role == tree.Part:
		return r.Tree.Parts[e.Index].Meaning
	case IsTime(n):
		m, _ := explainTime(n)
		return m.Text
	case n.Kind() == schema.OctetString && e.First == 0 && n.IsSound() && !n.Has(tree.Secret):
		return guessUTF16(n.Bytes())
	}
	return ""
}

// Note returns one line on what a node's field is for, or "".
func Note(n tree.Node) string {
	note := ""
	if f := n.Entry().Field; f != nil {
		note = registry.Note(f.Owner.Origin, f.Name)
	}
	if steps := n.Steps(); len(steps) > 0 {
		last := steps[len(steps)-1]
		note = english.Join(" ", note, registry.Note(last.Owner.Origin, last.Name))
	}
	if t := n.Entry().Declared; t != nil && t.Note != "" {
		note = english.Join(" ", note, "Read as plain BER, since "+t.Note+".")
	}
	return note
}
