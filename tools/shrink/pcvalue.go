package main

import "encoding/binary"

// A pcTable gives a value for each pc of one function, such as the size of its frame there.
type pcTable []int

// noValue is what the runtime takes for the value where there is no table.
const noValue = -1

func (t pcTable) at(pc int) int {
	if pc < 0 || pc >= len(t) {
		return noValue
	}
	return t[pc]
}

// readPCTable reads pairs of a step in the value and a count of pcs, as runtime.step does.
func readPCTable(packed []byte) (t pcTable, err error) {
	r := reader{rest: packed}
	for value := noValue; ; {
		step := r.unsigned()
		if step == 0 && len(t) > 0 || r.err != nil {
			return t, r.err
		}
		value += step>>1 ^ -(step & 1) // The lowest bit is the sign (zigzag encoding).
		for range min(r.unsigned(), pcsPerFunction) {
			t = append(t, value)
		}
	}
}

func (t pcTable) encode() (packed []byte) {
	if t == nil {
		return nil
	}
	previous := noValue
	for start := 0; start < len(t); {
		value, end := t[start], start
		for end < len(t) && t[end] == value {
			end++
		}
		packed = binary.AppendVarint(packed, int64(value-previous))
		packed = appendUnsigned(packed, end-start)
		start, previous = end, value
	}
	return append(packed, 0)
}

// largest returns the largest value, or 0.
func (t pcTable) largest() (value int) {
	for _, v := range t {
		value = max(value, v)
	}
	return value
}
