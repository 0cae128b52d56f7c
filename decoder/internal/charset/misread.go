package charset

import (
	"strings"
	"unicode/utf8"
)

// FindMisreading returns the set that the UTF-8 text src was in before a conversion took it for
// ISO 8859-1, as in "Modáele" for MARC-8 or "Ðåêà" for Windows-1251. For correct text it returns nil.
func FindMisreading(src []byte) *Charset {
	if !looksMisread(src) {
		return nil
	}
	guess := Weigh(AsLatin1(src), Latin1)
	switch guess.Best {
	case MARC8, Windows1251, KOI8R, GB18030:
		if guess.Rival == nil {
			return guess.Best
		}
	}
	return nil
}

// looksMisread is a quick test that avoids detection for correct text. All of the text has to fit ISO 8859-1,
// and most letters beyond ASCII have to follow another, or be a diacritic of MARC-8 before a vowel.
func looksMisread(src []byte) bool {
	const lead = 0xc3 // The first byte of À to ÿ in UTF-8.
	odd, usual := 0, 0
	for i, b := range src {
		switch {
		case b < lead:
		case b > lead:
			return false
		case i >= 2 && src[i-2] == lead, isMarkBeforeVowel(src[i+1:]):
			odd++
		default:
			usual++
		}
	}
	return odd >= 4 && odd > usual
}

// isMarkBeforeVowel reports whether src starts with the second byte of á to è, and a vowel.
// MARC-8 has its commonest diacritics at the codes of those letters.
func isMarkBeforeVowel(src []byte) bool {
	return len(src) >= 2 && 0xa1 <= src[0] && src[0] <= 0xa8 && strings.IndexByte("aeiouAEIOU", src[1]) >= 0
}

// AsLatin1 undoes a conversion from ISO 8859-1 to UTF-8.
func AsLatin1(src []byte) []byte {
	original := make([]byte, 0, utf8.RuneCount(src))
	for _, char := range string(src) {
		original = append(original, byte(char))
	}
	return original
}

// HasTraceOfGarbling is a quick test of whether [Ungarble] is worth its time on UTF-8 text that
// [FindDoubleEncoding] and [FindMisreading] have passed.
func HasTraceOfGarbling(src []byte) bool {
	for at := 0; at < len(src); at++ {
		if src[at] < 0xc3 {
			continue
		}
		char, size := utf8.DecodeRune(src[at:])
		if at+size == len(src) {
			break
		}
		switch next := src[at+size]; char {
		case '√', '├', 'Ă': // The first byte of é and its like on a Mac, under DOS and in Central Europe.
			if next >= utf8.RuneSelf {
				return true
			}
		case 'â', 'ð', 'è': // The acute, the cedilla and the umlaut of MARC-8.
			if char == 'â' && next == 'e' || char == 'ð' && next == 'c' || char == 'è' && (next == 'o' || next == 'u') {
				return true
			}
		}
	}
	return false
}
