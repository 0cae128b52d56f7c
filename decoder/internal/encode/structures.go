package encode

import (
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// value writes v as t, with all its tags.
func (e *encodeState) value(t *schema.Type, v *jsonvalue.Value) {
	stack.Relieve()
	if e.err != nil {
		return
	}
	if v.Line > 0 {
		e.out.mark(len(e.out.body), v.Line, v.LastLine)
	}
	if raw := rawOf(t, v); raw != nil && t.Kind != schema.Any {
		e.raw(t, raw)
		return
	}
	explicit := ExplicitTagCount(t)
	for i, tag := range t.Tags {
		constructed := i < explicit || isStructure(t.Kind)
		e.out.open(tag, constructed)
	}
	start := len(e.out.body)
	e.contents(t, v)
	if v.LastLine > v.Line && t.Kind.IsString() {
		e.markPieces(v, start)
	}
	e.out.close(len(t.Tags))
}

// ExplicitTagCount returns how many of the tags of t enclose another element. A CHOICE or an ANY has only those.
func ExplicitTagCount(t *schema.Type) int {
	if t.Kind.HasOwnTag() {
		return len(t.Tags) - 1
	}
	return len(t.Tags)
}

func isStructure(kind schema.Kind) bool { return kind.HasComponents() || kind.IsList() }

// contents writes what lies inside the tags of t.
func (e *encodeState) contents(t *schema.Type, v *jsonvalue.Value) {
	if v.Kind == jsonvalue.String {
		if s := e.shorthandFor(t); s != nil {
			e.expandString(s, t, v)
			return
		}
	}
	switch {
	case t.Kind == schema.Any:
		e.openValue(t, v)
	case t.Kind == schema.Choice:
		e.choice(t, v)
	case t.Kind.IsList():
		e.list(t, v)
	case t.Kind.HasComponents():
		e.components(t, v)
	default:
		e.out.write(e.primitive(t, v))
	}
}

// child writes v as t, one step further down the path.
func (e *encodeState) child(s step, t *schema.Type, v *jsonvalue.Value) {
	e.path = append(e.path, s)
	e.value(t, v)
	e.path = e.path[:len(e.path)-1]
}

func fieldNames(t *schema.Type) []string {
	names := make([]string, len(t.Fields))
	for i, f := range t.Fields {
		names[i] = f.Name
	}
	return names
}

func (e *encodeState) choice(t *schema.Type, v *jsonvalue.Value) {
	switch {
	case v.Kind != jsonvalue.Object:
		e.expected(v, "an object whose only key is %s", oneOf(fieldNames(t)))
	case len(e.path) == 0 && isDocument(v):
		e.fail(v.Offset, "this is the document of the json format; encode reads what the value format prints")
	case len(v.Items) != 1:
		e.fail(v.Offset, "expected an object whose only key is %s, found %d keys", oneOf(fieldNames(t)), len(v.Items))
	default:
		e.alternative(t, &v.Items[0])
	}
}

// isDocument reports whether v is the output of the json format, which is easily mistaken for the value form.
func isDocument(v *jsonvalue.Value) bool {
	return v.Member("format") != nil && v.Member("messages") != nil
}

// alternative writes a member as the alternative of t that its key names.
func (e *encodeState) alternative(t *schema.Type, member *jsonvalue.Value) {
	f := t.Field(member.Key)
	if f == nil {
		e.fail(member.KeyOffset, "%s", unknownName(t.String()+" has no alternative", member.Key, fieldNames(t)))
		return
	}
	e.child(step{name: f.Name}, f.Type, member)
}

func (e *encodeState) list(t *schema.Type, v *jsonvalue.Value) {
	if v.Kind != jsonvalue.Array {
		e.expected(v, "an array for %s", t)
		return
	}
	if !t.Size.Allows(int64(len(v.Items))) {
		e.fail(v.Offset, "expected %s items, found %d", t.Size, len(v.Items))
	}
	for i := range v.Items {
		e.child(step{index: i}, t.Element, &v.Items[i])
	}
}

// components writes a SEQUENCE in the order of its type, and a SET in that of the value, as it was decoded.
func (e *encodeState) components(t *schema.Type, v *jsonvalue.Value) {
	if !e.checkMembers(t, v) {
		return
	}
	if t.Kind == schema.Set {
		for i := range v.Items {
			e.component(t, v, t.Field(v.Items[i].Key))
		}
		return
	}
	for _, f := range t.Fields {
		e.component(t, v, f)
	}
}

// checkMembers fails and reports false unless v has each required field of t, none twice, and no other member.
func (e *encodeState) checkMembers(t *schema.Type, v *jsonvalue.Value) bool {
	if v.Kind != jsonvalue.Object {
		e.expected(v, "an object with the fields of %s", t)
		return false
	}
	for i := range v.Items {
		member := &v.Items[i]
		if t.Field(member.Key) == nil {
			e.fail(member.KeyOffset, "%s", unknownName(t.String()+" has no field", member.Key, fieldNames(t)))
			return false
		}
		if first := v.Member(member.Key); first != member {
			e.fail(member.KeyOffset, "the field %s is given twice", member.Key)
			return false
		}
	}
	for _, f := range t.Fields {
		if !f.Optional && !e.partial && v.Member(f.Name) == nil {
			e.fail(v.Offset, "expected the field %s (%s), which %s requires", f.Name, f.Type, t)
			return false
		}
	}
	return true
}

// component writes the field f of v, which is a value of owner, if v has it.
func (e *encodeState) component(owner *schema.Type, v *jsonvalue.Value, f *schema.Field) {
	member := v.Member(f.Name)
	if member == nil {
		return
	}
	if field := selectorField(owner, f); field != "" {
		if oid := v.Member(field); oid != nil && oid.Kind == jsonvalue.String {
			e.selector = e.dottedOID(oid.Text, field)
		}
	}
	e.enclosing = append(e.enclosing, v)
	e.selected = e.selectedType(owner, v, f)
	e.child(step{name: f.Name}, f.Type, member)
	e.selector, e.selected = "", nil
	e.enclosing = e.enclosing[:len(e.enclosing)-1]
}
