package charset

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// substitutes are what converters write for a character that they cannot convert, as codes of ISO 8859-1.
var substitutes = [...]struct {
	code      rune
	languages string // Those in whose code pages it is a letter.
}{
	{0xfd, "cze slo tur aze ice fao tuk vie lit lav"}, // The low byte of U+FFFD.
	{0xbf, "pol mlt"}, // Oracle's ¿.
	{0xff, ""},
}

// FindSubstitute reports whether all accents of src have become one and the same code, and returns it.
// The text may have been converted from ISO 8859-1 to UTF-8 since. The language is a MARC code, or "".
// One occurrence is enough of the code that other records have lost their accents to.
func FindSubstitute(src []byte, language string, earlier Evidence) (code rune, ok bool) {
	code, ok = soleCode(src)
	for _, s := range substitutes {
		if !ok || s.code != code {
			continue
		}
		if utf8.Valid(src) {
			src = AsLatin1(src)
		}
		inWords, beforeVowels := countPlaces(src, byte(code))
		couldBeLetter := len(language) == 3 && strings.Contains(s.languages, language)
		// As a letter, 0xFD is the vowel ý or ı. As a lost diacritic of MARC-8, it comes before a vowel.
		likeDiacritic := code == 0xfd && beforeVowels >= 2 && 2*beforeVowels > inWords
		return code, code == earlier.Substitute || likeDiacritic || inWords >= 4 && !couldBeLetter
	}
	return 0, false
}

// soleCode returns the only character beyond ASCII in src. A byte that is not UTF-8 stands for itself.
func soleCode(src []byte) (code rune, ok bool) {
	for at := 0; at < len(src); at++ {
		if isASCIIByte(src[at]) {
			continue
		}
		char, size := utf8.DecodeRune(src[at:])
		if size == 1 {
			char = rune(src[at])
		}
		if code != 0 && char != code {
			return 0, false
		}
		code = char
		at += size - 1
	}
	return code, code != 0
}

// countPlaces counts how often a byte follows a letter, and how often it comes before a vowel.
func countPlaces(src []byte, b byte) (inWords, beforeVowels int) {
	for i := range src {
		if src[i] != b {
			continue
		}
		if i > 0 && isLetter(src[i-1]) {
			inWords++
		}
		if i+1 < len(src) && isVowel(rune(src[i+1])) {
			beforeVowels++
		}
	}
	return inWords, beforeVowels
}

func isVowel(char rune) bool { return strings.ContainsRune("aeiouAEIOU", char) }

// CountInnerQuestionMarks counts the words such as "Gen?eve" in ASCII text, leaving out web addresses.
func CountInnerQuestionMarks(src []byte) (count int) {
	for word := range bytes.FieldsSeq(src) {
		at := bytes.IndexByte(word, '?')
		if at < 1 || at == len(word)-1 || bytes.ContainsAny(word, "/=&") {
			continue
		}
		if next := word[at+1]; isLetter(word[at-1]) && 'a' <= next && next <= 'z' {
			count++
		}
	}
	return count
}

// CountLostWords counts the words that are three question marks or more and nothing else, and their marks.
func CountLostWords(src []byte) (words, marks int) {
	for word := range bytes.FieldsSeq(src) {
		word = bytes.Trim(word, `.,:;/()[]"`)
		if len(word) >= 3 && len(bytes.Trim(word, "?")) == 0 {
			words++
			marks += len(word)
		}
	}
	return words, marks
}
