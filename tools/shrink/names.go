package main

import (
	"errors"
	"maps"
	"slices"
)

// A module that is linked without -s names its functions in a custom section, which profilers read.
const (
	nameSection   = "name"
	functionNames = 1 // The one subsection that Go writes.
)

// mapNames gives each name to the new index of its function, if the module has names.
func (m module) mapNames(newIndex func(int) int) error {
	for i, s := range m {
		r := reader{rest: s.content}
		if s.id != customSection || string(r.sized()) != nameSection {
			continue
		}
		if r.byte() != functionNames {
			return errors.New("the functions' names are not of the known layout")
		}
		list := reader{rest: r.sized()}
		names := map[int][]byte{}
		for count := list.unsigned(); count > 0 && list.err == nil; count-- {
			index := newIndex(list.unsigned())
			names[index] = list.sized()
		}
		m[i].content = encodeNames(names)
		return errors.Join(r.err, list.err)
	}
	return nil
}

func encodeNames(names map[int][]byte) []byte {
	list := appendUnsigned(nil, len(names))
	for _, index := range slices.Sorted(maps.Keys(names)) {
		list = appendSized(appendUnsigned(list, index), names[index])
	}
	return appendSized(append(appendSized(nil, []byte(nameSection)), functionNames), list)
}
