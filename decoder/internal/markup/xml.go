package markup

import (
	"bytes"
	"unicode/utf8"
)

const (
	cdataOpen   = "<![CDATA["
	cdataClose  = "]]>"
	doctypeOpen = "<!DOCTYPE"
)

// Scan returns the XML token at data[at:]. At the end of data it is empty and [Truncated].
func Scan(data []byte, at int) (t Token) {
	// Text and tags fill in the result where it lies, since copying a Token costs as much as scanning one.
	t.Start = at
	switch rest := data[at:]; {
	case len(rest) > 0 && rest[0] != '<':
		t.Kind, t.End = Text, textEnd(data, at)
	case len(rest) < 2:
		t.Kind, t.End = Truncated, len(data)
	case rest[1] == '?' || rest[1] == '!':
		return scanOther(data, at)
	default:
		t.scanTag(data)
	}
	return t
}

func (t *Token) scanTag(data []byte) {
	_, nameStart := tagKind(data, t.Start)
	name := NameAt(data, nameStart)
	if name.Local().Size() == 0 && name.End < len(data) {
		t.Kind, t.End = Stray, t.Start+1
		return
	}
	t.Kind, t.End = endOfTag(data, t.Start, name.End)
	if t.Kind != Stray && t.Kind != Truncated {
		t.Name = name
	}
}

// scanOther returns the token that starts with <? or <!.
func scanOther(data []byte, at int) Token {
	switch rest := data[at:]; {
	case rest[1] == '?':
		return scanDelimited(data, at, "<?", "?>", Instruction)
	case hasPrefix(rest, "<!--"):
		return scanComment(data, at)
	case hasPrefix(rest, doctypeOpen):
		return scanDoctype(data, at)
	case hasPrefix(rest, cdataOpen):
		return scanDelimited(data, at, cdataOpen, cdataClose, CDATA)
	}
	return scanDelimited(data, at, "<!", ">", Declaration)
}

// scanComment takes <!--> for a whole comment, as HTML does, only if nothing else ends it.
func scanComment(data []byte, at int) Token {
	if t := scanDelimited(data, at, "<!--", "-->", Comment); t.Kind == Comment {
		return t
	}
	return scanDelimited(data, at, "<!", "-->", Comment)
}

// scanDoctype passes over literals, and over the internal subset with its comments.
// A DOCTYPE that lacks its end stops before the first tag.
func scanDoctype(data []byte, start int) Token {
	inSubset := false
	for at := start + len(doctypeOpen); at < len(data); at++ {
		switch b, rest := data[at], data[at:]; {
		case isQuote(b):
			at += 1 + bytes.IndexByte(rest[1:], b) // A quote that nothing closes is passed over alone.
		case b == '[' || b == ']':
			inSubset = b == '['
		case b == '>' && !inSubset:
			return Token{Span: Span{start, at + 1}, Kind: Declaration}
		case hasPrefix(rest, "<!--"), hasPrefix(rest, "<?"):
			at = Scan(data, at).End - 1
		case b == '<' && len(rest) > 1 && rest[1] != '!':
			return Token{Span: Span{start, at}, Kind: Declaration}
		}
	}
	return truncated(data, start)
}

// NextTag returns the first XML tag from an offset on, or else a [Truncated] token.
func NextTag(data []byte, at int) Token {
	for {
		t := Scan(data, textEnd(data, at))
		if t.IsTag() || t.Kind == Truncated {
			return t
		}
		at = t.End
	}
}

// FindEndTag returns the end tag of the element whose contents start at an offset, or else an empty span at the
// end of data. It counts only the tags that have the element's name, and scans no others.
func FindEndTag(data, name []byte, at int) (tag Span, found bool) {
	depth := 1
	for at = textEnd(data, at); at+len("<")+len(name) < len(data); at = textEnd(data, at) {
		nameStart := at + len("<")
		switch data[nameStart] {
		case '!', '?':
			at = Scan(data, at).End
			continue
		case '/':
			nameStart++
		}
		nameEnd := nameStart + len(name)
		if nameEnd == len(data) || isNameByte(data[nameEnd]) || !bytes.Equal(data[nameStart:nameEnd], name) {
			at++ // The rest of a tag holds no <, so it passes for text.
			continue
		}
		kind, end := endOfTag(data, at, nameEnd)
		switch kind {
		case StartTag:
			depth++
		case EndTag:
			depth--
		}
		if depth == 0 {
			return Span{at, end}, true
		}
		at = end
	}
	return Span{len(data), len(data)}, false
}

