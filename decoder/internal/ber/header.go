// Package ber reads the pieces of a BER encoding (ITU-T X.690): headers, the
// extent of an element, and the contents of the primitive types.
// It knows nothing of Z39.50 or of schemas, and builds no tree.
//
// Results point into the caller's buffer. Malformed input never causes a panic.
package ber

import (
	"errors"
	"math"
)

// Class is the class of a tag (X.690 8.1.2.2).
type Class uint8

// The classes, numbered as on the wire.
const (
	Universal Class = iota
	Application
	Context
	Private
)

// Indefinite is the Length of an element that ends with an end-of-contents marker.
const Indefinite = -1

// maxTagOctets bounds the octets of a tag number, which then fits 56 bits.
const maxTagOctets = 8

// The parts of the identifier and length octets (8.1.2, 8.1.3).
const (
	classShift     = 6
	constructedBit = 0x20
	tagNumberMask  = 0x1f
	highTagNumber  = 0x1f // In place of the number, which then follows in base 128.

	longFormBit     = 0x80 // The other bits count the length octets that follow.
	indefiniteOctet = 0x80
	reservedOctet   = 0xff
)

// Tag numbers and the arcs of an identifier are written in base 128.
const (
	moreBit   = 0x80 // Set in every octet but the last.
	digitMask = 0x7f
)

// endMarkerSize is the size of an end-of-contents marker.
const endMarkerSize = 2

// A Header is the identifier and length octets of one element.
type Header struct {
	Number      uint64
	Length      int64 // Of the contents, or Indefinite. One beyond 63 bits is held as math.MaxInt64.
	Size        int   // Of the header itself.
	Class       Class
	Constructed bool
	PaddedTag   bool // The tag number takes more octets than 8.1.2 allows.
}

// The reasons why bytes are no header.
var (
	ErrShort               = errors.New("the bytes stop inside a tag or a length")
	ErrLongTag             = errors.New("a tag number of more than 8 bytes")
	ErrReservedLength      = errors.New("the reserved length byte ff")
	ErrIndefinitePrimitive = errors.New("an indefinite length on a primitive value")
)

// IsEnd reports whether src starts with an end-of-contents marker (8.1.5).
func IsEnd(src []byte) bool {
	return len(src) >= endMarkerSize && src[0] == 0 && src[1] == 0
}

// ShortHeaderSize is that of a header with one octet of tag and one of length, by far the commonest.
const ShortHeaderSize = 2

// HasShortHeader reports whether src starts with such a header.
func HasShortHeader(src []byte) bool {
	return len(src) >= ShortHeaderSize && src[0]&tagNumberMask != highTagNumber && src[1] < longFormBit
}

// ReadHeader reads the header at the start of src; the contents need not be there.
// On an error, Size is 0 unless the tag was whole, and then counts the tag's octets.
func ReadHeader(src []byte) (Header, error) {
	if len(src) == 0 {
		return Header{}, ErrShort
	}
	h := Header{
		Class:       Class(src[0] >> classShift),
		Constructed: src[0]&constructedBit != 0,
		Number:      uint64(src[0] & tagNumberMask),
	}
	at := 1
	if h.Number == highTagNumber { // 8.1.2.4
		h.Number = 0
		for more := true; more; at++ {
			if at > maxTagOctets {
				return h, ErrLongTag
			}
			if at == len(src) {
				return h, ErrShort
			}
			h.Number = h.Number<<7 | uint64(src[at]&digitMask)
			more = src[at]&moreBit != 0
		}
		h.PaddedTag = src[1] == moreBit || h.Number < highTagNumber
	}
	h.Size = at
	if at == len(src) {
		return h, ErrShort
	}
	first := src[at]
	at++
	switch {
	case first < longFormBit:
		h.Length = int64(first)
	case first == indefiniteOctet:
		if !h.Constructed { // 8.1.3.2 a
			return h, ErrIndefinitePrimitive
		}
		h.Length = Indefinite
	case first == reservedOctet: // 8.1.3.5 c
		return h, ErrReservedLength
	default:
		count := int(first &^ longFormBit)
		if count > len(src)-at {
			return h, ErrShort
		}
		h.Length = longLength(src[at : at+count])
		at += count
	}
	h.Size = at
	return h, nil
}

// longLength reads the long form, in which any number of leading zeros is legal (8.1.3.5, note 2).
func longLength(octets []byte) int64 {
	var length int64
	for _, octet := range octets {
		if length > math.MaxInt64>>8 {
			return math.MaxInt64
		}
		length = length<<8 | int64(octet)
	}
	return length
}
