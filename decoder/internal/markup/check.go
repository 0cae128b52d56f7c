package markup

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"
)

// Limits of a [Checker]. Past one it gives a [TooBig] fault, and checks no further.
const (
	MaxDepth      = 256 // Elements open at once, as in libxml2.
	MaxAttributes = 256 // In one tag.
	MaxPrefixes   = 256 // In scope at once.
)

// A Checker finds what makes a parser refuse a document: the constraints of XML 1.0 on being well formed, and
// those of Namespaces in XML on names and prefixes. Of a DTD it reads only which entities there are.
//
// It takes the document in pieces, so that a file need not be held, and a record sees the prefixes of the
// elements around it. It allocates nothing for a sound document once its buffers have grown.
type Checker struct {
	options Options
	data    []byte // The piece at hand.
	start   place  // Of the piece.
	faults  []Fault

	// Most pieces have neither, and their texts and values need no search.
	hasAmpersand, hasCDATAClose bool

	names      []byte // Of the open elements and their prefixes, end to end.
	open       []openElement
	prefixes   []Span // In names.
	attributes []Name // Of the tag at hand.
	undeclared []string

	encoding       encoding
	doctype        doctype
	hasDeclaration bool
	hasRoot        bool
	damaged        bool // The nesting is in doubt, so what follows from it is not reported.
	stopped        bool
}

// Options holds what is known about a document from outside it.
type Options struct {
	// AnyEncoding says that the text was converted, or that something else states its character set.
	AnyEncoding bool
	// AnyPrefix says that the declarations of prefixes may have been left behind.
	AnyPrefix bool
}

type openElement struct {
	name     Span // In Checker.names.
	prefixes int  // How many were in scope before it.
}

// A place counts from 0.
type place struct{ offset, line, column int }

func (p place) after(text []byte) place {
	p.offset += len(text)
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		p.line += bytes.Count(text, []byte("\n"))
		p.column, text = 0, text[last+1:]
	}
	p.column += utf8.RuneCount(text)
	return p
}

// Reset starts a new document.
func (c *Checker) Reset(o Options) {
	*c = Checker{
		options: o, faults: c.faults[:0],
		names: c.names[:0], open: c.open[:0], prefixes: c.prefixes[:0], attributes: c.attributes,
	}
}

// Check returns the faults of a whole document, as [Checker.Next] does.
func (c *Checker) Check(document []byte, o Options) []Fault {
	c.Reset(o)
	return c.Next(document, true)
}

// Next checks the next piece of the document, which must end where a token does unless it is the last.
// It returns the piece's first fault of each kind, valid until the next call.
func (c *Checker) Next(piece []byte, isLast bool) []Fault {
	c.data, c.faults = piece, c.faults[:0]
	c.hasAmpersand = bytes.IndexByte(piece, '&') >= 0
	c.hasCDATAClose = bytes.Contains(piece, []byte(cdataClose))
	at := 0
	if c.start.offset == 0 && hasPrefix(piece, byteOrderMark) {
		at = len(byteOrderMark)
	}
	for at < len(piece) && !c.stopped {
		at = c.checkNext(at)
	}
	if !c.stopped {
		c.checkCharacters()
	}
	if isLast && !c.stopped && !c.damaged {
		c.checkEnd()
	}
	if !isLast {
		c.start = c.start.after(piece)
	}
	c.data = nil // A Checker that is kept must not keep the document.
	return c.faults
}

// Stop makes the Checker ignore what follows.
func (c *Checker) Stop() { c.stopped = true }

const byteOrderMark = "\xef\xbb\xbf"

// checkNext checks the token at an offset, and returns its end. Text and the end tag that is due need no scan.
func (c *Checker) checkNext(at int) (end int) {
	if c.data[at] != '<' {
		end = textEnd(c.data, at)
		c.checkText(Span{at, end})
		return end
	}
	if size := c.dueEndTag(c.data[at:]); size > 0 {
		c.closeTo(len(c.open) - 1)
		return at + size
	}
	t := Scan(c.data, at)
	c.checkMarkup(&t)
	return t.End
}

func (c *Checker) checkMarkup(t *Token) {
	switch t.Kind {
	case StartTag, EmptyTag:
		c.checkStartTag(t)
	case EndTag:
		c.checkEndTag(*t)
	case CDATA:
		if len(c.open) == 0 {
			c.checkOutside(t.Span)
		}
	case Comment:
		c.checkComment(t.Span)
	case Instruction:
		c.checkInstruction(*t)
	case Declaration:
		c.checkDoctype(t.Span)
	case Stray:
		c.report(Unescaped, c.toLineEnd(t.Start), "a < starts no tag, or one that lacks a quote or its >: %s")
		c.damaged = true
	case Truncated:
		c.report(Unfinished, c.toLineEnd(t.Start), "nothing ends the markup that starts with %s")
		c.damaged = true
	}
}

