package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"slices"
)

// knownToolchain is the release whose calling convention and symbol table this program was checked against.
const knownToolchain = "go1.26"

func main() {
	out := flag.String("o", "", "the file to write")
	flag.Parse()
	if *out == "" || flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: shrink -o OUTPUT.wasm INPUT.wasm")
		os.Exit(2)
	}
	if err := shrinkFile(flag.Arg(0), *out); err != nil {
		fmt.Fprintln(os.Stderr, "shrink:", err)
		os.Exit(1)
	}
}

func shrinkFile(in, out string) error {
	linked, err := os.ReadFile(in)
	if err != nil {
		return err
	}
	small, err := shrink(linked, func(warning string) { fmt.Fprintln(os.Stderr, "shrink: warning:", warning) })
	if err != nil {
		return fmt.Errorf("%s: %w", in, err)
	}
	return os.WriteFile(out, small, 0o644)
}

func shrink(linked []byte, warn func(string)) ([]byte, error) {
	m, err := readModule(linked)
	if err != nil {
		return nil, err
	}
	image, err := readMemory(m.section(dataSection))
	if err != nil {
		warn(fmt.Sprintf("the module is left as it is: %v", err))
		return linked, nil
	}
	small, err := rewriteProgram(slices.Clone(m), bytes.Clone(image))
	if err != nil {
		warn(fmt.Sprintf("the code and its symbol table are left as they are, so the module stays large: %v", err))
		m.replace(dataSection, image.encode())
		return m.encode(), nil
	}
	return small.encode(), nil
}

// rewriteProgram changes m and image, and returns m with new code and the data that goes with it.
func rewriteProgram(m module, image memory) (module, error) {
	if version := m.goVersion(); !isKnown(version) {
		return nil, fmt.Errorf("it was built by %q, and tools/shrink knows only %s", version, knownToolchain)
	}
	symbols, err := readSymbols(image)
	if err != nil {
		return nil, err
	}
	imports := reader{rest: m.section(importSection)}
	p := program{imports: imports.unsigned(), symbols: symbols, constants: map[int]bool{}}
	if err := p.rewriteCode(m); err != nil {
		return nil, err
	}
	p.dropTracer()
	p.clearHashes(p.constants)
	if err := p.packSymbols(); err != nil {
		return nil, err
	}
	if err := p.writeInOrder(m, similarOrder(p.bodies, p.mostCalled())); err != nil {
		return nil, err
	}
	m.replace(dataSection, image.encode())
	return m, nil
}

// isKnown accepts patch releases, but no GOEXPERIMENT, which the version would name.
func isKnown(version string) bool {
	patch, ok := bytes.CutPrefix([]byte(version), []byte(knownToolchain+"."))
	return ok && len(bytes.Trim(patch, "0123456789")) == 0
}
