package encode

import (
	"slices"

	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// maxEditable is the size in bytes of the largest node that is offered as text.
const maxEditable = 128 << 10

// Editable returns a node's value as [Encoder.Edit] takes it, and a hint of what may be typed. It reports false
// for what is no value (a piece of a record, unreadable bytes), is cut short, or is too large to type.
// The text of a secret is empty, and a structure that holds one is not offered.
func (enc Encoder) Editable(n tree.Node) (text, hint string, ok bool) {
	if !IsReplaceable(n) || n.Entry().End-n.Entry().Offset > maxEditable {
		return "", "", false
	}
	if isLeaf(n) {
		text, hint = leafText(n)
		if n.Has(tree.Secret) {
			text = ""
		}
		return text, hint, true
	}
	if holds(n, isSecret) {
		return "", "", false
	}
	text, hint = enc.structureText(n)
	if holds(n, isStray) {
		hint += "; bytes for which the type has no place are dropped"
	}
	return text, hint, true
}

// structureText returns a structure in a shorthand if one expresses it exactly, and otherwise as JSON.
func (enc Encoder) structureText(n tree.Node) (text, hint string) {
	if isTypedAndSound(n) {
		for _, s := range enc.Shorthands {
			if text, hint, ok := s.Format(n); ok {
				return text, hint
			}
		}
	}
	v := ValueOf(n)
	return string(v.Append(nil)), "JSON in the value form"
}

// Edit returns a copy of the node's message in which the node has the value that text spells and the
// lengths around it are right. Every other byte is kept, so give it a tree that has not been redacted.
// The text that [Encoder.Editable] gave changes nothing.
func (enc Encoder) Edit(n tree.Node, text string) ([]byte, error) {
	if !IsReplaceable(n) {
		const problem = "only a whole BER value can be edited; choose the value that holds this"
		return nil, &Error{Path: n.Path(), Problem: problem}
	}
	if current, _, ok := enc.Editable(n); ok && current == text && !n.Has(tree.Secret) {
		return slices.Clone(n.Tree.Message()), nil
	}
	e := enc.newState(text)
	e.path = []step{{name: n.Path()}}
	holder, p := e.patchFor(n)
	if e.err != nil {
		return nil, e.err
	}
	return splice(n.Tree, holder, p), nil
}

// ReplaceOctets returns a copy of the message in which a string that [IsReplaceable] has other octets.
func ReplaceOctets(n tree.Node, octets []byte) []byte {
	if n.Kind() == schema.BitString {
		octets = append([]byte{0}, octets...) // No bit is unused.
	}
	return splice(n.Tree, n, contentsPatch(n, octets))
}

// patchFor encodes the source as the new value of n. It returns the patch, and the node whose contents hold it.
func (e *encodeState) patchFor(n tree.Node) (holder tree.Node, p *patch) {
	if isLeaf(n) {
		return n, contentsPatch(n, e.leaf(n))
	}
	if s := e.contentsShorthand(n); s != nil {
		t := n.Entry().Type
		for _, v := range e.expandBare(s, t, false) {
			e.contents(t, &v)
		}
		return n, contentsPatch(n, e.out.finish())
	}
	e.element(n)
	return n.Parent(), newPatch(n.Entry().Offset, elementEnd(n), e.out.finish())
}

// contentsShorthand returns the shorthand in which the source replaces only the contents of n, or nil.
func (e *encodeState) contentsShorthand(n tree.Node) Shorthand {
	if startsObject(e.source) || !isTypedAndSound(n) {
		return nil
	}
	for _, s := range e.Shorthands {
		if s.KeepsTags(n) {
			return s
		}
	}
	return nil
}

// element writes the source as a new element in place of n.
func (e *encodeState) element(n tree.Node) {
	t := n.Entry().Declared
	if s := e.shorthandFor(t); s != nil && !startsObject(e.source) {
		for _, v := range e.expandBare(s, t, false) {
			e.value(t, &v)
		}
		return
	}
	v, err := jsonvalue.Parse(e.source)
	if err != nil {
		e.fail(err.Offset, "%s", err.Problem)
		return
	}
	e.selector, e.selected = selectorOf(n), bind.Selected(e.Catalog, n)
	e.value(t, &v)
}

// selectorOf returns the OID beside n that selects the type of an open value in it, or "".
func selectorOf(n tree.Node) string {
	parent := n.Parent()
	if field := n.Entry().Declared.DefinedBy; field != "" {
		return parent.Child(field).OID().Dotted
	}
	if parent.Kind() == schema.External {
		return parent.Syntax().Dotted
	}
	return ""
}

// IsReplaceable reports whether n is a whole BER value that lies in nothing but BER values.
func IsReplaceable(n tree.Node) bool {
	if !n.Exists() || n.Has(tree.Cut) {
		return false
	}
	if _, isBER := n.Tree.Root().Tag(); !isBER {
		return false
	}
	if !isLeaf(n) && n.Entry().Declared == nil {
		return false
	}
	for ; n.Exists(); n = n.Parent() {
		if !isBERValue(n.Entry()) {
			return false
		}
	}
	return true
}

// isBERValue tells a value from a record, unreadable bytes, and what only serves the encoding.
func isBERValue(e *tree.Entry) bool {
	switch e.Role {
	case tree.Value, tree.Unexpected, tree.Carried, tree.Guess:
		return true
	}
	return false
}

// isLeaf reports whether the node's contents are one simple value, or bytes of no known type.
func isLeaf(n tree.Node) bool {
	if isStructure(n.Kind()) {
		return false
	}
	return n.Kind().IsString() || !n.Has(tree.Constructed)
}

func isTypedAndSound(n tree.Node) bool { return n.IsSound() && n.Base() != nil }

func isSecret(e *tree.Entry) bool { return e.Flags&tree.Secret != 0 }

// isStray reports whether an entry covers bytes for which the type has no place.
func isStray(e *tree.Entry) bool { return e.Role == tree.Unexpected || e.Role == tree.Unreadable }

// holds reports whether n or any node beneath it passes a test.
func holds(n tree.Node, test func(*tree.Entry) bool) bool {
	stack.Relieve()
	for child := n.First(); child.Exists(); child = child.Next() {
		if holds(child, test) {
			return true
		}
	}
	return test(n.Entry())
}
