package charset

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Encode returns text, which is in NFC, in the set. Each character that the set lacks is given to spell,
// which returns it in ASCII, or "" to give up. That character then comes back as missing.
func (c *Charset) Encode(text string, spell func(rune) string) (encoded []byte, missing rune) {
	if c.family == iso2022 {
		return encodeISO2022(text, [2]byte{lowerHalf: setASCII, upperHalf: c.g1}, spell)
	}
	for _, char := range text {
		code := c.codeOf(char)
		if code == "" {
			code = spell(char)
		}
		if code == "" {
			return nil, char
		}
		encoded = append(encoded, code...)
	}
	return encoded, 0
}

// Encode is [Charset.Encode] for MARC-8 with these defaults.
func (d Defaults) Encode(text string, spell func(rune) string) (encoded []byte, missing rune) {
	return encodeISO2022(text, d.complete(), spell)
}

// codeOf returns the bytes of a character in a set that has no shifts, or "".
func (c *Charset) codeOf(char rune) string {
	switch {
	case c.family == utf8Family, c.family == eastAsian && char < utf8.RuneSelf:
		return string(char)
	case c.family == codePage:
		if b, ok := c.page.EncodeRune(char); ok {
			return string([]byte{b})
		}
	case c.family == eastAsian:
		return findCode(c.multibyte.set, char)
	case c.family == danish && (char == '@' || char == '*'):
		return "@" + string(char)
	case c.family == danish && char <= 0xff && find(setDanMARCBytes, uint32(char)).char == 0:
		return string([]byte{byte(char)})
	case c.family == danish && char <= 0xffff:
		return fmt.Sprintf("@%04X", char)
	}
	return ""
}

// findCode is the reverse of find for the East Asian sets. It returns "" if the set lacks the character.
func findCode(set byte, char rune) string {
	for code := range uint32(0x100) {
		if find(set, code).char == char {
			return string([]byte{byte(code)})
		}
	}
	t := &tables[set]
	var octets []byte
	for i := range t.glyphs {
		if t.glyphs[i].char == char {
			for code := t.codes[i]; code > 0; code >>= 8 {
				octets = append(octets, byte(code))
			}
			break
		}
	}
	slices.Reverse(octets)
	return string(octets)
}

// A shiftedCode is a character of MARC-8 or ISO 5426.
type shiftedCode struct {
	set    byte // That the lower half must hold, or 0 if any will do.
	octets string
	mark   bool
}

// otherScripts are the sets that MARC-8 reaches by an escape sequence, those to prefer first.
const otherScripts = "BNQS234bp"

// encodeISO2022 keeps the upper half as it is, and leaves the lower half as it found it.
func encodeISO2022(text string, start [2]byte, spell func(rune) string) (encoded []byte, missing rune) {
	var codes []shiftedCode
	letter := 0 // Where the last one stands in codes.
	latest := start[lowerHalf]
	for _, char := range text {
		parts := shiftedCodes(char, latest, start[upperHalf])
		if parts == nil {
			parts = []shiftedCode{{set: setASCII, octets: spell(char)}}
		}
		for _, code := range parts {
			if code.octets == "" {
				return nil, char
			}
			codes = append(codes, code)
			last := len(codes) - 1
			if code.mark && last > 0 { // A diacritic goes before its letter.
				codes[letter], codes[last] = codes[last], codes[letter]
			}
			letter = last
			if code.set != 0 {
				latest = code.set
			}
		}
	}
	current := start[lowerHalf]
	for _, code := range append(codes, shiftedCode{set: current}) {
		if code.set != 0 && code.set != current {
			encoded = append(encoded, escapeTo(code.set, current)...)
			current = code.set
		}
		encoded = append(encoded, code.octets...)
	}
	return encoded, 0
}

func escapeTo(set, from byte) string {
	switch {
	case set == setEACC:
		return "\x1b$1"
	case set == 'b' || set == 'p':
		return string([]byte{escape, set})
	case set == setASCII && (from == 'b' || from == 'p'):
		return "\x1bs"
	}
	return string([]byte{escape, '(', set})
}

// shiftedCodes returns a character as one code, or as a letter and its diacritics, or nil.
func shiftedCodes(char rune, lower, upper byte) []shiftedCode {
	if code := findShifted(char, lower, upper); code.octets != "" {
		return []shiftedCode{code}
	}
	parts := []rune(norm.NFD.String(string(char)))
	// One diacritic comes off at a time, since ANSEL has the ơ of ớ but no horn. The last is tried first.
	for i := len(parts) - 1; i > 0; i-- {
		rest := []rune(norm.NFC.String(string(parts[:i]) + string(parts[i+1:])))
		letter := shiftedCodes(rest[0], lower, upper)
		if len(rest) > 1 || letter == nil {
			continue
		}
		if mark := findShifted(parts[i], letter[0].set, upper); mark.mark {
			return append(letter, mark)
		}
	}
	return nil
}

// findShifted looks for a character in the sets at hand, and then in the others.
func findShifted(char rune, lower, upper byte) shiftedCode {
	if char <= ' ' {
		return shiftedCode{set: setASCII, octets: string(char)}
	}
	sets := []byte{lower, upper}
	if char < utf8.RuneSelf || lower == 0 || lower == setEACC {
		sets[0] = setASCII
	}
	isMARC8 := upper != setISO5426
	if isMARC8 {
		sets = append(sets, otherScripts...)
	}
	for _, set := range sets {
		for code := range byte(0x7f) {
			g := findGraphic(set, code)
			if g.char == char && set == upper {
				return shiftedCode{octets: string([]byte{code | 0x80}), mark: g.mark}
			}
			if g.char == char && code > ' ' {
				return shiftedCode{set: set, octets: string([]byte{code}), mark: g.mark}
			}
		}
	}
	if isMARC8 {
		return shiftedCode{set: setEACC, octets: findCode(setEACC, char)}
	}
	return shiftedCode{}
}
