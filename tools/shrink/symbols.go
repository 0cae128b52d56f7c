package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// A Go pc is the function's number, counted from firstFunction, above 16 bits for the place in it.
const (
	firstFunction  = 0x1000
	pcsPerFunction = 1 << 16
)

// entryOf returns the pc at which the function of that index starts.
func entryOf(index int) int64 { return int64(firstFunction+index) * pcsPerFunction }

// The start of runtime.pcHeader: the magic number of Go 1.20, steps of 1 between pcs, pointers of 8 bytes.
const symbolsMagic = "\xf1\xff\xff\xff\x00\x00\x01\x08"

// Words of runtime.pcHeader and runtime.moduledata.
const (
	headerFunctions = 1
	headerOffsets   = 4 // Of the five tables, in the order of moduledata.
	moduleNames     = 1 // The first of five slices, one for each table.
	moduleUnits     = 4
	moduleFiles     = 7
	modulePCValues  = 10
	moduleRecords   = 13
	modulePairs     = 16
	moduleFindFunc  = 19
	moduleFuncdata  = 40
	moduleEnd       = 41

	tableCount    = 5
	wordsPerSlice = 3
)

// Offsets in runtime._func. Its pcdata and funcdata follow it.
const (
	fieldEntry       = 0
	fieldName        = 4
	fieldArguments   = 8
	fieldDeferReturn = 12
	fieldFrameSizes  = 16
	fieldPCDataCount = 28
	fieldID          = 40
	fieldFlags       = 41
	fieldDataCount   = 43
	recordSize       = 44
)

// The records start with a pair for each function: its entry, and the offset of its own record.
const (
	pairOffset = 4
	pairSize   = 8
)

// From internal/abi.
const (
	pcdataStackMap    = 1
	pcdataInlined     = 2
	pcdataPanicBounds = 4

	funcdataInlineTree = 3
	funcdataArgInfo    = 5 // From this kind on, only tracebacks and the tracer read them.
	funcdataKinds      = 8
	noFuncdata         = 1<<32 - 1

	idWrapper    = 23
	flagAssembly = 4
)

// symbols is the runtime's symbol table. Its slices are parts of the memory image.
type symbols struct {
	names, pcValues, records, funcdata []byte

	image      memory
	module     int // The address of runtime.moduledata.
	start, end int // The addresses around all the tables.

	functions map[int]*symbol // By index in the code section.
}

// A symbol is what the runtime knows of one function.
type symbol struct {
	record []byte // The runtime._func.
	name   string

	frameSizes, stackMaps, inlined pcTable

	funcdata [funcdataKinds][]byte
}

func (s *symbol) field(offset int) int { return int(binary.LittleEndian.Uint32(s.record[offset:])) }
func (s *symbol) set(offset, value int) {
	binary.LittleEndian.PutUint32(s.record[offset:], uint32(value))
}
func (s *symbol) pcdataField(n int) int  { return recordSize + 4*n }
func (s *symbol) dataField(kind int) int { return s.pcdataField(s.field(fieldPCDataCount) + kind) }
func (s *symbol) dataCount() int         { return int(s.record[fieldDataCount]) }

// pcdata returns the offset of a pc-value table, or 0 if the function has none of that kind.
func (s *symbol) pcdata(kind int) int {
	if kind >= s.field(fieldPCDataCount) {
		return 0
	}
	return s.field(s.pcdataField(kind))
}

// needsInlineTree reports whether recover reads this function's inlining. It counts the frames that
// are not wrappers, and only in a wrapper can an inlined call change whether there is just one.
func (s *symbol) needsInlineTree() bool { return s.record[fieldID] == idWrapper && s.inlined != nil }

// keepsPCs reports whether anything but the function's own calls may refer to a pc inside it.
func (s *symbol) keepsPCs() bool {
	return s.record[fieldFlags]&flagAssembly != 0 || s.needsInlineTree()
}

