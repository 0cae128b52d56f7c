package ber

import "math"

// A Measurer finds where an element ends while its bytes are still arriving.
// It resumes where it stopped, so the work is linear however small the pieces.
// The zero value is ready for the first element.
type Measurer struct {
	next int64 // Where the next header starts, which may lie past the bytes seen.
	open int   // Indefinite lengths that still wait for their marker.
}

// Measure returns the size of the element at the start of src. With [ErrShort], call it
// again with the same bytes and more. After any other result it is ready for a new element.
// It looks inside an element only where the length is indefinite.
func (m *Measurer) Measure(src []byte) (int, error) {
	for m.next == 0 || m.open > 0 {
		if m.next >= int64(len(src)) {
			return 0, ErrShort
		}
		rest := src[m.next:]
		if m.open > 0 && IsEnd(rest) {
			m.next += endMarkerSize
			m.open--
			continue
		}
		if HasShortHeader(rest) {
			m.next += ShortHeaderSize + int64(rest[1])
			continue
		}
		h, err := ReadHeader(rest)
		if err != nil {
			if err != ErrShort {
				*m = Measurer{}
			}
			return 0, err
		}
		m.next += int64(h.Size)
		if h.Length == Indefinite {
			m.open++
		} else {
			m.next += min(h.Length, math.MaxInt64-m.next)
		}
	}
	if m.next > int64(len(src)) {
		return 0, ErrShort
	}
	size := int(m.next)
	*m = Measurer{}
	return size, nil
}

// AtLeast returns the minimum size that the element can have, after [ErrShort].
// The size is exact if no indefinite length is still open.
func (m *Measurer) AtLeast() (size int64, exact bool) {
	markers := endMarkerSize * int64(m.open)
	size = m.next + min(markers, math.MaxInt64-m.next)
	exact = m.next > 0 && m.open == 0
	return size, exact
}

// Measure returns the size of the element at the start of src.
func Measure(src []byte) (int, error) {
	var m Measurer
	return m.Measure(src)
}
