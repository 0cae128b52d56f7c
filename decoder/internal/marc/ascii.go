package marc

import "github.com/berlens/berlens/decoder/internal/markup"

// In UTF-8, a C1 control is c1LeadByte and then a byte below c1End.
const c1LeadByte, c1End = 0xc2, 0xa0

// number returns the value of up to nine digits, or -1 if there are none or anything else.
func number(digits []byte) int {
	if len(digits) == 0 {
		return -1
	}
	n := 0
	for _, b := range digits {
		if !isDigit(b) {
			return -1
		}
		n = n*10 + int(b-'0')
	}
	return n
}

// digit returns the character for a number from 0 to 9.
func digit(n int) byte { return byte('0' + n) }

func allDigits(text []byte) bool {
	for _, b := range text {
		if !isDigit(b) {
			return false
		}
	}
	return true
}

func isPrintable(text []byte) bool {
	for _, b := range text {
		if !isPrintableByte(b) {
			return false
		}
	}
	return true
}

// isPlainText reports whether text stands for itself in XML, and in every character set of single bytes.
func isPlainText(text []byte) bool { return countLeading(text, &plainBytes) == len(text) }

var plainBytes = printableExcept("&<>\"@^_`") // The last four are escapes in danMARC.

func printableExcept(exceptions string) (set [256]bool) {
	for b := ' '; b <= '~'; b++ {
		set[b] = true
	}
	for _, b := range []byte(exceptions) {
		set[b] = false
	}
	return set
}

// countLeading returns how many bytes at the start of text are in a set.
func countLeading(text []byte, set *[256]bool) int {
	for i, b := range text {
		if !set[b] {
			return i
		}
	}
	return len(text)
}

func countUnprintable(text []byte) (n int) {
	for _, b := range text {
		if !isPrintableByte(b) {
			n++
		}
	}
	return n
}

func isTag(tag []byte) bool {
	return len(tag) == tagSize && isAlphanumeric(tag[0]) && isAlphanumeric(tag[1]) && isAlphanumeric(tag[2])
}

func isBlank(text []byte) bool {
	for _, b := range text {
		if !markup.IsSpace(b) {
			return false
		}
	}
	return true
}

func hasPrefix(data []byte, prefix string) bool {
	return len(data) >= len(prefix) && string(data[:len(prefix)]) == prefix
}

func isDigit(b byte) bool         { return '0' <= b && b <= '9' }
func isSmallLetter(b byte) bool   { return 'a' <= b && b <= 'z' }
func isAlphanumeric(b byte) bool  { return isDigit(b) || isSmallLetter(b|0x20) }
func isPrintableByte(b byte) bool { return ' ' <= b && b <= '~' }

// isControl reports whether b is a control character that XML cannot hold.
func isControl(b byte) bool { return b < ' ' && !markup.IsSpace(b) }

func isControlRune(char rune) bool { return char < ' ' && isControl(byte(char)) }
