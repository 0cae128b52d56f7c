package main

import (
	"encoding/binary"
	"maps"
)

// Words of runtime.moduledata.
const (
	moduleTypes     = 37
	moduleTypeLinks = 45 // A slice of offsets from moduleTypes.
	moduleITabs     = 48 // A slice of pointers.
)

// Offsets in abi.Type, and the words after it.
const (
	typeHash = 16
	typeKind = 23

	elementWord = 6 // Of an array, a channel, a pointer and a slice. A map has its key, element and group there.
	fieldsWord  = 7 // Of a struct: a slice of name, type and offset.
)

// From abi.Kind.
const (
	kindArray     = 17
	kindChan      = 18
	kindInterface = 20
	kindMap       = 21
	kindPointer   = 22
	kindSlice     = 23
	kindStruct    = 25
)

// clearHashes zeroes the hashes, four random bytes each, of the types that no type switch can name.
// A type switch compares a hash with constants, but then the type with an address in the code or in an itab.
// Everywhere else, a hash only spreads types over a table.
func (table *symbols) clearHashes(inCode map[int]bool) {
	image, named := table.image, maps.Clone(inCode)
	itabs, count := image.word(table.module, moduleITabs), image.word(table.module, moduleITabs+1)
	for i := range count {
		const typeWord = 1
		named[image.word(image.word(itabs, i), typeWord)] = true
	}
	for address := range table.findTypes() {
		if !named[address] && image[address+typeKind] != kindInterface {
			clear(image[address+typeHash:][:4])
		}
	}
}

// findTypes returns the addresses of the types that the linker lists, and of those that they are made of.
func (table *symbols) findTypes() map[int]bool {
	image, found := table.image, map[int]bool{}
	first, end := image.word(table.module, moduleTypes), image.word(table.module, moduleTypes+1)
	var visit func(address int)
	visit = func(address int) {
		if found[address] || address < first || address >= end {
			return
		}
		found[address] = true
		for _, part := range image.partsOfType(address) {
			visit(part)
		}
	}
	links, count := image.word(table.module, moduleTypeLinks), image.word(table.module, moduleTypeLinks+1)
	for i := range count {
		visit(first + int(binary.LittleEndian.Uint32(image[links+4*i:])))
	}
	return found
}

func (image memory) partsOfType(address int) (parts []int) {
	switch image[address+typeKind] {
	case kindArray, kindChan, kindPointer, kindSlice:
		parts = append(parts, image.word(address, elementWord))
	case kindMap:
		for i := range 3 {
			parts = append(parts, image.word(address, elementWord+i))
		}
	case kindStruct:
		const wordsPerField, typeWord = 3, 1
		for i := range image.word(address, fieldsWord+1) {
			parts = append(parts, image.word(image.word(address, fieldsWord), wordsPerField*i+typeWord))
		}
	}
	return parts
}