// BrokenTag takes a [Stray] < for a start tag that has lost a quote or its >, and so reaches to the next <.
func BrokenTag(data []byte, stray Token) Token {
	end := scanText(data, stray.End).End
	return Token{Span: Span{stray.Start, end}, Name: NameAt(data, stray.End), Kind: StartTag}
}

// SkipTags passes over text, and over the tags whose local name is not wanted, faster than [Scan] would.
// It stops at the start of any other token, or at the end of data.
func SkipTags(data []byte, at int, isWanted func(localName []byte) bool) int {
	for {
		at = textEnd(data, at)
		if at == len(data) {
			return at
		}
		_, nameStart := tagKind(data, at)
		name := NameAt(data, nameStart)
		if name.Size() == 0 || isWanted(name.Local().In(data)) {
			return at
		}
		at = name.End // The rest of a tag holds no <, so it passes for text.
	}
}

// endOfTag returns the kind and the end of the token that starts at data[at:] with a < and a name.
func endOfTag(data []byte, at, nameEnd int) (kind Kind, end int) {
	last := tagEnd(data, nameEnd)
	switch {
	case last == len(data):
		return Truncated, last
	case data[last] == '<':
		return Stray, at + 1
	case data[at+1] == '/':
		return EndTag, last + 1
	case data[last-1] == '/':
		return EmptyTag, last + 1
	}
	return StartTag, last + 1
}

// tagEnd returns the offset of the > that closes a tag, of a < that comes before it, or of the end of data.
// No value may hold a < (XML 1.0, 3.1), so a lost quote does not swallow the next tag.
func tagEnd(data []byte, at int) int {
	const noQuote = 0
	quote := byte(noQuote)
	for i, b := range data[at:] {
		if !tagMarks[b] {
			continue
		}
		switch {
		case b == '<', b == '>' && quote == noQuote:
			return at + i
		case quote == noQuote:
			quote = b
		case b == quote:
			quote = noQuote
		}
	}
	return len(data)
}

var tagMarks = [256]bool{'<': true, '>': true, '"': true, '\'': true}

// NameAt returns the XML name at data[start:], which may be empty.
func NameAt(data []byte, start int) Name {
	localStart, end := start, skipNamePart(data, start)
	for end < len(data) && data[end] == ':' {
		localStart, end = end+1, skipNamePart(data, end+1)
	}
	return Name{Span{start, end}, localStart}
}

func skipNamePart(data []byte, at int) int {
	for uint(at) < uint(len(data)) && namePartBytes[data[at]] { // Unsigned, it needs no second check of the bounds.
		at++
	}
	return at
}

// xmlAttribute returns the first attribute in tag[at:], and where to look for the next.
func xmlAttribute(tag []byte, at int) (a Attribute, next int, found bool) {
	for at < len(tag) && !isNameByte(tag[at]) {
		at++
	}
	if at == len(tag) {
		return Attribute{}, at, false
	}
	name := NameAt(tag, at)
	at = name.End
	hasEquals := false
	for at < len(tag) && (IsSpace(tag[at]) || tag[at] == '=') {
		hasEquals = hasEquals || tag[at] == '='
		at++
	}
	if at == len(tag) || !isQuote(tag[at]) {
		return Attribute{Name: name, Value: Span{at, at}}, at, true
	}
	value := Span{at + 1, len(tag)}
	if size := bytes.IndexByte(value.In(tag), tag[at]); size >= 0 {
		value.End = value.Start + size
	}
	return Attribute{Name: name, Value: value, HasValue: hasEquals}, value.End, true
}

// namePartBytes are those of a name, but for the colon. They include every byte beyond ASCII, since the
// character set is not known. It is a table because much of a scan's time goes on names.
var namePartBytes = func() (table [256]bool) {
	for b := range table {
		isLetter := 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z'
		isDigit := '0' <= b && b <= '9'
		table[b] = isLetter || isDigit || b == '-' || b == '_' || b == '.' || b >= utf8.RuneSelf
	}
	return table
}()

func isNameByte(b byte) bool { return namePartBytes[b] || b == ':' }

func isQuote(b byte) bool { return b == '"' || b == '\'' }

// IsSpace reports whether b is white space in XML.
func IsSpace(b byte) bool { return b == ' ' || b == '\n' || b == '\r' || b == '\t' }
