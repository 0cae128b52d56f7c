package main

import (
	"bytes"
	"testing"
)

// tableWithRoom has two functions, and so many bytes of old tables.
func tableWithRoom(size int) *symbols {
	const start = 512
	first, second := testSymbol(), testSymbol()
	first.name, second.name = "example.com/a/b.(*T).Method", "runtime.main"
	second.funcdata[0], second.funcdata[funcdataArgInfo] = []byte("map"), []byte("arguments")
	first.strip()
	second.strip()
	image := bytes.Repeat([]byte{0xee}, start+size)
	return &symbols{image: image, start: start, end: len(image), functions: map[int]*symbol{0: first, 1: second}}
}

// The loops that read the columns run in tests/wasm/runtime.test.js.
func TestColumnsHoldWhatIsKept(t *testing.T) {
	table := tableWithRoom(1000)
	l, err := table.writeColumns()
	if err != nil {
		t.Fatal(err)
	}
	want := map[int]string{
		fieldName:     "\x09\x00b.(*_)._\x00\x0d\x00runtime.main\x00",
		fieldFuncdata: "\x00\x00\x03\x00map",
	}
	for _, c := range l.columns {
		if cells := table.image[c.address:l.records]; !bytes.HasPrefix(cells, []byte(want[c.field])) {
			t.Errorf("the column of field %d starts %q", c.field, cells)
		}
	}
	area := table.image[table.start:]
	if bytes.Contains(area, []byte("arguments")) || bytes.Contains(area, []byte{0xee}) {
		t.Errorf("what was dropped is still there: %q", area)
	}
	if base := table.image.word(table.module, moduleFuncdata); base != l.base {
		t.Errorf("funcdata counts from %d, but the offsets from %d", base, l.base)
	}
}

func TestColumnsThatDoNotFitAreRefused(t *testing.T) {
	if _, err := tableWithRoom(2 * fullRecordSize).writeColumns(); err == nil {
		t.Error("there is room for the records alone, yet the columns were written")
	}
}
