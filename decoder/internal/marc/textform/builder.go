// Package textform makes MARC records of the forms in which they are written as text.
// It checks nothing: package marc reads the records that it makes, like any other.
package textform

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/marc"
)

const (
	recordTerminator = 0x1d
	fieldTerminator  = 0x1e
	delimiter        = 0x1f

	leaderSize     = 24
	tagSize        = 3
	maxFieldLength = 9_999
	maxLength      = 99_999

	// MaxSize bounds the bytes that are kept of one record.
	MaxSize = 2 << 20
)

// A Builder collects the fields of one record. Its zero value is empty and ready for use.
type Builder struct {
	leader string
	fields []field
	body   []byte // The fields one after the other, as in ISO 2709 but without terminators.
	full   bool
	// The lines of the text on which the next field starts and the text to come ends, and that of the leader.
	line, lastLine, leaderLine int
}

type field struct {
	tag            [tagSize]byte
	start          int // In Builder.body.
	line, lastLine int
}

// Reset empties b for the next record.
func (b *Builder) Reset() { *b = Builder{fields: b.fields[:0], body: b.body[:0]} }

// At says which lines the text to come is on.
func (b *Builder) At(first, last int) { b.line, b.lastLine = first, last }

// IsEmpty reports whether b has neither a leader nor a field.
func (b *Builder) IsEmpty() bool { return b.leader == "" && len(b.fields) == 0 }

// Fields returns how many fields b has.
func (b *Builder) Fields() int { return len(b.fields) }

// IsFull reports whether text was left out because the record reached [MaxSize].
func (b *Builder) IsFull() bool { return b.full }

// hasRoom reports whether size more bytes may be kept. After the first refusal nothing is.
func (b *Builder) hasRoom(size int) bool {
	const entrySize = 16
	if len(b.body)+len(b.fields)*entrySize+size > MaxSize {
		b.full = true
	}
	return !b.full
}

// addField starts a field with its indicators, or with all the text of a control field. The tag has three bytes.
func (b *Builder) addField(tag, text string) {
	if b.hasRoom(len(text)) {
		b.fields = append(b.fields, field{[tagSize]byte{tag[0], tag[1], tag[2]}, len(b.body), b.line, b.line})
		b.addText(text)
	}
}

// addSubfield adds to the last field.
func (b *Builder) addSubfield(code, text string) {
	if b.hasRoom(1 + len(code) + len(text)) {
		b.body = append(b.body, delimiter)
		b.addText(code)
		b.addText(text)
	}
}

// addText adds to the last field. A terminator in the text would end the field, so it becomes a blank.
func (b *Builder) addText(text string) {
	if !b.hasRoom(len(text)) {
		return
	}
	start := len(b.body)
	b.body = append(b.body, text...)
	if last := len(b.fields) - 1; last >= 0 {
		b.fields[last].lastLine = b.lastLine
	}
	for i, c := range b.body[start:] {
		if c == fieldTerminator || c == recordTerminator {
			b.body[start+i] = ' '
		}
	}
}

func (b *Builder) text(i int) []byte {
	if i+1 < len(b.fields) {
		return b.body[b.fields[i].start:b.fields[i+1].start]
	}
	return b.body[b.fields[i].start:]
}

// fits reports whether the usual directory of ISO 2709 can describe the record.
func (b *Builder) fits() bool {
	const entrySize = 12
	for i := range b.fields {
		if len(b.text(i)) >= maxFieldLength {
			return false
		}
	}
	return leaderSize+len(b.fields)*(entrySize+1)+len(b.body)+2 <= maxLength
}

