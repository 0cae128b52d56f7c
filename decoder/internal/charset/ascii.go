package charset

import (
	"encoding/binary"
	mathbits "math/bits"
	"unicode/utf8"
)

// These searches run over every byte of every record, so they take a word of eight bytes at a time.
const (
	wordSize = 8
	highBits = 0x8080808080808080
	spaces   = 0x2020202020202020
)

// IsASCII reports whether every byte of src is below 0x80.
func IsASCII(src []byte) bool {
	var seen uint64
	for ; len(src) >= 4*wordSize; src = src[4*wordSize:] {
		seen |= binary.LittleEndian.Uint64(src) | binary.LittleEndian.Uint64(src[wordSize:]) |
			binary.LittleEndian.Uint64(src[2*wordSize:]) | binary.LittleEndian.Uint64(src[3*wordSize:])
	}
	for ; len(src) >= wordSize; src = src[wordSize:] {
		seen |= binary.LittleEndian.Uint64(src)
	}
	for _, b := range src {
		seen |= uint64(b)
	}
	return seen&highBits == 0
}

// SkipPlainASCII returns the offset of the first byte from at on that is below the space or beyond ASCII,
// or else the length of src.
func SkipPlainASCII(src []byte, at int) int {
	for ; at+wordSize <= len(src); at += wordSize {
		word := binary.LittleEndian.Uint64(src[at : at+wordSize])
		// Taking a space from a smaller byte sets its high bit. The borrow only reaches later bytes.
		if found := (word | (word - spaces)) & highBits; found != 0 {
			return at + mathbits.TrailingZeros64(found)/8
		}
	}
	for at < len(src) && ' ' <= src[at] && src[at] < utf8.RuneSelf {
		at++
	}
	return at
}
