package render

import (
	"iter"
	"strconv"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/quote"
)

// JSON builds JSON text by appending. It places the commas itself.
type JSON struct {
	B   []byte
	out *output // If not nil, B is its buffer, and is flushed to it when full.
}

// flushIfFull keeps the last byte, by which Next tells whether a comma is due.
func (j *JSON) flushIfFull() {
	if j.out != nil && len(j.B) >= bufferSize {
		last := j.B[len(j.B)-1]
		j.out.b = j.B[:len(j.B)-1]
		j.out.Flush()
		j.B = append(j.out.b, last)
	}
}

// splitText yields text in pieces of whole characters, so that no long value is ever escaped at once.
func splitText(text []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for len(text) > 0 {
			size := pieceSize(text)
			if !yield(text[:size]) {
				return
			}
			text = text[size:]
		}
	}
}

// pieceSize returns how much of text fits a buffer without cutting a character in two.
func pieceSize(text []byte) int {
	if len(text) <= bufferSize {
		return len(text)
	}
	const minSize = bufferSize - (utf8.UTFMax - 1) // Invalid UTF-8 may have no start to go back to.
	size := bufferSize
	for size > minSize && !utf8.RuneStart(text[size]) {
		size--
	}
	return size
}

// longString appends a string that may be as long as a message.
func (j *JSON) longString(text []byte, escape func(dst, src []byte) []byte) *JSON {
	j.Raw(`"`)
	if len(text) <= bufferSize {
		j.B = escape(j.B, text)
		return j.Raw(`"`)
	}
	for piece := range splitText(text) {
		j.B = escape(j.B, piece)
		j.flushIfFull()
	}
	return j.Raw(`"`)
}

// Bytes appends UTF-8 as a string.
func (j *JSON) Bytes(text []byte) *JSON { return j.longString(text, quote.AppendJSONPart[[]byte]) }

// Next starts an item of an array, with a comma unless it is the first.
func (j *JSON) Next() *JSON {
	if n := len(j.B); n > 0 && j.B[n-1] != '{' && j.B[n-1] != '[' && j.B[n-1] != ':' {
		j.B = append(j.B, ',')
	}
	return j
}

// Key starts a member of an object. The key needs no escaping.
func (j *JSON) Key(key string) *JSON {
	j.Next()
	b := append(j.B, '"')
	b = append(b, key...)
	j.B = append(b, '"', ':')
	return j
}

// Raw appends JSON text.
func (j *JSON) Raw(text string) *JSON {
	j.B = append(j.B, text...)
	return j
}

// String appends a string.
func (j *JSON) String(text string) *JSON {
	j.B = quote.AppendJSON(j.B, text)
	return j
}

// Number appends an integer.
func (j *JSON) Number(n int64) *JSON {
	j.B = appendNumber(j.B, n)
	return j
}

// appendNumber is faster than strconv for the small numbers that every node has.
func appendNumber(dst []byte, n int64) []byte {
	const zero = '0'
	switch u := uint64(n); {
	case u < 10:
		return append(dst, zero+byte(u))
	case u < 100:
		return append(dst, zero+byte(u/10), zero+byte(u%10))
	case u < 1000:
		return append(dst, zero+byte(u/100), zero+byte(u/10%10), zero+byte(u%10))
	case u < 10_000:
		return append(dst, zero+byte(u/1000), zero+byte(u/100%10), zero+byte(u/10%10), zero+byte(u%10))
	}
	return strconv.AppendInt(dst, n, 10)
}

// Hex appends bytes as a string of hex digits.
func (j *JSON) Hex(data []byte) *JSON { return j.longString(data, quote.AppendHex) }

// Text appends a member unless its text is empty.
func (j *JSON) Text(key, text string) *JSON {
	if text != "" {
		j.Key(key).String(text)
	}
	return j
}

// Int appends a member.
func (j *JSON) Int(key string, n int) *JSON { return j.Key(key).Number(int64(n)) }

// IntFrom appends a member unless it is below minimum.
func (j *JSON) IntFrom(minimum int, key string, n int) *JSON {
	if n >= minimum {
		j.Int(key, n)
	}
	return j
}

// Bool appends a member.
func (j *JSON) Bool(key string, value bool) *JSON { return j.Key(key).Raw(strconv.FormatBool(value)) }

// Flag appends a member if it is true.
func (j *JSON) Flag(key string, value bool) *JSON {
	if value {
		j.Bool(key, true)
	}
	return j
}

// Strings appends an array of strings.
func (j *JSON) Strings(texts []string) *JSON {
	j.Raw("[")
	for _, text := range texts {
		j.Next().String(text)
	}
	return j.Raw("]")
}
