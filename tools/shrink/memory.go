package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// A memory is the linear memory as the data segments leave it, from address 0.
type memory []byte

const maxImage = 1 << 28

func readMemory(segments []byte) (image memory, err error) {
	r := reader{rest: segments}
	for count := r.unsigned(); count > 0 && r.err == nil; count-- {
		kind := r.byte()
		op := opcode(r.byte())
		address := r.signed()
		end := opcode(r.byte())
		content := r.sized()
		if kind != 0 || op != i32Const || end != opEnd || address < 0 || address > maxImage {
			r.fail(errors.New("a segment has no plain address"))
			break
		}
		missing := max(0, int(address)+len(content)-len(image))
		image = append(image, make([]byte, missing)...)
		copy(image[address:], content)
	}
	if r.err != nil {
		return nil, fmt.Errorf("the data section: %w", r.err)
	}
	return image, nil
}

// encode returns the data section. The linker starts a segment after every 8 zeros, but
// zeros compress to almost nothing and addresses do not, so only long runs are left out.
func (image memory) encode() []byte {
	const minGap = 1024
	gap := make([]byte, minGap)
	var segments []byte
	count := 0
	for rest := bytes.TrimLeft(image, "\x00"); len(rest) > 0; count++ {
		content, after, _ := bytes.Cut(rest, gap)
		address := len(image) - len(rest)
		segments = append(segments, 0) // An active segment of memory 0.
		segments = appendCode(segments, with(i32Const, address), plain(opEnd))
		segments = appendSized(segments, content)
		rest = bytes.TrimLeft(after, "\x00")
	}
	return append(appendUnsigned(nil, count), segments...)
}

// word returns the nth 64-bit word from an address, or -1 if that is outside the image.
func (image memory) word(address, n int) int {
	address += wordSize * n
	if address < 0 || address+wordSize > len(image) {
		return -1
	}
	return int(binary.LittleEndian.Uint64(image[address:]))
}

// setWords writes 64-bit words, from the nth after an address.
func (image memory) setWords(address, n int, words ...int) {
	for i, word := range words {
		binary.LittleEndian.PutUint64(image[address+wordSize*(n+i):], uint64(word))
	}
}
