// Package quote keeps text from the input harmless where it is shown.
package quote

import (
	"encoding/hex"
	"strings"
	"unicode"
	"unicode/utf8"
)

const hexDigits = "0123456789abcdef"

// AppendHex appends bytes as lower-case hex.
func AppendHex(dst, src []byte) []byte {
	return hex.AppendEncode(dst, src)
}

// These tables have the bytes that stand for themselves. Much of the time of any output goes on passing over them.
var (
	plainInLine = printableBut("")
	plainInJSON = printableBut(`"\`)
)

func printableBut(excluded string) (table [256]bool) {
	for b := ' '; b <= '~'; b++ {
		table[b] = !strings.ContainsRune(excluded, b)
	}
	return table
}

// skip returns the offset of the first byte from at on that is not in the table, or else the length of text.
func skip[T string | []byte](text T, at int, table *[256]bool) int {
	for uint(at) < uint(len(text)) && table[text[at]] { // Unsigned, it needs no second check of the bounds.
		at++
	}
	return at
}

// AppendJSON appends text as a JSON string. Bytes that are not UTF-8 become U+FFFD.
// Characters that could control a terminal are escaped, since JSON is printed there too.
func AppendJSON[T string | []byte](dst []byte, text T) []byte {
	dst = append(dst, '"')
	dst = AppendJSONPart(dst, text)
	return append(dst, '"')
}

// AppendJSONPart is AppendJSON without the quotation marks.
func AppendJSONPart[T string | []byte](dst []byte, text T) []byte {
	for at := 0; at < len(text); {
		start := at
		at = skip(text, at, &plainInJSON)
		dst = append(dst, text[start:at]...)
		if at == len(text) {
			break
		}
		r, size := utf8.DecodeRuneInString(string(text[at:min(at+utf8.UTFMax, len(text))]))
		at += size
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r == '\n':
			dst = append(dst, '\\', 'n')
		case isUnsafe(r):
			dst = appendEscape(dst, r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// AppendLine appends text so that it stays on one line and cannot control a terminal.
func AppendLine[T string | []byte](dst []byte, text T) []byte {
	for at := 0; at < len(text); {
		start := at
		at = skip(text, at, &plainInLine)
		dst = append(dst, text[start:at]...)
		if at == len(text) {
			break
		}
		r, size := utf8.DecodeRuneInString(string(text[at:min(at+utf8.UTFMax, len(text))]))
		switch {
		case r == '\n':
			dst = append(dst, `\n`...)
		case r == '\r':
			dst = append(dst, `\r`...)
		case r == '\t':
			dst = append(dst, `\t`...)
		case r < utf8.RuneSelf || r == utf8.RuneError && size == 1:
			dst = append(dst, '\\', 'x', hexDigits[text[at]>>4], hexDigits[text[at]&15])
		case isUnsafe(r):
			dst = appendEscape(dst, r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
		at += size
	}
	return dst
}

// Line returns what [AppendLine] appends.
func Line(text string) string { return string(AppendLine(nil, text)) }

// isUnsafe reports whether r is a control, a line separator, or overrides the direction of the text after it.
func isUnsafe(r rune) bool {
	separatorOrOverride := r >= 0x2028 && r <= 0x202e
	isolate := r >= 0x2066 && r <= 0x2069
	return unicode.IsControl(r) || separatorOrOverride || isolate
}

func appendEscape(dst []byte, r rune) []byte {
	return append(dst, '\\', 'u', hexDigits[r>>12&15], hexDigits[r>>8&15], hexDigits[r>>4&15], hexDigits[r&15])
}

// Shorten cuts UTF-8 text to at most maxSize bytes, and marks the cut with an ellipsis.
func Shorten[T string | []byte](text T, maxSize int) string {
	if len(text) <= maxSize {
		return string(text)
	}
	for maxSize > 0 && !utf8.RuneStart(text[maxSize]) {
		maxSize--
	}
	return string(text[:maxSize]) + "…"
}

// ShortPath cuts the middle out of a very long path, whose two ends say the most.
func ShortPath(path string) string {
	const maxSize = 240
	if len(path) <= maxSize {
		return path
	}
	head, tail := path[:maxSize/2], path[len(path)-maxSize/2:]
	return strings.ToValidUTF8(head+"…"+tail, "")
}
