package main

import (
	"slices"
	"testing"
)

func TestTheTracerIsDroppedUnlessItCanStart(t *testing.T) {
	for last, want := range map[string][]int{"main.traceAdvance": {0}, startTrace: nil} {
		p := program{symbols: &symbols{functions: map[int]*symbol{}}}
		names := []string{"runtime.traceLocker.GoPark", "runtime.traceLocker.ok", "runtime.traceback", last}
		for i, name := range names {
			p.functions[i], p.bodies = &symbol{name: name}, append(p.bodies, nil)
		}
		p.dropTracer()
		var dropped []int
		for i, body := range p.bodies {
			if string(body) == "\x00\x00\x0b" {
				dropped = append(dropped, i)
			}
		}
		if !slices.Equal(dropped, want) {
			t.Errorf("with %s, %v were dropped, want %v", last, dropped, want)
		}
	}
}

func TestOnlyTypesThatNothingNamesLoseTheirHash(t *testing.T) {
	// A listed pointer leads to a struct, whose fields are of the other types.
	const links, itabs, itab, fields = 500, 520, 540, 600
	const pointer, structure, inCode, inITab, anInterface, part, end = 1000, 1100, 1200, 1300, 1400, 1500, 1600
	image := make(memory, end)
	image.setWords(0, moduleTypes, pointer, end)
	image.setWords(0, moduleTypeLinks, links, 1)
	image.setWords(0, moduleITabs, itabs, 1)
	image.setWords(itabs, 0, itab)
	image.setWords(itab, 0, anInterface, inITab)
	image.setWords(pointer, elementWord, structure)
	image.setWords(structure, fieldsWord, fields, 4)
	image.setWords(fields, 0, 0, inCode, 0, 0, inITab, 0, 0, anInterface, 0, 0, part, 0)
	image[pointer+typeKind], image[structure+typeKind] = kindPointer, kindStruct
	image[anInterface+typeKind] = kindInterface
	for address := pointer; address < end; address += 100 {
		image[address+typeHash] = 1
	}
	(&symbols{image: image}).clearHashes(map[int]bool{inCode: true})
	var kept []int
	for address := pointer; address < end; address += 100 {
		if image[address+typeHash] != 0 {
			kept = append(kept, address)
		}
	}
	if want := []int{inCode, inITab, anInterface}; !slices.Equal(kept, want) {
		t.Errorf("the types at %v keep their hash, want %v", kept, want)
	}
}
