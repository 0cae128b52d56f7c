package markup

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
)

func (c *Checker) checkStartTag(t *Token) {
	if len(c.open) == MaxDepth {
		c.stop(t.Span, MaxDepth, "levels of elements")
		return
	}
	if len(c.open) == 0 && c.hasRoot && !c.damaged {
		c.report(SecondRoot, t.Name.Span, "the element %s follows the end of the outermost one")
	}
	c.hasRoot = true
	c.open = append(c.open, openElement{name: c.keep(t.Name.Span), prefixes: len(c.prefixes)})
	c.checkAttributes(t)
	if c.stopped {
		return
	}
	// A tag may declare its own prefixes, so its names come last.
	c.checkName(t.Name)
	for _, name := range c.attributes {
		c.checkName(name)
	}
	if t.Kind == EmptyTag {
		c.closeTo(len(c.open) - 1)
	}
}

// keep copies a name out of the piece.
func (c *Checker) keep(name Span) Span {
	start := len(c.names)
	c.names = append(c.names, name.In(c.data)...)
	return Span{start, len(c.names)}
}

// closeTo leaves a number of elements open.
func (c *Checker) closeTo(depth int) {
	outermost := c.open[depth]
	c.open, c.names, c.prefixes = c.open[:depth], c.names[:outermost.name.Start], c.prefixes[:outermost.prefixes]
}

func (c *Checker) innermost() []byte { return c.open[len(c.open)-1].name.In(c.names) }

// dueEndTag returns the size of the end tag that starts text, if it holds just the name of the innermost element.
func (c *Checker) dueEndTag(text []byte) (size int) {
	if len(c.open) == 0 || !hasPrefix(text, "</") {
		return 0
	}
	name := c.innermost()
	size = len(name) + len("</>")
	if size > len(text) || text[size-1] != '>' || !bytes.Equal(text[len("</"):size-1], name) {
		return 0
	}
	return size
}

func (c *Checker) checkEndTag(t Token) {
	if skipSpace(c.data, t.Name.End) != t.End-len(">") {
		c.report(Malformed, t.Span, "an end tag holds more than a name: %s")
	}
	depth := len(c.open) - 1
	for depth >= 0 && !bytes.Equal(c.open[depth].name.In(c.names), t.Name.In(c.data)) {
		depth--
	}
	switch {
	case len(c.open) == 0:
		if !c.damaged {
			c.report(Nesting, t.Span, "the end tag %s has no start tag")
		}
		c.damaged = true
	case depth < len(c.open)-1:
		if !c.has(Nesting) && !(c.damaged && c.has(Unescaped)) { // A broken tag has said it.
			c.reportText(Nesting, t.Span,
				"the end tag "+excerpt(t.In(c.data))+" comes while "+excerpt(c.innermost())+" is still open")
		}
		c.damaged = true
	}
	if depth >= 0 {
		c.closeTo(depth)
	}
}

func (c *Checker) checkAttributes(t *Token) {
	c.attributes = c.attributes[:0]
	tag := c.data[:t.End-len(">")]
	if t.Kind == EmptyTag {
		tag = tag[:len(tag)-len("/")]
	}
	for at := t.Name.End; skipSpace(tag, at) < len(tag) && !c.stopped; {
		a, fault := strictAttribute(tag, at)
		if fault != "" {
			c.report(Malformed, Span{skipSpace(tag, at), t.End}, fault+": %s")
			c.bindLoosely(t)
			return
		}
		c.checkAttribute(a)
		at = a.Value.End + len(`"`)
	}
}

// strictAttribute reads white space and an attribute, or says what is wrong with them.
func strictAttribute(tag []byte, at int) (a Attribute, fault string) {
	a.Name = NameAt(tag, skipSpace(tag, at))
	equals := skipSpace(tag, a.Name.End)
	switch {
	case a.Name.Size() == 0:
		return a, "a tag holds something that is no attribute"
	case a.Name.Start == at:
		return a, "an attribute has no space before it"
	case equals == len(tag) || tag[equals] != '=':
		return a, "an attribute has no = after its name"
	}
	quote := skipSpace(tag, equals+1)
	if quote == len(tag) || !isQuote(tag[quote]) {
		return a, "an attribute's value is not in straight quotes"
	}
	size := bytes.IndexByte(tag[quote+1:], tag[quote])
	if size < 0 {
		return a, "an attribute's value has no closing quote"
	}
	a.Value, a.HasValue = Span{quote + 1, quote + 1 + size}, true
	return a, ""
}

