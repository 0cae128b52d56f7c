package main

import (
	"bytes"
	"strings"
)

// strip drops from a symbol what only tracebacks and profiles read.
func (s *symbol) strip() {
	s.name = shortName(s.name)
	clear(s.funcdata[funcdataArgInfo:])
	if s.needsInlineTree() {
		s.funcdata[funcdataInlineTree] = withoutNames(s.funcdata[funcdataInlineTree])
	} else {
		s.funcdata[funcdataInlineTree], s.inlined = nil, nil
	}
}

// withoutNames returns an inline tree in which no call has a name or a line.
func withoutNames(tree []byte) []byte {
	const name, startLine, size = 4, 12, 16 // Of runtime.inlinedCall.
	tree = bytes.Clone(tree)
	for call := tree; len(call) >= size; call = call[size:] {
		clear(call[name:][:4])
		clear(call[startLine:][:4])
	}
	return tree
}

// shortName keeps the names of the runtime and of reflect, some of which the runtime looks at, and those of main.
func shortName(name string) string {
	path, _, _ := strings.Cut(name, "[") // Type arguments hold paths too.
	start := strings.LastIndexByte(path, '/') + 1
	pkg, _, qualified := strings.Cut(path[start:], ".")
	if !qualified || start == 0 && (pkg == "runtime" || pkg == "reflect" || pkg == "main") {
		return name
	}
	if strings.HasPrefix(name[start+len(pkg):], ".(*") {
		return pkg + ".(*_)._" // runtime.panicwrap takes such a name apart.
	}
	return pkg + "._"
}
