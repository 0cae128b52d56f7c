// Package base64 reads Base64 and Base64url: among prose and code, in PEM blocks, and in links to other decoders.
// Unlike encoding/base64, it goes on after damage, and keeps the later bytes in their places where it can.
package base64

import (
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/paste/chars"
	"github.com/berlens/berlens/decoder/internal/paste/reading"
)

// groupSize is how many characters make three bytes.
const groupSize = 4

// A Decoder decodes a word at a time into the open part of its reading.
type Decoder struct {
	reading.Reading
	group group
	// The widths of the last two words, and where the last ends, show a line that lost or gained a character.
	width, widthBefore, wordEnd int
}

// NewDecoder returns a decoder for a form that knows which of its words are Base64.
func NewDecoder(kind string, src *reading.Source) *Decoder {
	return &Decoder{Reading: src.NewReading(kind)}
}

// A group holds the characters since the last multiple of four.
type group struct {
	bits uint32
	size int
}

// appendSextet adds six bits, and appends the byte that they complete, if any.
func (g *group) appendSextet(data []byte, value uint32) []byte {
	g.bits = g.bits<<6 | value
	g.size++
	if g.size > 1 {
		data = append(data, byte(g.bits>>g.spareBits()))
	}
	g.size %= groupSize
	return data
}

// spareBits returns how many of the bits belong to no byte yet.
func (g *group) spareBits() int { return 6 * g.size % 8 }

// mayEnd reports whether an encoder could have stopped here: it fills the last character with zero bits.
func (g *group) mayEnd() bool {
	mask := uint32(1)<<g.spareBits() - 1
	return g.size != 1 && g.bits&mask == 0
}

func sextet(c byte) uint32 {
	switch {
	case c >= 'a':
		return uint32(c-'a') + 26
	case c == '_' || c == '/':
		return 63
	case c >= 'A':
		return uint32(c - 'A')
	case c >= '0':
		return uint32(c-'0') + 52
	}
	return 62
}

func (d *Decoder) put(value uint32) { d.Data = d.group.appendSextet(d.Data, value) }

// Add decodes a word, which starts at d.Text[at].
func (d *Decoder) Add(at int, word string) {
	lastLineIsOff := len(word) == d.widthBefore && len(word)%groupSize == 0 && d.width%groupSize != 0
	if lastLineIsOff && d.group.size != 0 {
		d.realign(len(word))
	}
	d.widthBefore, d.width = d.width, len(word)
	d.Data = reading.WithRoom(d.Data, len(word))
	d.wordEnd = at + len(word)
	d.Last().End = d.wordEnd
	for i := 0; i < len(word); {
		if chars.Base64Digit.Has(word[i]) {
			d.put(sextet(word[i]))
			i++
		} else {
			i += d.addOther(at, word, i)
		}
	}
}

// addOther deals with word[i], which is no digit of Base64, and returns how many bytes it used.
func (d *Decoder) addOther(at int, word string, i int) (size int) {
	switch rest := word[i:]; {
	case rest[0] == '=':
		d.endGroup(at + i - 1)
	case chars.HasAnyPrefix(rest, `\n`, `\r`): // A line end inside a JSON string.
		return 2
	case rest == `\`, strings.HasPrefix(rest, `\/`): // It joins two lines, or escapes a slash.
	case rest[0] == '%' && chars.HasHexPair(rest, 1):
		if c := chars.HexByte(rest[1], rest[2]); chars.Base64Digit.Has(c) {
			d.put(sextet(c))
		}
		return 3
	case utf8.RuneStart(rest[0]):
		_, runeSize := utf8.DecodeRuneInString(rest)
		d.ReportWord(at+i, finding.InputBadCharacter, "%q is not a Base64 character", rest[:runeSize])
		if isWholeGroups(word) {
			d.put(0) // It took the place of one, so the bytes after it keep theirs.
		}
	}
	return 1
}

func isWholeGroups(word string) bool {
	const tooLongToCount = 1 << 10 // Counting for each wrong character would take quadratic time.
	if len(word) >= tooLongToCount {
		return len(word)%groupSize == 0
	}
	return utf8.RuneCountInString(word)%groupSize == 0
}

// realign makes up for the characters that the last line lost or gained, so that the next lines are read right.
func (d *Decoder) realign(usualWidth int) {
	d.ReportLazily(d.wordEnd-1, func() finding.Finding {
		return finding.InputOddDigits.New(
			"this line of Base64 has %d characters, and the lines around it %d", d.width, usualWidth)
	})
	if gained := d.width - usualWidth; gained > 0 && gained < groupSize {
		surplusBytes := d.group.size - 1
		d.Data = d.Data[:max(len(d.Data)-surplusBytes, d.Last().Start)]
		d.group.size = 0
	}
	for d.group.size != 0 {
		d.put(0)
	}
}

func (d *Decoder) endGroup(at int) {
	if d.group.size == 1 {
		d.Report(at, finding.InputOddDigits.New(
			"the Base64 ends with a lone character, which is less than a byte; it was left out"))
	}
	d.group.size = 0
}

// EndBlock says that the next word does not continue the last.
func (d *Decoder) EndBlock() {
	d.endGroup(d.wordEnd - 1)
	d.width, d.widthBefore = 0, 0
}

// addWords decodes all the words of d.Text[at:end].
func (d *Decoder) addWords(at, end int) {
	text := d.Text[:end]
	for at = chars.Space.Skip(text, at); at < end; {
		wordEnd := chars.Space.Find(text, at)
		d.Add(at, text[at:wordEnd])
		at = chars.Space.Skip(text, wordEnd)
	}
}
