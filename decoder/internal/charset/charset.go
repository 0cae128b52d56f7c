// Package charset turns the bytes of library records and search terms into Unicode,
// and guesses the character set where nothing trustworthy declares it.
//
// No byte is ever dropped in decoding: one that has no meaning shows as \xNN.
package charset

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// A Charset is a character set with its encoding. There is one value for each, so pointers compare.
type Charset struct {
	name    string
	aliases string // Separated by spaces, and folded as Lookup folds a name.
	family  family
	escapes string // The ASCII characters that do not always stand for themselves.

	page         *charmap.Charmap // For codePage.
	multibyte    *multibyte       // For eastAsian.
	g1           byte             // For iso2022: the set that the upper half starts with.
	unit         int              // For wide: bytes in a code unit.
	littleEndian bool             // For wide.
}

// A family is a way of decoding.
type family uint8

const (
	utf8Family family = iota
	wide
	codePage
	eastAsian
	iso2022
	danish
)

// Name returns the usual name, which [Lookup] accepts.
func (c *Charset) Name() string { return c.name }

// Wide reports whether even an ASCII character takes several bytes, as in UTF-16.
func (c *Charset) Wide() bool { return c.family == wide }

// MaxBad is the maximum number of offsets of undecodable bytes that are returned.
const MaxBad = 100_000

// Decode returns src as valid UTF-8 in NFC, and the offsets of the bytes that have
// no meaning. Each of those is \xNN in the text. A nil Charset guesses, with [Detect].
func (c *Charset) Decode(src []byte) (text string, bad []int) {
	if c == nil {
		c = Detect(src)
	}
	if c.IsLiteral(src) {
		return string(src), nil
	}
	decoded, bad := c.AppendRaw(make([]byte, 0, 2*len(src)), src)
	return string(norm.NFC.Bytes(decoded)), bad
}

// AppendRaw is [Charset.Decode] without the normalisation, appending to dst.
func (c *Charset) AppendRaw(dst, src []byte) (text []byte, bad []int) {
	if c.IsLiteral(src) {
		return append(dst, src...), nil
	}
	out := output{text: dst}
	switch c.family {
	case utf8Family:
		out.decodeUTF8(src)
	case wide:
		out.decodeWide(src, c.unit, c.littleEndian)
	case codePage:
		out.decodePage(src, c.page)
	case eastAsian:
		out.decodeMultibyte(src, c.multibyte)
	case iso2022:
		out.decodeISO2022(src, [2]byte{lowerHalf: setASCII, upperHalf: c.g1}, c.g1)
	case danish:
		out.decodeDanMARC(src)
	}
	out.releaseMarks()
	return out.text, out.bad
}

// IsLiteral reports whether src is ASCII that means the same in c.
func (c *Charset) IsLiteral(src []byte) bool {
	if c.Wide() || !IsASCII(src) {
		return false
	}
	for i := range len(c.escapes) {
		if bytes.IndexByte(src, c.escapes[i]) >= 0 {
			return false
		}
	}
	return true
}

// AppendByteEscape appends the \xNN form in which a byte shows when it cannot be a character.
func AppendByteEscape(dst []byte, b byte) []byte {
	const digits = "0123456789ABCDEF"
	return append(dst, '\\', 'x', digits[b>>4], digits[b&15])
}

// An output collects decoded text.
type output struct {
	text  []byte
	bad   []int
	marks [8]rune // Diacritics that wait for their letter.
	held  int     // How many of marks are in use.
}

// put writes a character, and then the diacritics that came before it.
func (o *output) put(char rune) {
	o.text = utf8.AppendRune(o.text, char)
	for _, mark := range o.marks[:o.held] {
		o.text = utf8.AppendRune(o.text, mark)
	}
	o.held = 0
}

func (o *output) putGlyph(g glyph) {
	if !g.mark {
		o.put(g.char)
		return
	}
	if o.held == len(o.marks) {
		o.releaseMarks()
	}
	o.marks[o.held] = g.char
	o.held++
}

// releaseMarks puts diacritics that have no letter on a no-break space, so that they do not join the letter
// before them.
func (o *output) releaseMarks() {
	if o.held > 0 {
		o.put('\u00a0')
	}
}

// reject shows the n bytes at src[at:] as undecodable.
func (o *output) reject(src []byte, at, n int) {
	o.releaseMarks()
	for i := at; i < at+n; i++ {
		o.text = AppendByteEscape(o.text, src[i])
		if len(o.bad) < MaxBad {
			o.bad = append(o.bad, i)
		}
	}
}

func (o *output) decodePage(src []byte, page *charmap.Charmap) {
	for i, b := range src {
		if char := page.DecodeByte(b); char != utf8.RuneError {
			o.text = utf8.AppendRune(o.text, char)
		} else {
			o.reject(src, i, 1)
		}
	}
}
