package main

import (
	"bytes"
	"fmt"
	"hash/fnv"
	"strings"
)

// routines copies, clears, compares and searches at every short size and alignment, and returns a hash of the results.
func routines() uint32 {
	sum := fnv.New32a()
	for size := range 150 {
		for shift := range 10 {
			up, down, cleared := counting(170), counting(170), counting(170)
			copy(up[shift:], up[3:][:size])
			copy(down[3:], down[shift:][:size])
			clear(cleared[shift:][:size])
			fmt.Fprint(sum, up, down, cleared)
		}
		// The bytes just outside the range differ, or are the ones sought.
		for at := range size + 2 {
			same, changed := counting(size+2), counting(size+2)
			changed[at] = 0xff
			fmt.Fprint(sum, bytes.Equal(same[1:][:size], changed[1:][:size]))
			fmt.Fprint(sum, bytes.IndexByte(changed[1:][:size], 0xff))
			fmt.Fprint(sum, strings.IndexByte(string(same)[1:][:size], byte(at)))
			fmt.Fprint(sum, bytes.IndexByte(bytes.Repeat(changed, 2), 0xff))
		}
	}
	// Arrays of this size are compared by runtime.memequal_varlen.
	fmt.Fprint(sum, any([5]byte{4: 1}) == any([5]byte{4: 1}), any([5]byte{4: 1}) == any([5]byte{4: 2}))
	return sum.Sum32()
}

func counting(size int) []byte {
	data := make([]byte, size)
	for i := range data {
		data[i] = byte(i)
	}
	return data
}

// growth asks for memory in small and in large steps, and writes to all of it.
func growth() (total int) {
	var kept [][]byte
	for _, size := range []int{1 << 19, 1 << 19, 1 << 20, 24 << 20, 1 << 19, 5 << 20} {
		kept = append(kept, bytes.Repeat([]byte{1}, size))
	}
	for _, block := range kept {
		total += bytes.Count(block, []byte{1})
	}
	return total
}

// loops has no call that can suspend it, and loops of several shapes.
//
//go:noinline
func loops(data []byte) (sum int) {
outer:
	for i := 0; i < len(data); i++ {
		for j := i; j > 0; j /= 2 {
			switch {
			case data[j]%7 == 0:
				continue outer
			case data[j]%5 == 0:
				continue
			case sum > 20000:
				break outer
			}
			sum += element(data, j)
		}
		for sum%3 != 0 {
			sum++
		}
	}
	if sum%2 == 0 { // A loop with two ways in.
		goto second
	}
first:
	sum += 3
second:
	sum += 4
	if sum%11 != 0 {
		goto first
	}
	return sum
}

//go:noinline
func element(data []byte, at int) int { return int(data[at]) }

// leafPanics fails in a leaf at many depths of the stack, and so with any amount of room left on it.
func leafPanics() (recovered int) {
	for depth := range 300 {
		done := make(chan bool)
		go func() {
			defer func() { done <- recover() != nil }()
			nearStackEnd(depth)
		}()
		if <-done {
			recovered++
		}
	}
	return recovered
}

// nearStackEnd uses up most of the 64 KiB with which shrink lets a goroutine start.
//
//go:noinline
func nearStackEnd(depth int) int {
	var padding [60 << 10]byte
	return failAt(depth) + element(padding[:], depth)
}

func failAt(depth int) int {
	if depth > 0 {
		return failAt(depth-1) + 1
	}
	return wideLeaf(zero + 5)
}

//go:noinline
func wideLeaf(at int) int {
	var data [200]byte
	return element(data[:at], at)
}
