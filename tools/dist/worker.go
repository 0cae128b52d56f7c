package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/berlens/berlens/endpoint"
)

// workerMemory leaves room within 100 MB for the bodies that wasm/src/worker/body.ts holds.
const workerMemory = 60 << 20

// Of WebAssembly's binary format.
const (
	preamble      = "\x00asm\x01\x00\x00\x00"
	memorySection = 5
	pageSize      = 64 << 10
)

// warmUpSamples are what the Worker decodes when it is loaded. Code that none of them reaches is compiled by the
// first request that needs it, but each sample adds to a start that may take only 1 s.
var warmUpSamples = []string{
	"testdata/conversations/search-marc.pcap",
	"testdata/pastes/xxd.txt",
	"testdata/faults/attribute-refused.pcap",
	"testdata/logs/refused-search.txt",
}

// samplesAsJSON returns an array of strings in Base64.
func samplesAsJSON() ([]byte, error) {
	samples := [][]byte{[]byte("bf 30 05 9f 81 53 01 06")} // A Close, as plain hex.
	for _, path := range warmUpSamples {
		sample, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		samples = append(samples, sample)
	}
	return json.Marshal(samples)
}

func worker(wasm []byte) (files, error) {
	capped, err := capMemory(wasm, workerMemory)
	if err != nil {
		return nil, err
	}
	description, err := json.Marshal(endpoint.OpenAPI)
	if err != nil {
		return nil, err
	}
	samples, err := samplesAsJSON()
	if err != nil {
		return nil, err
	}
	script, err := bundle("wasm/src/worker/index.ts", map[string]string{
		"OPENAPI":     string(description),
		"SAMPLES":     string(samples),
		"WASM_MEMORY": strconv.Itoa(workerMemory),
	})
	return files{"index.js": script, "berlens.wasm": capped}, err
}

// capMemory gives a module's memory a maximum, which Go's linker cannot. The engine then
// enforces it whatever the input is, and Go stops before Cloudflare would end the isolate.
// See the WebAssembly specification, "Binary Format": "Memory Section" and "Limits".
func capMemory(wasm []byte, maxBytes uint64) ([]byte, error) {
	before, section, after, found := cutSection(wasm, memorySection)
	if !found {
		return nil, errors.New("the wasm has no memory section")
	}
	const oneMemory, noMaximum, hasMaximum = 1, 0, 1
	minimum, isUnbounded := bytes.CutPrefix(section, []byte{oneMemory, noMaximum})
	pages, _ := binary.Uvarint(minimum)
	if !isUnbounded || pages*pageSize > maxBytes {
		return nil, fmt.Errorf("the wasm's memory cannot be held to %d bytes", maxBytes)
	}
	capped := []byte{oneMemory, hasMaximum}
	capped = binary.AppendUvarint(capped, pages)
	capped = binary.AppendUvarint(capped, maxBytes/pageSize)
	return slices.Concat(before, []byte{memorySection, byte(len(capped))}, capped, after), nil
}

// cutSection returns the contents of a module's first section with that id, and the bytes around the whole section.
func cutSection(wasm []byte, id byte) (before, contents, after []byte, found bool) {
	rest, isWasm := bytes.CutPrefix(wasm, []byte(preamble))
	for isWasm && len(rest) > 0 {
		size, sizeLength := binary.Uvarint(rest[1:])
		if sizeLength <= 0 {
			break
		}
		body := rest[1+sizeLength:]
		if size > uint64(len(body)) {
			break
		}
		if rest[0] == id {
			return wasm[:len(wasm)-len(rest)], body[:size], body[size:], true
		}
		rest = body[size:]
	}
	return nil, nil, nil, false
}
