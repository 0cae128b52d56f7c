// Package jsonvalue reads JSON (RFC 8259) into a tree that keeps the order of members,
// the digits of numbers and the place of every value. It uses no reflection, which
// keeps it small in the wasm, and knows nothing of ASN.1.
package jsonvalue

import (
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/internal/stack"
)

// maxQuoted is how many bytes of the input a message quotes.
const maxQuoted = 40

// Kind is the type of a JSON value.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	Bool
	Number
	String
	Array
	Object
)

// A Value is one JSON value.
type Value struct {
	Kind Kind
	// Text is a string's characters, a number as it was written, "true" or "false".
	Text string
	// Items are the elements of an array or the members of an object, in the order of the text.
	// Those of a string that was put together from several lines give the Offset in Text and the lines of each piece.
	Items []Value
	// Key is the name of a member.
	Key string
	// Offset is where the value starts in the text, and KeyOffset where its name does.
	Offset, KeyOffset int
	// Line is the line of a log or the like that the value was put together from, or 0.
	// LastLine is where it ends, or 0 if that is not told apart.
	Line, LastLine int
}

// NewString returns a string.
func NewString(text string) Value { return Value{Kind: String, Text: text} }

// NewNumber returns the number with that spelling.
func NewNumber(digits string) Value { return Value{Kind: Number, Text: digits} }

// NewBool returns true or false.
func NewBool(truth bool) Value {
	if truth {
		return Value{Kind: Bool, Text: "true"}
	}
	return Value{Kind: Bool, Text: "false"}
}

// NewArray returns an array.
func NewArray(items ...Value) Value { return Value{Kind: Array, Items: items} }

// NewObject returns an object, whose members get their names from [Value.As].
func NewObject(members ...Value) Value { return Value{Kind: Object, Items: members} }

// As returns v as a member of that name.
func (v Value) As(key string) Value {
	v.Key = key
	return v
}

// In returns an object whose only member is v under that name.
func (v Value) In(key string) Value { return NewObject(v.As(key)) }

// Member returns an object's member of that name, or nil. The receiver may be nil.
func (v *Value) Member(key string) *Value {
	if v == nil || v.Kind != Object {
		return nil
	}
	for i := range v.Items {
		if v.Items[i].Key == key {
			return &v.Items[i]
		}
	}
	return nil
}

// Only returns the member of an object that has that one and no other, or nil.
func (v *Value) Only(key string) *Value {
	if len(v.Items) != 1 {
		return nil
	}
	return v.Member(key)
}

// Describe returns the value in a few words, for a message: `the string "abc"`, "an array".
func (v *Value) Describe() string {
	switch v.Kind {
	case Null:
		return "null"
	case Number:
		return "the number " + quote.Shorten(v.Text, maxQuoted)
	case String:
		return "the string " + string(quote.AppendJSON(nil, quote.Shorten(v.Text, maxQuoted)))
	case Array:
		return "an array"
	case Object:
		return "an object"
	}
	return v.Text
}

// Append appends v as JSON on one line.
func (v *Value) Append(dst []byte) []byte {
	stack.Relieve()
	switch v.Kind {
	case Null:
		return append(dst, "null"...)
	case String:
		return quote.AppendJSON(dst, v.Text)
	case Bool, Number:
		return append(dst, v.Text...)
	}
	brackets := "[]"
	if v.Kind == Object {
		brackets = "{}"
	}
	dst = append(dst, brackets[0])
	for i := range v.Items {
		if i > 0 {
			dst = append(dst, ',')
		}
		if v.Kind == Object {
			dst = quote.AppendJSON(dst, v.Items[i].Key)
			dst = append(dst, ':')
		}
		dst = v.Items[i].Append(dst)
	}
	return append(dst, brackets[1])
}
