// Package english puts numbers and lists into words.
package english

import (
	"strconv"
	"strings"
)

// Count returns a number with its noun, as in "1 hit" and "23 hits".
func Count[N int | int64](n N, noun string) string {
	return string(AppendCount(make([]byte, 0, 64), int64(n), noun))
}

// CountAs is [Count] for words whose plural is irregular, as in "1 entry" and "2 entries".
func CountAs[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.FormatInt(int64(n), 10) + " " + many
}

// AppendCount appends what [Count] returns.
func AppendCount(dst []byte, n int64, noun string) []byte {
	dst = append(strconv.AppendInt(dst, n, 10), ' ')
	dst = append(dst, noun...)
	if n != 1 {
		dst = append(dst, 's')
	}
	return dst
}

// Grouped puts commas into the number that a text starts with, as in "3,000 records".
func Grouped(text string) string {
	digits := len(text) - len(strings.TrimLeft(text, "0123456789"))
	for at := digits - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
