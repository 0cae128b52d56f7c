package session

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/marc"
)

// A needle finds text in any letter case, with or without accents.
type needle struct {
	text   []byte // Folded.
	octets []byte // The bytes that the text spells in hex, or nil.
	// mayBeLabel says that the text may lie in a name or a label that any record has.
	mayBeLabel bool

	skips     [256]int            // How far a match that ends in each byte lies on, at least (Horspool).
	counted   map[string]*counted // By their bytes.
	spellings []string            // Of the matches so far.
	folded    []byte
	scratch   []byte
}

const maxSpellings = 50

func newNeedle(text string) *needle {
	s := &needle{text: appendFolded(nil, norm.NFC.Bytes([]byte(text))), octets: hexOctets(text)}
	s.counted = map[string]*counted{}
	for c := range s.skips {
		s.skips[c] = len(s.text) - 1 - bytes.LastIndexByte(s.text[:max(len(s.text)-1, 0)], lower(byte(c)))
	}
	s.mayBeLabel = marc.MayLabel(string(s.text), s.isIn)
	return s
}

// hexOctets reads "bf 81", "BF81", "bf:81" or "0xbf, 0x81", or returns nil.
// One byte needs its 0x, since most messages hold any given byte, and "12" or "de" is more likely text.
func hexOctets(text string) (octets []byte) {
	marked := false
	isSeparator := func(char rune) bool { return unicode.IsSpace(char) || char == ',' || char == ':' || char == '\\' }
	for _, word := range strings.FieldsFunc(strings.ToLower(text), isSeparator) {
		digits := strings.TrimPrefix(strings.TrimPrefix(word, "0x"), "x")
		marked = marked || strings.HasPrefix(word, "0x") || strings.Contains(text, `\x`)
		if digits == "" || len(digits)%2 != 0 || digits != word && !marked {
			return nil
		}
		for ; digits != ""; digits = digits[2:] {
			octet, err := strconv.ParseUint(digits[:2], 16, 8)
			if err != nil {
				return nil
			}
			octets = append(octets, byte(octet))
		}
	}
	if len(octets) == 1 && !marked {
		return nil
	}
	return octets
}

// isIn searches text, which is in NFC. ASCII is searched where it is, and most of its bytes are skipped.
func (s *needle) isIn(text []byte) bool {
	if !charset.IsASCII(text) {
		s.folded = appendFolded(s.folded[:0], text)
		text = s.folded
	}
	for end := len(s.text); 0 < end && end <= len(text); end += s.skips[text[end-1]] {
		left := len(s.text)
		for at := end - 1; left > 0 && lower(text[at]) == s.text[left-1]; at-- {
			left--
		}
		if left == 0 {
			return true
		}
	}
	return false
}

// in is isIn that notes how the matches are spelt.
func (s *needle) in(text []byte) bool {
	found := s.isIn(text)
	if found {
		s.noteSpellings(text)
	}
	return found
}

func (s *needle) inString(text string) bool {
	if text == "" {
		return false
	}
	s.scratch = append(s.scratch[:0], text...)
	return s.in(s.scratch)
}

func (s *needle) noteSpellings(text []byte) {
	s.folded = appendFolded(s.folded[:0], text)
	for folded := s.folded; len(s.spellings) < maxSpellings; {
		at := bytes.Index(folded, s.text)
		if at < 0 {
			return
		}
		start, before := unfold(text, at, false)
		size, within := unfold(text[start:], at-before+len(s.text), true)
		if spelling := string(text[start : start+size]); !slices.Contains(s.spellings, spelling) {
			s.spellings = append(s.spellings, spelling)
		}
		text, folded = text[start+size:], folded[before+within:]
	}
}

// unfold returns the size of the start of text that folds to a size, and what exactly it folds to:
// a character that straddles the limit, as ß may, is left out unless roundUp is set.
func unfold(text []byte, limit int, roundUp bool) (size, folded int) {
	var scratch [2 * utf8.UTFMax]byte
	for size < len(text) {
		_, width := utf8.DecodeRune(text[size:])
		next := folded + len(appendFolded(scratch[:0], text[size:size+width]))
		isPast := next > limit && next > folded
		if isPast && (!roundUp || folded >= limit) {
			break
		}
		size, folded = size+width, next
	}
	return size, folded
}

// appendFolded appends text in lower case and without accents. Each character is folded by itself.
func appendFolded(dst, text []byte) []byte {
	for at := 0; at < len(text); at++ {
		c := text[at]
		if c >= utf8.RuneSelf {
			char, size := utf8.DecodeRune(text[at:])
			dst = appendFoldedRune(dst, char, norm.NFD.Properties(text[at:]).Decomposition())
			at += size - 1
			continue
		}
		dst = append(dst, lower(c))
	}
	return dst
}

func lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}

// plainLetters spells the letters that Unicode does not take apart, each between a blank and =.
const plainLetters = " ø=o ł=l ß=ss æ=ae đ=d ð=d œ=oe þ=th ı=i ħ=h ŧ=t ς=σ "

func appendFoldedRune(dst []byte, char rune, decomposed []byte) []byte {
	if isAccent(char) {
		return dst
	}
	if last, _ := utf8.DecodeLastRune(decomposed); isAccent(last) {
		char, _ = utf8.DecodeRune(decomposed)
	}
	char = unicode.ToLower(char)
	if char >= 'ß' && char <= 'ς' {
		if at := strings.IndexRune(plainLetters, char); at >= 0 {
			plain, _, _ := strings.Cut(plainLetters[at+len("ø="):], " ")
			return append(dst, plain...)
		}
	}
	return utf8.AppendRune(dst, char)
}

// isAccent reports whether a character is a mark that people leave out when they type.
// The vowel signs of Indic scripts and the voicing marks of kana are not.
func isAccent(char rune) bool {
	switch {
	case 0x300 <= char && char <= 0x36f, 0xfe20 <= char && char <= 0xfe2f: // Diacritics, and halves of double ones.
		return true
	case 0x2b9 <= char && char <= 0x2bc: // The soft sign, hard sign, ayn and alif of romanised text.
		return true
	case 0x591 <= char && char <= 0x670: // The points of Hebrew and Arabic.
		return unicode.Is(unicode.Mn, char)
	}
	return false
}