// Bytes returns the record in ISO 2709, in memory of its own. The lengths and the entry map in its leader are
// computed; all else is as the text has it. A record without a leader gets one of fill characters.
func (b *Builder) Bytes() []byte {
	lengthDigits, startDigits := 4, 5
	if !b.fits() {
		lengthDigits, startDigits = 7, 7
	}
	base := leaderSize + len(b.fields)*(tagSize+lengthDigits+startDigits) + 1
	size := base + len(b.body) + len(b.fields) + 1
	leader := b.leader
	if leader == "" {
		leader = marc.UnknownLeader
	}

	out := appendDigits(make([]byte, 0, size), min(size, maxLength), 5)
	out = append(out, leader[5:10]...)
	out = append(out, counts(leader)...)
	out = appendDigits(out, min(base, maxLength), 5)
	out = append(out, leader[17:20]...)
	out = appendDigits(out, lengthDigits*10+startDigits, 2)
	if c := leader[22]; isDigit(c) {
		out = append(out, '0', leader[23])
	} else {
		out = append(out, c, leader[23])
	}
	for i, f := range b.fields {
		out = append(out, f.tag[:]...)
		out = appendDigits(out, len(b.text(i))+1, lengthDigits)
		out = appendDigits(out, f.start+i, startDigits)
	}
	out = append(out, fieldTerminator)
	for i := range b.fields {
		out = append(append(out, b.text(i)...), fieldTerminator)
	}
	return append(out, recordTerminator)
}

// Marks returns the lines of the leader and the fields, for a record of a size that [Builder.Bytes] returned.
func (b *Builder) Marks(size int) []encode.LineMark {
	base := size - len(b.body) - len(b.fields) - 1
	marks := make([]encode.LineMark, 0, 2+len(b.fields))
	if b.leaderLine > 0 {
		marks = append(marks, encode.LineMark{Line: b.leaderLine})
	}
	if count := len(b.fields); count > 0 { // The directory is made from them all.
		first, last := b.fields[0].line, max(b.fields[count-1].line, b.fields[count-1].lastLine)
		first = min(first, cmp.Or(b.leaderLine, first))
		marks = append(marks, encode.LineMark{Offset: leaderSize, Line: first, LastLine: last})
	}
	for i, f := range b.fields {
		marks = append(marks, encode.LineMark{Offset: base + f.start + i, Line: f.line, LastLine: f.lastLine})
	}
	return marks
}

// setLeader takes a leader of any size, and reports whether its codes were in their places.
// Blanks at its end may be missing.
func (b *Builder) setLeader(text string) (isAligned bool) {
	b.leaderLine = b.line
	text = strings.TrimRight(text, " ")
	isAligned = len(text) == leaderSize || len(text) < leaderSize && strings.HasPrefix(text[min(20, len(text)):], "45")
	switch {
	case isAligned:
		b.leader = (text + "  ")[:leaderSize]
	case text != "":
		leader := marc.AlignLeader([]byte(text))
		b.leader = string(leader[:])
	}
	b.leader = strings.ReplaceAll(strings.ReplaceAll(b.leader, "\x1d", "?"), "\x1e", "?")
	return isAligned
}

// indicatorCount returns how many indicators the leader gives each data field.
func (b *Builder) indicatorCount() int {
	if b.leader == "" {
		return 2
	}
	return int(counts(b.leader)[0] - '0')
}

// counts returns leader/10-11. They are lengths too, which a text may leave blank.
func counts(leader string) string {
	if !isDigit(leader[10]) || !isDigit(leader[11]) || leader[10:12] == "00" {
		return "22"
	}
	return leader[10:12]
}

// appendDigits writes the last digits of a number that is too large.
func appendDigits(dst []byte, n, width int) []byte {
	const lead = 1_000_000_000
	var buffer [10]byte
	digits := strconv.AppendInt(buffer[:0], int64(lead+n), 10)
	return append(dst, digits[len(digits)-width:]...)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isAlphanumeric(c byte) bool { return isDigit(c) || isLetter(c) }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return s != ""
}

// isTag reports whether s is three letters or digits.
func isTag(s string) bool {
	return len(s) == tagSize && isAlphanumeric(s[0]) && isAlphanumeric(s[1]) && isAlphanumeric(s[2])
}

func isControlTag(tag string) bool { return tag[:2] == "00" }
