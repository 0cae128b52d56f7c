package main

import (
	"encoding/binary"
	"errors"
	"math"
)

// The linker's record of a function is mostly offsets into shared tables, which gzip cannot shorten.
// So the file holds no records, but a column for each of their fields, with one cell for each function.
// Where the field is an offset, the cell is the table itself. Equal tables repeat, which costs less than
// pointing to them. restore.go has the code that makes the records when the module starts.

// Every record that is made has the same kinds of pcdata and funcdata, and so the same size.
const (
	keptPCData     = pcdataInlined + 1
	keptFuncdata   = funcdataArgInfo
	fieldPCData    = recordSize
	fieldFuncdata  = fieldPCData + 4*keptPCData
	fullRecordSize = fieldFuncdata + 4*keptFuncdata
)

// lengthSize is the size of the length before a table in its cell.
const lengthSize = 2

// A column fills one field of every record.
type column struct {
	field   int
	cell    func(*symbol) []byte
	isTable bool // The field gets the cell's offset. Otherwise it gets the cell's four bytes.
	absent  int  // What the field gets for an empty table.
	address int  // Of the first cell.
}

func symbolColumns() []column {
	word := func(field int) column {
		return column{field: field, cell: func(s *symbol) []byte { return s.record[field:][:4] }}
	}
	table := func(field, absent int, cell func(*symbol) []byte) column {
		return column{field: field, cell: cell, isTable: true, absent: absent}
	}
	columns := []column{
		word(fieldArguments),
		word(fieldDeferReturn),
		{field: fieldID, cell: func(s *symbol) []byte {
			return []byte{s.record[fieldID], s.record[fieldFlags], 0, keptFuncdata}
		}},
		table(fieldName, 0, func(s *symbol) []byte { return []byte(s.name + "\x00") }),
		table(fieldFrameSizes, 0, func(s *symbol) []byte { return s.frameSizes.encode() }),
		table(fieldPCData+4*pcdataStackMap, 0, func(s *symbol) []byte { return s.stackMaps.encode() }),
		table(fieldPCData+4*pcdataInlined, 0, func(s *symbol) []byte { return s.inlined.encode() }),
	}
	for kind := range keptFuncdata {
		const none = -1 // noFuncdata, as an i32.
		columns = append(columns, table(fieldFuncdata+4*kind, none, func(s *symbol) []byte { return s.funcdata[kind] }))
	}
	return columns
}

// A layout tells where the columns are, and where the records will be.
type layout struct {
	base      int // The address that offsets count from.
	columns   []column
	records   int // Their address.
	functions int
}

// packSymbols replaces the linker's tables with columns, and gives the program the code that goes with them.
func (p *program) packSymbols() error {
	start, lookup := p.find(entryPoint), p.find("runtime.findfunc")
	if start < 0 || lookup < 0 {
		return errors.New("it lacks the entry point or runtime.findfunc")
	}
	for _, s := range p.functions {
		s.strip()
	}
	l, err := p.writeColumns()
	if err != nil {
		return err
	}
	p.bodies[start] = withPrologue(p.bodies[start], l.restoreRecords)
	p.bodies[lookup] = l.findFunc(entryOf(lookup), p.module)
	return nil
}

// writeColumns puts the columns in place of the linker's tables, and points runtime.moduledata to them.
func (table *symbols) writeColumns() (layout, error) {
	l := layout{base: table.start, columns: symbolColumns(), functions: len(table.functions)}
	// Of the pairs, the runtime now only checks that the first and the one past the last bound all pcs.
	const pairs = 2
	packed := binary.LittleEndian.AppendUint64(nil, firstFunction)
	packed = binary.LittleEndian.AppendUint64(packed, uint64(firstFunction+l.functions))
	for i, c := range l.columns {
		l.columns[i].address = l.base + len(packed)
		for index := range l.functions {
			cell := c.cell(table.functions[index])
			if len(cell) > math.MaxUint16 {
				return l, errors.New("a function's table is too long")
			}
			if c.isTable {
				packed = binary.LittleEndian.AppendUint16(packed, uint16(len(cell)))
			}
			packed = append(packed, cell...)
		}
	}
	l.records = (l.base + len(packed) + wordSize - 1) / wordSize * wordSize
	if l.records+l.functions*fullRecordSize > table.end {
		return l, errors.New("the new symbol table does not fit where the old one was")
	}
	area := table.image[table.start:table.end]
	clear(area)
	copy(area, packed)
	setSlice := func(word, length int) { table.image.setWords(table.module, word, l.base, length, length) }
	setSlice(moduleNames, len(area))
	setSlice(moduleUnits, 0)
	setSlice(moduleFiles, 0)
	setSlice(modulePCValues, len(area))
	setSlice(moduleRecords, len(area))
	setSlice(modulePairs, pairs)
	table.image.setWords(table.module, moduleFuncdata, l.base)
	return l, nil
}
