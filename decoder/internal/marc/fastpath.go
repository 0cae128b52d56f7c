package marc

import (
	"encoding/binary"
	"math/bits"
)

// Nearly every record has the usual layout, a directory that lists its fields end to end, and fields without a flaw.
// The fast path reads those into the same entries, fields and items as the general path, but notes no flaws.
// It gives a directory or a field up at the first thing that is out of the ordinary.

// readSoundDirectory is [Record.followDirectory] for the usual entry map, and fields that fill rest in their order.
func (r *Record) readSoundDirectory(rest span) bool {
	directory := r.withoutTerminator(r.directory)
	if directory.size()%entrySize != 0 || directory.size()/entrySize > r.options.MaxParts {
		return false
	}
	data, base := r.data[:rest.end], r.directory.end
	entries, next := r.entries[:0], 0
	for at := directory.start; at < directory.end; at += entrySize {
		length, start := usualLengthAndStart((*[entrySize]byte)(data[at:]))
		end := base + start + length
		if start != next || length < 1 || end > len(data) || data[end-1] != fieldTerminator {
			return false
		}
		entries = append(entries, entry{
			whole: span{at, at + entrySize}, tag: span{at, at + tagSize},
			length: length, start: start, found: span{base + start, end},
		})
		next += length
	}
	r.entries = entries
	return base+next == rest.end
}

// usualLengthAndStart returns the numbers of an entry with four and five digits, or -1 for both.
func usualLengthAndStart(e *[entrySize]byte) (length, start int) {
	const zeros, sixes, highNibbles = 0x3030303030303030, 0x0606060606060606, 0xf0f0f0f0f0f0f0f0
	// A digit is 0x30 to 0x39, so its high nibble stays 3 when 6 is added.
	word := binary.LittleEndian.Uint64(e[tagSize+1:])
	if word&highNibbles != zeros || (word+sixes)&highNibbles != zeros || !isDigit(e[tagSize]) {
		return -1, -1
	}
	value := func(at int) int { return int(e[at] - '0') }
	length = 1000*value(3) + 100*value(4) + 10*value(5) + value(6)
	start = 10000*value(7) + 1000*value(8) + 100*value(9) + 10*value(10) + value(11)
	return length, start
}

// readPlainField is [Record.readField] for a data field with a tag of digits, plain indicators and codes,
// and no control characters. It reports false, and adds nothing, for any other field.
func (r *Record) readPlainField(e *entry) bool {
	const shortest = len("10\x1fa\x1e")
	data, tag := r.data, r.bytes(e.tag)
	at, last := e.found.start, e.found.end-1
	// A field has fewer parts than bytes.
	hasRoom := len(r.fields)+len(r.items)+e.found.size() < r.options.MaxParts && !r.stopped
	if e.found.size() < shortest || !hasRoom || data[last] != fieldTerminator || !isDataTag(tag) {
		return false
	}
	if !isPlainIndicator(data[at]) || !isPlainIndicator(data[at+1]) {
		return false
	}
	items := append(r.items,
		item{start: at, value: span{at, at + 1}, indicator: 1},
		item{start: at + 1, value: span{at + 1, at + 2}, indicator: 2})
	for at += usualIndicators; at < last; {
		if data[at] != delimiter || !isPlainCode(data[at+1]) {
			return false
		}
		end := nextControl(data, at+2) // The terminator stops the search.
		items = append(items, item{start: at, code: span{at + 1, at + 2}, value: span{at + 2, end}})
		at = end
	}
	added := span{len(r.items), len(items)}
	r.fields = append(r.fields, field{tag: e.tag, key: keyOf(tag), whole: e.found, items: added, plain: true})
	r.items = items
	return true
}

// isDataTag reports whether a tag is a number from 010 to 999.
func isDataTag(tag []byte) bool {
	return len(tag) == tagSize && isDigit(tag[0]) && isDigit(tag[1]) && isDigit(tag[2]) && !isControlTag(tag)
}

// nextControl returns the offset of the first byte from at on that is below the space, or else the length of data.
func nextControl(data []byte, at int) int {
	const wordSize, spaces, highBits = 8, 0x2020202020202020, 0x8080808080808080
	for ; at+wordSize <= len(data); at += wordSize {
		word := binary.LittleEndian.Uint64(data[at : at+wordSize])
		// Taking a space from a smaller byte sets its high bit. The borrow only reaches later bytes.
		if found := (word - spaces) &^ word & highBits; found != 0 {
			return at + bits.TrailingZeros64(found)/8
		}
	}
	for at < len(data) && data[at] >= ' ' {
		at++
	}
	return at
}
