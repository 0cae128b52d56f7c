package main

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// goFunctionType is the index of (i32) -> i32. A few helpers in assembly have other types, and stay as they are.
const goFunctionType = 0

// sigpanic is what a failed nil check calls.
const sigpanic = "runtime.sigpanic"

// buildID names a function that the linker adds, and nothing calls.
const buildID = "go:buildid"

// A program is the functions of a module, in the order of their pcs.
type program struct {
	imports int // They come first among the indexes of functions.
	*symbols
	types  []int
	bodies [][]byte

	constants map[int]bool // All those of 64 bits in the code, and so all the addresses that it takes.
}

// rewriteCode reads and rewrites the bodies, and renumbers the pcs in the symbols to match.
// It fails unless every function is understood, because callers and callees change together.
func (p *program) rewriteCode(m module) error {
	types, bodies := reader{rest: m.section(functionSection)}, reader{rest: m.section(codeSection)}
	count, typeCount := bodies.unsigned(), types.unsigned()
	pcsFitInt32 := (firstFunction+count)*pcsPerFunction <= math.MaxInt32
	if typeCount != count || count != len(p.functions) || !pcsFitInt32 {
		return errors.New("the functions do not match the symbol table, or are too many")
	}
	for index := range count {
		body, s := bodies.sized(), p.functions[index]
		if s == nil {
			return fmt.Errorf("function %d has no symbol", index)
		}
		functionType := types.unsigned()
		if functionType == goFunctionType && s.name != buildID {
			var err error
			body, err = p.rewrite(body, index, s)
			if err != nil {
				return fmt.Errorf("%s: %w", s.name, err)
			}
		}
		p.types, p.bodies = append(p.types, functionType), append(p.bodies, body)
	}
	return errors.Join(types.err, bodies.err)
}

// find returns the index of the function of that name, or -1.
func (p *program) find(name string) int {
	for index := range len(p.functions) {
		if p.functions[index].name == name {
			return index
		}
	}
	return -1
}

func (p *program) rewrite(body []byte, index int, s *symbol) ([]byte, error) {
	f, err := lift(body, entryOf(index), s)
	if err != nil {
		return nil, err
	}
	for i, in := range f.code {
		if in.op == i64Const {
			p.constants[int(in.a)] = true
		}
		if in.op == callAndResume && neverReturns(p.name(in.a)) {
			f.code[i].op = callAndLeave
		}
	}
	if err := f.simplifyFlow(); err != nil {
		return nil, err
	}
	f.code = peephole(f.code)
	if f.keepsPCs() {
		f.tidy()
	} else if err := p.restructure(f); err != nil {
		return nil, err
	}
	f.addLocals()
	f.unrollCopies()
	return f.emit(), nil
}

// restructure takes the steps that rely on the compiler's habits, or change its pcs.
func (p *program) restructure(f *function) error {
	f.unspillBarriers(p.name)
	f.tidy()
	f.code = inlinePanics(f.code)
	if err := f.simplifyFlow(); err != nil {
		return err
	}
	entered, err := f.enteredLabels()
	if err != nil {
		return err
	}
	f.code = peephole(nestConditions(f.code, entered))
	f.reallocateLocals()
	f.code = peephole(f.code)
	f.tidy()
	return f.renumber(func(callee int64) bool { return p.name(callee) == sigpanic })
}

// tidy removes needless uses of locals, and shortens what that brings together.
func (f *function) tidy() { f.code = peephole(bypassLocals(f.code)) }

func (p *program) name(callee int64) string {
	if s := p.functions[int(callee)-p.imports]; s != nil {
		return s.name
	}
	return ""
}

func neverReturns(name string) bool {
	switch name {
	case sigpanic, "runtime.gopanic", "runtime.throw",
		"runtime.panicdivide", "runtime.panicshift", "runtime.panicwrap":
		return true
	}
	return strings.HasPrefix(name, "runtime.goPanicIndex") || strings.HasPrefix(name, "runtime.goPanicSlice")
}
