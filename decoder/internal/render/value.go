package render

import (
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// valueFormat writes each message as one line of JSON, in the value form that package encode reads.
type valueFormat struct{ bareFormat }

func (*valueFormat) fork(part *Printer) format { return &valueFormat{bareFormat{part}} }

func (v *valueFormat) Message(m *pipeline.Message, b *pipeline.Builder, findings []finding.Finding) {
	j := JSON{B: v.b, out: &v.output}
	root := b.Tree.Root()
	if m.Form == source.Record {
		j.B = b.Record(root).AppendJSON(j.B)
	} else {
		j.Value(root)
	}
	v.b = append(j.B, '\n')
	v.flushIfFull()
	v.findings(findings)
}

// Value appends a node and all beneath it in the value form. What has no value of its type is given as its bytes.
func (j *JSON) Value(n tree.Node) {
	stack.Relieve()
	steps := n.Steps() // Each CHOICE on the way becomes an object with one member.
	for _, step := range steps {
		j.Raw("{").Key(step.Name)
	}
	switch kind := n.Kind(); {
	case kind == 0 || kind == schema.Any || n.Has(tree.Open|tree.Invalid|tree.Masked):
		j.element(n)
	case kind.IsList():
		j.Raw("[")
		for item := range n.Items() {
			j.Next().Value(item)
		}
		j.Raw("]")
	case kind.HasComponents():
		j.Raw("{")
		for field := range n.Items() {
			if field.Entry().Field != nil {
				j.Key(field.Name()).Value(field)
			}
		}
		j.Raw("}")
	case !hasPrimitive(n):
		j.element(n)
	default:
		j.primitive(n)
	}
	for range steps {
		j.Raw("}")
	}
	j.flushIfFull()
}

// element appends the innermost element of a node as it was sent.
func (j *JSON) element(n tree.Node) {
	e := n.Entry()
	data := n.Tree.Data[e.Inner:e.End]
	if size, err := ber.Measure(data); err == nil && e.Start > e.Inner {
		data = data[:size]
	}
	j.Raw(`{"ber":`).Hex(data).Raw("}")
}

// hasPrimitive reports whether a node has a value of its own, rather than children that hold it.
func hasPrimitive(n tree.Node) bool {
	e := n.Entry()
	if e.Role >= tree.Record || e.Flags&(tree.Invalid|tree.Masked) != 0 {
		return false
	}
	truncated := e.Flags&tree.Cut != 0
	if n.Kind().IsString() {
		// A string has a value also in segments, and also if truncated, once its header is whole.
		return !truncated || e.Start > e.Inner
	}
	return !truncated && e.Flags&tree.Constructed == 0
}

// maxSafeInteger is the largest integer that JavaScript holds exactly. Larger ones are written as strings.
const maxSafeInteger = 1<<53 - 1

// primitive appends the value of a node for which hasPrimitive holds.
func (j *JSON) primitive(n tree.Node) {
	contents := n.Bytes()
	switch kind := n.Kind(); kind {
	case schema.Integer, schema.Enumerated:
		if value := n.IntOr(0); -maxSafeInteger <= value && value <= maxSafeInteger {
			j.Number(value)
		} else {
			j.Raw(`"`)
			j.B = ber.AppendInteger(j.B, contents)
			j.Raw(`"`)
		}
	case schema.Boolean:
		j.Raw(strconv.FormatBool(n.IsTrue()))
	case schema.Null:
		j.Raw("null")
	case schema.ObjectIdentifier, schema.RelativeOID:
		j.Raw(`"`)
		j.B = ber.AppendOID(j.B, contents, kind == schema.RelativeOID)
		j.Raw(`"`)
	case schema.Real:
		if text, isNumber, _ := ber.Real(contents); isNumber {
			j.Raw(text)
		} else {
			j.String(text)
		}
	case schema.BitString:
		j.bits(contents, n.BitCount())
	default:
		if kind.IsText() {
			j.characters(kind, contents)
		} else {
			j.Hex(contents)
		}
	}
}

// bits appends a BIT STRING. It clears the unused bits, which BER leaves to the sender (X.690 8.6.2).
func (j *JSON) bits(octets []byte, count int) {
	wholeOctets, bitsInLast := count/8, count%8
	j.Raw(`{"value":"`)
	j.B = quote.AppendHex(j.B, octets[:wholeOctets])
	if bitsInLast > 0 {
		unused := byte(0xff) >> bitsInLast
		j.B = quote.AppendHex(j.B, []byte{octets[wholeOctets] &^ unused})
	}
	j.Raw(`"`).Int("length", count).Raw("}")
}

// characters appends a character string as text, or in hex if it is not valid Unicode.
func (j *JSON) characters(kind schema.Kind, contents []byte) {
	text, ok := contents, false
	switch kind {
	case schema.BMPString:
		text, ok = decodeWide(contents, 2)
	case schema.UniversalString:
		text, ok = decodeWide(contents, 4)
	default:
		ok = utf8.Valid(contents)
	}
	if ok {
		j.Bytes(text)
	} else {
		j.Raw(`{"hex":`).Hex(contents).Raw("}")
	}
}

// decodeWide converts big-endian characters of a fixed size to UTF-8.
func decodeWide(contents []byte, size int) (text []byte, ok bool) {
	for ; len(contents) >= size; contents = contents[size:] {
		var c rune
		for _, octet := range contents[:size] {
			c = c<<8 | rune(octet)
		}
		if !utf8.ValidRune(c) || utf16.IsSurrogate(c) {
			return nil, false
		}
		text = utf8.AppendRune(text, c)
	}
	return text, len(contents) == 0
}
