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
	parameters, err := m.changeSignature()
	if err != nil {
		return err
	}
	if err := p.readBodies(m, len(parameters)); err != nil {
		return err
	}
	lifted, err := p.liftAll()
	if err != nil {
		return err
	}
	if err := replaceRoutines(m, lifted); err != nil {
		return err
	}
	if err := enlargeStacks(lifted, p.name); err != nil {
		return err
	}
	markLeaves(lifted, p.name)
	for index, body := range p.bodies {
		if f := lifted[int64(p.imports+index)]; f != nil {
			p.bodies[index], err = p.rewrite(f)
		} else if p.types[index] != goFunctionType {
			p.bodies[index], err = adaptHelper(body, parameters[p.types[index]], p.isGoFunction)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", p.functions[index].name, err)
		}
	}
	return nil
}

func (p *program) readBodies(m module, knownTypes int) error {
	types, bodies := reader{rest: m.section(functionSection)}, reader{rest: m.section(codeSection)}
	count, typeCount := bodies.unsigned(), types.unsigned()
	pcsFitInt32 := (firstFunction+count)*pcsPerFunction <= math.MaxInt32
	if typeCount != count || count != len(p.functions) || !pcsFitInt32 {
		return errors.New("the functions do not match the symbol table, or are too many")
	}
	for index := range count {
		p.types, p.bodies = append(p.types, types.unsigned()), append(p.bodies, bodies.sized())
		if p.functions[index] == nil || p.types[index] >= knownTypes {
			return fmt.Errorf("function %d has no symbol, or no type", index)
		}
	}
	return errors.Join(types.err, bodies.err)
}

// liftAll returns the functions that follow Go's convention, by the index that a call has for them.
func (p *program) liftAll() (map[int64]*function, error) {
	lifted := map[int64]*function{}
	for index, body := range p.bodies {
		s := p.functions[index]
		if p.types[index] != goFunctionType || s.name == buildID {
			continue
		}
		f, err := lift(body, entryOf(index), s)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.name, err)
		}
		for i, in := range f.code {
			if in.op == i64Const {
				p.constants[int(in.a)] = true
			}
			if in.op == callAndResume && neverReturns(p.name(in.a)) {
				f.code[i].op = callAndLeave
			}
		}
		lifted[int64(p.imports+index)] = f
	}
	return lifted, nil
}

func (p *program) isGoFunction(callee int64) bool {
	index := int(callee) - p.imports
	return 0 <= index && index < len(p.types) && p.types[index] == goFunctionType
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

func (p *program) rewrite(f *function) ([]byte, error) {
	if err := f.simplifyFlow(); err != nil {
		return nil, err
	}
	f.code = peephole(f.code)
	if f.keepsPCs() {
		f.tidy()
	} else if err := p.restructure(f); err != nil {
		return nil, err
	}
	if err := f.passStackPointer(p.isGoFunction); err != nil {
		return nil, err
	}
	f.code = peephole(f.code)
	f.addLocals()
	f.unrollCopies()
	return f.emit(), nil
}

// restructure takes the steps that rely on the compiler's habits, or change its pcs.
func (p *program) restructure(f *function) error {
	f.unspillBarriers(p.name)
	f.code = inlineAtomicLoads(f.code, p.name)
	f.code = shareNilPanic(f.code, p.isSigpanic)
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
	f.reuseLoads()
	f.reallocateLocals()
	f.code = peephole(f.code)
	f.tidy()
	f.code = nestLoops(f.code, entered)
	return f.renumber(p.isSigpanic)
}

// tidy removes needless uses of locals, and shortens what that brings together.
func (f *function) tidy() { f.code = peephole(bypassLocals(f.code)) }

func (p *program) name(callee int64) string {
	if s := p.functions[int(callee)-p.imports]; s != nil {
		return s.name
	}
	return ""
}

func (p *program) isSigpanic(callee int64) bool { return p.name(callee) == sigpanic }

func neverReturns(name string) bool {
	switch name {
	case sigpanic, "runtime.gopanic", "runtime.throw",
		"runtime.panicdivide", "runtime.panicshift", "runtime.panicwrap",
		"runtime.panicrangestate", "runtime.panicdottypeE", "runtime.panicdottypeI", "runtime.panicnildottype",
		"runtime.panicunsafestringlen", "runtime.panicunsafestringnilptr",
		"runtime.panicunsafeslicelen", "runtime.panicunsafeslicenilptr",
		"runtime.panicmakeslicelen", "runtime.panicmakeslicecap":
		return true
	}
	return strings.HasPrefix(name, "runtime.goPanicIndex") || strings.HasPrefix(name, "runtime.goPanicSlice")
}
