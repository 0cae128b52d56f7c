package charset

import "bytes"

// Defaults are the sets in which MARC-8 text starts, for each half of the code table. Zero is ASCII or ANSEL.
type Defaults [2]byte

var latinDefaults = Defaults{lowerHalf: setASCII, upperHalf: setANSEL}

// ParseDefaults reads the escape sequences, without their ESC, that field 066 gives for G0 and G1.
func ParseDefaults(g0, g1 []byte) (d Defaults) {
	for half, code := range [...][]byte{g0, g1} {
		if len(code) == 0 {
			continue
		}
		sequence := append([]byte{escape}, bytes.TrimSpace(code)...)
		if _, set, size := readEscape(sequence); size == len(sequence) && set != latinDefaults[half] {
			d[half] = set
		}
	}
	return d
}

// complete returns the sets with ASCII and ANSEL in the place of zeros.
func (d Defaults) complete() Defaults {
	for half, set := range d {
		if set == 0 {
			d[half] = latinDefaults[half]
		}
	}
	return d
}

// AppendRaw is [Charset.AppendRaw] for MARC-8 with these defaults.
func (d Defaults) AppendRaw(dst, src []byte) (text []byte, bad []int) {
	out := output{text: dst}
	out.decodeISO2022(src, d.complete(), setANSEL)
	out.releaseMarks()
	return out.text, out.bad
}

// Fit reports whether the values of a record can have been written with these defaults.
func (d Defaults) Fit(values [][]byte) bool {
	const setCyrillic = 'N'
	bad, surplusSmall := 0, 0
	for _, value := range values {
		_, places := d.AppendRaw(nil, value)
		bad += len(places)
		if at := IndexEscape(value); at >= 0 {
			if half, set, _ := readEscape(value[at:]); set == d[half] {
				return false // Its writer did not take the set to be there already.
			}
			value = value[:at]
		}
		surplusSmall += surplusOfSmallLetters(value)
	}
	// Basic Cyrillic has its small letters where ASCII has its capitals.
	return bad <= 1 && (d[lowerHalf] != setCyrillic || surplusSmall <= 0)
}

func surplusOfSmallLetters(src []byte) (surplus int) {
	for _, b := range src {
		switch {
		case 'a' <= b && b <= 'z':
			surplus++
		case 'A' <= b && b <= 'Z':
			surplus--
		}
	}
	return surplus
}
