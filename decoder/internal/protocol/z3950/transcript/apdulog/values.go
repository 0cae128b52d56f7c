package apdulog

// YAZ prints a value much as BER nests it: a pair of braces for each explicit tag and each structure,
// and the field's name once, on one of those braces, on the value, or before the word "choice".

import (
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// A parser reads entries as the values of a type. Each of its methods that reads a value
// also reports whether any of that value is known.
type parser struct {
	entries []entry
	at      int
	partial bool  // Something is left out.
	hasGap  bool  // A required field is not there, though the text goes on.
	misfits []int // The lines of the entries that the type has no place for.
}

func (p *parser) entryAt(at int) *entry {
	if at >= len(p.entries) {
		return &entry{}
	}
	return &p.entries[at]
}

func (p *parser) next() *entry { return p.entryAt(p.at) }

// lastLine returns where the entry that was passed last ends.
func (p *parser) lastLine() int {
	e := p.entryAt(max(min(p.at, len(p.entries))-1, 0))
	return max(e.line, e.lastLine)
}

// take passes the next entry if it is of that kind.
func (p *parser) take(k kind) bool {
	found := p.next().kind == k
	if found {
		p.at++
	}
	return found
}

// more reports whether there is another entry before the closing brace.
func (p *parser) more() bool { return p.at < len(p.entries) && p.next().kind != closing }

// skip passes over the next entry, with all that it encloses.
func (p *parser) skip() {
	p.partial = true
	for depth := 0; p.at < len(p.entries); {
		switch p.next().kind {
		case opening:
			depth++
		case closing:
			depth--
		}
		p.misfits = append(p.misfits, p.next().line)
		p.at++
		if depth <= 0 {
			return
		}
	}
}

// close passes the closing brace, and reports whether the text has it.
func (p *parser) close() bool {
	for p.more() {
		p.skip()
	}
	closed := p.take(closing)
	p.partial = p.partial || !closed
	return closed
}

// starts reports whether a field begins at an entry.
func (p *parser) starts(f *schema.Field, at int) bool {
	for range encode.ExplicitTagCount(f.Type) {
		e := p.entryAt(at)
		if e.kind != opening || e.name != "" {
			return e.kind == opening && isNameOf(e.name, f)
		}
		at++
	}
	e := p.entryAt(at)
	if f.Type.Kind != schema.Choice {
		return e.kind != choice && isNameOf(e.name, f)
	}
	if e.kind == choice && isNameOf(e.name, f) {
		return true
	}
	return p.find(f.Type.Fields, at) >= 0 // A CHOICE that is written in place has no name in the log.
}

// find returns the index of the first of the fields that begins at an entry, or -1.
func (p *parser) find(fields []*schema.Field, at int) int {
	for i, f := range fields {
		if p.starts(f, at) {
			return i
		}
	}
	return -1
}

// value reads a value with its explicit tags.
func (p *parser) value(t *schema.Type) (v jsonvalue.Value, known bool) {
	stack.Relieve()
	line := p.next().line
	opened := 0
	for opened < encode.ExplicitTagCount(t) && p.take(opening) {
		opened++
	}
	if p.more() {
		v, known = p.contents(t)
	}
	for range opened {
		p.close()
	}
	p.partial = p.partial || !known
	v.Line, v.LastLine = line, p.lastLine()
	return v, known
}

func (p *parser) contents(t *schema.Type) (jsonvalue.Value, bool) {
	switch {
	case t.Kind == schema.Choice:
		return p.alternative(t)
	case !t.Kind.HasComponents() && !t.Kind.IsList():
		return p.primitive(t)
	case !p.take(opening):
		p.skip()
		return jsonvalue.Value{}, false
	}
	var v jsonvalue.Value
	switch {
	case t.Kind == schema.External:
		v = p.external(t)
	case t.Kind.IsList():
		v = p.list(t)
	default:
		v = p.components(t.Fields)
	}
	isEmpty := len(v.Items) == 0 && p.entries[p.at-1].kind == opening
	if p.close() {
		return v, len(v.Items) > 0 || isEmpty
	}
	return v, len(v.Items) > 0 && !misleadsIfCut(t, &v)
}

// misleadsIfCut reports whether the start of a value could be taken for another value, as half a query could.
func misleadsIfCut(t *schema.Type, v *jsonvalue.Value) bool {
	switch t.Name {
	case "RPNQuery", "AttributesPlusTerm", "SortKeySpec":
		return true
	case "DefaultDiagFormat":
		return v.Member("condition") == nil
	case "OPACRecord":
		return v.Member("holdingsData") == nil
	}
	return false
}

func (p *parser) alternative(t *schema.Type) (jsonvalue.Value, bool) {
	if p.find(t.Fields, p.at) < 0 {
		p.take(choice)
	}
	i := p.find(t.Fields, p.at)
	if i < 0 {
		if p.more() {
			p.skip()
		}
		return jsonvalue.Value{}, false
	}
	v, known := p.value(t.Fields[i].Type)
	return v.In(t.Fields[i].Name), known
}

func (p *parser) list(t *schema.Type) jsonvalue.Value {
	v := jsonvalue.NewArray()
	for p.more() {
		item, known := p.value(t.Element)
		if known {
			v.Items = append(v.Items, item)
		}
	}
	return v
}

// components reads the fields up to the closing brace.
func (p *parser) components(fields []*schema.Field) jsonvalue.Value {
	v := jsonvalue.NewObject()
	for p.more() {
		i := p.find(fields, p.at)
		if i < 0 {
			p.skip()
			continue
		}
		p.lacks(fields[:i])
		member, known := p.value(fields[i].Type)
		if known {
			v.Items = append(v.Items, member.As(fields[i].Name))
		}
		fields = fields[i+1:]
	}
	if p.at < len(p.entries) {
		p.lacks(fields)
	}
	return v
}

// lacks notes that the text passes over these fields.
func (p *parser) lacks(fields []*schema.Field) {
	for _, f := range fields {
		if !f.Optional {
			p.partial, p.hasGap = true, true
		}
	}
}

// external reads the fields of an EXTERNAL, which have no names in the log.
func (p *parser) external(t *schema.Type) jsonvalue.Value {
	v := jsonvalue.NewObject()
	var carried *schema.Type
	if p.next().kind == oid {
		carried = schema.Builtin().External(p.next().text)
	}
	for i, k := range [...]kind{oid, number, characters} {
		if p.next().kind != k {
			continue
		}
		member, known := p.value(t.Fields[i].Type)
		if known {
			v.Items = append(v.Items, member.As(t.Fields[i].Name))
		}
	}
	p.take(choice)
	encoding, known := p.encoding(t.Field("encoding").Type, carried)
	if known {
		v.Items = append(v.Items, encoding.As("encoding"))
	}
	p.partial = p.partial || !known
	return v
}

// encoding reads what an EXTERNAL holds. carried is the type that its OID selects, or nil.
func (p *parser) encoding(t, carried *schema.Type) (v jsonvalue.Value, known bool) {
	name := "octet-aligned"
	if p.next().kind == bits {
		name = "arbitrary"
	}
	if !p.take(opening) {
		v, known = p.value(t.Field(name).Type)
		return v.In(name), known
	}
	if !p.take(anyValue) && carried != nil {
		v, known = p.value(carried)
	}
	p.close()
	return v.In("single-ASN1-type"), known
}

func (p *parser) primitive(t *schema.Type) (jsonvalue.Value, bool) {
	e := p.next()
	if !holds(e.kind, t.Kind) {
		p.skip()
		return jsonvalue.Value{}, false
	}
	p.at++
	switch {
	case e.untold:
		return jsonvalue.Value{}, false
	case e.kind == number:
		return integer(t, e.text)
	case e.kind == truth:
		return jsonvalue.NewBool(e.text == "TRUE"), true
	case e.kind == null:
		return jsonvalue.Value{}, true
	case e.kind == oid:
		_, valid := ber.EncodeOID(e.text, false)
		return jsonvalue.NewString(e.text), valid
	case e.kind == bits:
		return bitString(e)
	case t.Kind == schema.OctetString:
		return jsonvalue.NewString(e.text).In("text"), true
	}
	return jsonvalue.NewString(hex.EncodeToString([]byte(e.text))).In("hex"), true
}

// holds reports whether YAZ prints such an entry for a type of that kind.
func holds(k kind, of schema.Kind) bool {
	switch k {
	case number:
		return of == schema.Integer || of == schema.Enumerated
	case truth:
		return of == schema.Boolean
	case null:
		return of == schema.Null
	case oid:
		return of == schema.ObjectIdentifier
	case bits:
		return of == schema.BitString
	case characters, octets:
		return of == schema.OctetString || of.IsText()
	}
	return k == anyValue
}

// integer gives a number that its type forbids as BER, so that it is reported as it would be in a capture.
func integer(t *schema.Type, digits string) (jsonvalue.Value, bool) {
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return jsonvalue.Value{}, false
	}
	digits = strconv.FormatInt(n, 10)
	if t.Kind == schema.Integer && t.Range.Allows(n) {
		return jsonvalue.NewNumber(digits), true
	}
	contents, _ := ber.EncodeInteger(digits)
	tag := t.Tags[len(t.Tags)-1]
	header := append(ber.AppendTag(nil, ber.Class(tag.Class()), false, tag.Number()), byte(len(contents)))
	return jsonvalue.NewString(hex.EncodeToString(append(header, contents...))).In("ber"), true
}

// bitString reads bits such as 11101001-1010001. YAZ counts whole bytes, and stops at the last bit
// that is set among the first 256. Before 2009 it printed none.
func bitString(e *entry) (jsonvalue.Value, bool) {
	const maxSize = 256 / 8
	digits := strings.ReplaceAll(e.text, "-", "")
	if !consistsOf(digits, "01") || e.size > maxSize {
		return jsonvalue.Value{}, false
	}
	digits = strings.TrimRight(digits, "0")
	if len(digits) > 8*e.size {
		return jsonvalue.Value{}, false
	}
	data := make([]byte, e.size)
	for i := range len(digits) {
		data[i/8] |= (digits[i] - '0') << (7 - i%8)
	}
	value := jsonvalue.NewString(hex.EncodeToString(data)).As("value")
	return jsonvalue.NewObject(value, jsonvalue.NewNumber(strconv.Itoa(8*e.size)).As("length")), true
}