func (c *Checker) checkAttribute(a Attribute) {
	if len(c.attributes) == MaxAttributes {
		c.stop(a.Name.Span, MaxAttributes, "attributes in a tag")
		return
	}
	for _, earlier := range c.attributes {
		if bytes.Equal(earlier.In(c.data), a.Name.In(c.data)) {
			c.report(Malformed, a.Name.Span, "a tag has the attribute %s twice")
		}
	}
	c.attributes = append(c.attributes, a.Name)
	c.checkReferences(a.Value)
	c.bind(a)
}

// bindLoosely takes the prefixes from a damaged tag, so that one fault does not become two.
func (c *Checker) bindLoosely(t *Token) {
	for a := range t.Attributes(c.data) {
		c.bind(a)
	}
}

// bind brings a prefix into scope, if the attribute declares one.
func (c *Checker) bind(a Attribute) {
	switch {
	case string(a.Name.Prefix().In(c.data)) != "xmlns":
	case len(c.prefixes) == MaxPrefixes:
		c.stop(a.Name.Span, MaxPrefixes, "prefixes in scope")
	default:
		if a.HasValue && a.Value.Size() == 0 {
			c.report(BadPrefix, a.Name.Span, "%s names no namespace")
		}
		c.prefixes = append(c.prefixes, c.keep(a.Name.Local()))
	}
}

func (c *Checker) checkName(name Name) {
	prefix := name.Prefix().In(c.data)
	switch {
	case !isScannedName(name.In(c.data)):
		c.report(Malformed, name.Span, "%s is not a name that XML allows")
	case name.Local() == name.Span:
	case !isScannedName(prefix) || bytes.IndexByte(prefix, ':') >= 0 || !isScannedName(name.Local().In(c.data)):
		c.report(BadPrefix, name.Span, "%s is not a prefix, a colon and a name")
	case !c.isDeclared(prefix) && !c.has(BadPrefix) && len(c.undeclared) < MaxPrefixes:
		c.undeclared = append(c.undeclared, string(prefix))
		c.report(BadPrefix, name.Span, "no xmlns attribute binds the prefix of %s to a namespace")
	}
}

// isDeclared counts a prefix that has been reported as declared.
func (c *Checker) isDeclared(prefix []byte) bool {
	for _, bound := range slices.Backward(c.prefixes) {
		if bytes.Equal(bound.In(c.names), prefix) {
			return true
		}
	}
	isBuiltIn := string(prefix) == "xml" || string(prefix) == "xmlns"
	isUnknowable := c.options.AnyPrefix || c.doctype.mayBindPrefixes
	return isBuiltIn || isUnknowable || slices.Contains(c.undeclared, string(prefix))
}

// isScannedName is isName for bytes that NameAt took. Of those in ASCII, only the first can be wrong.
func isScannedName(name []byte) bool {
	if len(name) > 0 && charset.IsASCII(name) {
		return isNameStart(rune(name[0]))
	}
	return isName(name)
}

// isName follows XML 1.0, 2.3. Bytes that are not UTF-8 pass, since they may be letters of another set.
func isName(name []byte) bool {
	for at := 0; at < len(name); {
		char, size := rune(name[at]), 1
		if char >= utf8.RuneSelf {
			char, size = utf8.DecodeRune(name[at:])
		}
		if !isNameStart(char) && (at == 0 || !continuesName(char)) {
			return !utf8.Valid(name)
		}
		at += size
	}
	return len(name) > 0
}

var nameStarts = [...]struct{ first, last rune }{
	{'a', 'z'}, {'A', 'Z'}, {':', ':'}, {'_', '_'}, {0xc0, 0xd6}, {0xd8, 0xf6}, {0xf8, 0x2ff}, {0x370, 0x37d},
	{0x37f, 0x1fff}, {0x200c, 0x200d}, {0x2070, 0x218f}, {0x2c00, 0x2fef}, {0x3001, 0xd7ff}, {0xf900, 0xfdcf},
	{0xfdf0, 0xfffd}, {0x10000, 0xeffff},
}

func isNameStart(char rune) bool {
	for i := range nameStarts {
		if nameStarts[i].first <= char && char <= nameStarts[i].last {
			return true
		}
	}
	return false
}

func continuesName(char rune) bool {
	isMark := 0x300 <= char && char <= 0x36f || char == 0xb7 || char == 0x203f || char == 0x2040
	return '0' <= char && char <= '9' || char == '-' || char == '.' || isMark
}
