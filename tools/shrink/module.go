package main

import (
	"bytes"
	"errors"
	"fmt"
)

const preamble = "\x00asm\x01\x00\x00\x00"

const (
	customSection   = 0
	typeSection     = 1
	importSection   = 2
	functionSection = 3
	globalSection   = 6
	exportSection   = 7
	elementSection  = 9
	codeSection     = 10
	dataSection     = 11
)

type section struct {
	id      byte
	content []byte
}

// A module is the sections of a WebAssembly binary, in order.
type module []section

func readModule(binary []byte) (m module, err error) {
	rest, ok := bytes.CutPrefix(binary, []byte(preamble))
	if !ok {
		return nil, errors.New("not a WebAssembly module")
	}
	r := reader{rest: rest}
	for r.more() {
		m = append(m, section{r.byte(), r.sized()})
	}
	if r.err != nil {
		return nil, fmt.Errorf("section %d: %w", m[len(m)-1].id, r.err)
	}
	return m, nil
}

func (m module) encode() []byte {
	binary := []byte(preamble)
	for _, s := range m {
		binary = appendSized(append(binary, s.id), s.content)
	}
	return binary
}

func (m module) section(id byte) []byte {
	for _, s := range m {
		if s.id == id {
			return s.content
		}
	}
	return nil
}

func (m module) replace(id byte, content []byte) {
	for i := range m {
		if m[i].id == id {
			m[i].content = content
		}
	}
}

// goVersion returns the release of Go that the section "producers" names, or "".
func (m module) goVersion() string {
	for _, s := range m {
		r := reader{rest: s.content}
		if s.id != customSection || string(r.sized()) != "producers" {
			continue
		}
		hasFields, field := r.unsigned() > 0, string(r.sized())
		hasValues, language := r.unsigned() > 0, string(r.sized())
		if hasFields && field == "language" && hasValues && language == "Go" {
			return string(r.sized())
		}
	}
	return ""
}