func readSymbols(image memory) (*symbols, error) {
	header, module := findSymbols(image)
	if module < 0 {
		return nil, errors.New("there is no Go symbol table of the known layout")
	}
	var bounds []int
	for i := range tableCount {
		bounds = append(bounds, header+image.word(header, headerOffsets+i))
	}
	for _, word := range []int{moduleFuncdata, moduleFindFunc, moduleEnd} {
		bounds = append(bounds, image.word(module, word))
	}
	var parts [][]byte
	for i, end := range bounds[1:] {
		if bounds[i] < header || end < bounds[i] || end > len(image) {
			return nil, errors.New("the parts of the symbol table are not in the known order")
		}
		parts = append(parts, image[bounds[i]:end:end])
	}
	table := &symbols{
		names:     parts[0],
		pcValues:  parts[3],
		records:   parts[4],
		funcdata:  parts[5],
		image:     image,
		module:    module,
		start:     bounds[0],
		end:       bounds[len(bounds)-1],
		functions: map[int]*symbol{},
	}
	for i := range image.word(header, headerFunctions) {
		if err := table.readFunction(table.records, i); err != nil {
			return nil, fmt.Errorf("function %d of the symbol table: %w", i, err)
		}
	}
	table.readFuncdata()
	return table, nil
}

// readFuncdata gives each function its funcdata. Nothing says where one ends, but the start of the next.
func (table *symbols) readFuncdata() {
	starts := []int{len(table.funcdata)}
	for _, s := range table.functions {
		for kind := range s.dataCount() {
			starts = append(starts, s.field(s.dataField(kind)))
		}
	}
	slices.Sort(starts)
	for _, s := range table.functions {
		for kind := range s.dataCount() {
			if start := s.field(s.dataField(kind)); start != noFuncdata {
				next, _ := slices.BinarySearch(starts, start+1)
				s.funcdata[kind] = table.funcdata[start:starts[next]]
			}
		}
	}
}

// findSymbols returns the addresses of a pcHeader and a moduledata that agree with each other, or -1.
func findSymbols(image memory) (header, module int) {
	for module = 0; module < len(image); module += wordSize {
		header = image.word(module, 0)
		agree := header > 0 && header < len(image) && bytes.HasPrefix(image[header:], []byte(symbolsMagic))
		for i := 0; agree && i < tableCount; i++ {
			agree = image.word(module, moduleNames+wordsPerSlice*i) == header+image.word(header, headerOffsets+i)
		}
		if agree {
			return header, module
		}
	}
	return -1, -1
}

// readFunction reads the nth function.
func (table *symbols) readFunction(records []byte, n int) error {
	unknown := errors.New("its record is not of the known layout")
	if pairSize*(n+1) > len(records) {
		return unknown
	}
	pair := records[pairSize*n:]
	entry := int(binary.LittleEndian.Uint32(pair))
	offset := int(binary.LittleEndian.Uint32(pair[pairOffset:]))
	s := &symbol{record: records[min(offset, len(records)):]}
	if !s.hasKnownLayout() || s.field(fieldEntry) != entry || !table.holdsDataOf(s) {
		return unknown
	}
	name, _, _ := bytes.Cut(table.names[s.field(fieldName):], []byte{0})
	s.name = string(name)
	var faults [3]error
	s.frameSizes, faults[0] = table.pcTable(s.field(fieldFrameSizes))
	s.stackMaps, faults[1] = table.pcTable(s.pcdata(pcdataStackMap))
	s.inlined, faults[2] = table.pcTable(s.pcdata(pcdataInlined))
	table.functions[entry-firstFunction] = s
	return errors.Join(faults[:]...)
}

// hasKnownLayout reports whether the record is whole, and has no kinds of data that this program does not know.
func (s *symbol) hasKnownLayout() bool {
	if len(s.record) < recordSize || len(s.record) < s.dataField(s.dataCount()) {
		return false
	}
	return s.dataCount() <= funcdataKinds && s.field(fieldPCDataCount) <= pcdataPanicBounds
}

// holdsDataOf reports whether a function's name and funcdata lie inside the table.
func (table *symbols) holdsDataOf(s *symbol) bool {
	for kind := range s.dataCount() {
		if at := s.field(s.dataField(kind)); at != noFuncdata && at >= len(table.funcdata) {
			return false
		}
	}
	return s.field(fieldName) < len(table.names)
}

func (table *symbols) pcTable(offset int) (pcTable, error) {
	if offset == 0 {
		return nil, nil
	}
	return readPCTable(table.pcValues[min(offset, len(table.pcValues)):])
}