func (c *Checker) checkText(s Span) {
	if len(c.open) == 0 {
		c.checkOutside(s)
		return
	}
	c.checkReferences(s)
	if !c.hasCDATAClose {
		return
	}
	if at := bytes.Index(s.In(c.data), []byte(cdataClose)); at >= 0 {
		at += s.Start
		c.report(Malformed, Span{at, at + len(cdataClose)}, "%s stands in text, with no CDATA to end")
	}
}

func (c *Checker) checkOutside(s Span) {
	s.Start = skipSpace(c.data[:s.End], s.Start)
	switch {
	case s.Size() == 0, c.damaged:
	case c.hasRoot:
		c.report(TextOutside, s, "text stands after the end of the outermost element: %s")
	default:
		c.report(TextOutside, s, "text stands before the first element: %s")
	}
}

func (c *Checker) checkReferences(s Span) {
	for c.hasAmpersand {
		skipped := bytes.IndexByte(s.In(c.data), '&')
		if skipped < 0 {
			return
		}
		s.Start += skipped
		c.checkReference(s)
		s.Start++
	}
}

// checkReference checks the & that starts s.
func (c *Checker) checkReference(s Span) {
	char, size := ReadReference(s.In(c.data))
	if size > 0 && isChar(char) {
		return
	}
	name, ok := ReferenceName(s.In(c.data))
	whole := Span{s.Start, s.Start + len(name) + len("&;")}
	switch {
	case ok && hasPrefix(name, "#"):
		c.report(BadCharacter, whole, "%s stands for no character that XML allows")
	case !ok || !isName(name):
		c.report(Unescaped, s, "an & is not written as &amp;: %s")
	case !c.doctype.mayDeclare(name):
		c.report(Unescaped, whole, "the entity %s is not declared; XML itself has only amp, lt, gt, quot and apos")
	}
}

func (c *Checker) checkComment(s Span) {
	contents := Span{s.Start + len("<!--"), s.End - len("->")} // With one hyphen of the end, since ---> is wrong too.
	if contents.Size() < 1 || bytes.Contains(contents.In(c.data), []byte("--")) {
		c.report(Malformed, s, "a comment has two hyphens inside it, or no proper end: %s")
	}
}

func (c *Checker) checkEnd() {
	end := Span{len(c.data), len(c.data)}
	switch {
	case len(c.open) > 0:
		c.reportText(Unfinished, end, "the text ends before the end tag of "+excerpt(c.innermost()))
	case !c.hasRoot:
		c.faults = slices.DeleteFunc(c.faults, func(f Fault) bool { return f.Kind == TextOutside })
		c.reportText(Unfinished, Span{}, "it has no element")
	}
}

func (c *Checker) has(kind FaultKind) bool {
	return slices.ContainsFunc(c.faults, func(f Fault) bool { return f.Kind == kind })
}

// report adds a fault whose text quotes the bytes concerned.
func (c *Checker) report(kind FaultKind, s Span, format string) {
	if !c.has(kind) {
		s.End = min(s.End, s.Start+maxExcerpt+1)
		c.reportText(kind, s, fmt.Sprintf(format, excerpt(s.In(c.data))))
	}
}

func (c *Checker) reportText(kind FaultKind, s Span, text string) {
	if c.has(kind) {
		return
	}
	p := c.start.after(c.data[:s.Start])
	c.faults = append(c.faults, Fault{
		Kind: kind, Text: text, Span: Span{p.offset, p.offset + s.Size()}, Line: p.line + 1, Column: p.column + 1,
	})
}

func (c *Checker) stop(s Span, limit int, what string) {
	c.reportText(TooBig, s, fmt.Sprintf("it has more than %d %s", limit, what))
	c.stopped = true
}

// toLineEnd returns as much of a line as a fault quotes.
func (c *Checker) toLineEnd(at int) Span {
	s := Span{at, min(len(c.data), at+maxExcerpt+1)}
	if size := bytes.IndexAny(s.In(c.data), "\r\n"); size > 0 {
		s.End = at + size
	}
	return s
}

const maxExcerpt = 40

func excerpt(text []byte) string {
	if len(text) <= maxExcerpt {
		return fmt.Sprintf("%q", bytes.TrimRight(text, " \t\r\n"))
	}
	end := maxExcerpt
	for end > maxExcerpt-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return fmt.Sprintf("%q…", text[:end])
}

func skipSpace(data []byte, at int) int {
	for at < len(data) && IsSpace(data[at]) {
		at++
	}
	return at
}
