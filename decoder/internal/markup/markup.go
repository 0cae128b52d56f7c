// Package markup splits XML, and the looser SGML that people type, into tokens.
//
// The scanner builds no tree and keeps no state: a caller scans from any offset, and gets byte ranges of
// its own buffer, without allocation. Damaged markup gives tokens too, so that the caller can
// read on and say what is wrong. A [Checker] follows nesting and prefixes, and says what a parser
// would refuse. A DTD is never interpreted: no entity that it declares is expanded, and nothing
// is fetched.
//
// The data may be in any character set in which ASCII stands for itself.
package markup

import (
	"bytes"
	"iter"
)

// A Span is a range of the data.
type Span struct{ Start, End int }

// Size returns the number of bytes in s.
func (s Span) Size() int { return s.End - s.Start }

// In returns the bytes of s.
func (s Span) In(data []byte) []byte { return data[s.Start:s.End] }

// A Name is the name of an element or attribute, with its namespace prefix if it has one.
type Name struct {
	Span
	localStart int // The offset after the last colon.
}

// Local returns the name without its prefix.
func (n Name) Local() Span { return Span{n.localStart, n.End} }

// Prefix returns the prefix without its colon. It is empty if there is none.
func (n Name) Prefix() Span { return Span{n.Start, max(n.Start, n.localStart-1)} }

// A Kind is what a token is.
type Kind uint8

const (
	Text        Kind = iota // Character data, with its references as they are written.
	StartTag                // <a>
	EmptyTag                // <a/>
	EndTag                  // </a>
	CDATA                   // <![CDATA[…]]>
	Comment                 // <!--…-->
	Instruction             // <?…?>, which includes the XML declaration.
	Declaration             // <!…>, which for a DOCTYPE includes its internal subset.
	Stray                   // A < that starts no markup.
	Truncated               // The data ends before or inside the token.
)

// A Token is one piece of markup or text. Successive tokens cover every byte of the data.
type Token struct {
	Span
	Name Name // Only a tag has one.
	Kind Kind
	sgml bool
}

// Opens reports whether t is a start tag or an empty-element tag.
func (t Token) Opens() bool { return t.Kind == StartTag || t.Kind == EmptyTag }

// IsTag reports whether t is a tag of any kind.
func (t Token) IsTag() bool { return t.Opens() || t.Kind == EndTag }

// IsIgnorable reports whether t is a comment, a processing instruction or a declaration.
func (t Token) IsIgnorable() bool {
	return t.Kind == Comment || t.Kind == Instruction || t.Kind == Declaration
}

// An Attribute is a name and its value, whose references are not yet resolved.
type Attribute struct {
	Name     Name
	Value    Span // Without the quotes.
	HasValue bool // In XML, a value without quotes or without = does not count.
}

// Attributes returns the attributes of a tag or of the XML declaration, in the order in which they are written.
func (t Token) Attributes(data []byte) iter.Seq[Attribute] {
	return func(yield func(Attribute) bool) {
		tag, at := data[:t.End], max(t.Start, t.Name.End)
		for {
			var a Attribute
			var found bool
			if t.sgml {
				a, at, found = sgmlAttribute(tag, at)
			} else {
				a, at, found = xmlAttribute(tag, at)
			}
			if !found || !yield(a) {
				return
			}
		}
	}
}

// Attribute returns the value of the first attribute with a name, prefix included.
// If there is none, it returns an empty span at the end of t.
func (t Token) Attribute(data []byte, name string) Span {
	for a := range t.Attributes(data) {
		if string(a.Name.In(data)) == name {
			return a.Value
		}
	}
	return Span{t.End, t.End}
}

func scanText(data []byte, at int) Token { return Token{Span: Span{at, textEnd(data, at)}, Kind: Text} }

// textEnd returns the offset of the next <, or the end of data.
func textEnd(data []byte, at int) int {
	if at < len(data) && data[at] == '<' { // One tag often follows another.
		return at
	}
	if size := bytes.IndexByte(data[at:], '<'); size >= 0 {
		return at + size
	}
	return len(data)
}

// scanDelimited returns the token that has the opening delimiter at data[at:].
func scanDelimited(data []byte, at int, opening, closing string, kind Kind) Token {
	contents := at + len(opening)
	size := bytes.Index(data[contents:], []byte(closing))
	if size < 0 {
		return truncated(data, at)
	}
	return Token{Span: Span{at, contents + size + len(closing)}, Kind: kind}
}

func truncated(data []byte, at int) Token { return Token{Span: Span{at, len(data)}, Kind: Truncated} }

// tagKind tells a start tag from an end tag at data[at:], and returns where its name starts.
func tagKind(data []byte, at int) (kind Kind, nameStart int) {
	if hasPrefix(data[at:], "</") {
		return EndTag, at + len("</")
	}
	return StartTag, at + len("<")
}

func hasPrefix(data []byte, prefix string) bool {
	return len(data) >= len(prefix) && string(data[:len(prefix)]) == prefix
}
