package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// A pc names a function by its place in the table, not by its index. So functions can change places in
// the code section, if the calls, the exports and the table's elements follow.

// oneByteIndexes is how many functions a call can name in one byte.
const oneByteIndexes = 128

// mostCalled returns the functions that deserve an index of one byte.
func (p *program) mostCalled() []int {
	calls := map[int]int{}
	for _, body := range p.bodies {
		// A body that cannot be read is reported when it is written.
		_, _ = mapCalls(body, func(callee int) int {
			if callee >= p.imports {
				calls[callee-p.imports]++
			}
			return callee
		})
	}
	callees := slices.Sorted(maps.Keys(calls))
	slices.SortStableFunc(callees, func(a, b int) int { return calls[b] - calls[a] })
	return callees[:min(len(callees), max(0, oneByteIndexes-p.imports))]
}

// writeInOrder replaces the sections of m that hold or name functions.
func (p *program) writeInOrder(m module, order []int) error {
	places := make([]int, len(order))
	for place, index := range order {
		places[index] = place
	}
	newIndex := func(old int) int {
		if old < p.imports || old >= p.imports+len(places) {
			return old
		}
		return p.imports + places[old-p.imports]
	}
	types, code := appendUnsigned(nil, len(order)), appendUnsigned(nil, len(order))
	for _, index := range order {
		body, err := mapCalls(p.bodies[index], newIndex)
		if err != nil {
			return fmt.Errorf("function %d: %w", index, err)
		}
		types, code = appendUnsigned(types, p.types[index]), appendSized(code, body)
	}
	exports, exportsErr := mapExports(m.section(exportSection), newIndex)
	elements, elementsErr := mapElements(m.section(elementSection), newIndex)
	m.replace(functionSection, types)
	m.replace(codeSection, code)
	m.replace(exportSection, exports)
	m.replace(elementSection, elements)
	return errors.Join(exportsErr, elementsErr, m.mapNames(newIndex))
}

// mapCalls returns a body in which each direct call has another callee.
func mapCalls(body []byte, newIndex func(int) int) ([]byte, error) {
	return replaceCalls(body, func(in instruction) expression {
		if in.op == call {
			in.a = int64(newIndex(int(in.a)))
		}
		return expression{in}
	})
}

// replaceCalls returns a body with other code in place of each call, direct or indirect.
func replaceCalls(body []byte, replace func(instruction) expression) ([]byte, error) {
	r := reader{rest: body}
	r.locals()
	out, copied := make([]byte, 0, len(body)), 0
	for r.more() {
		start := len(body) - len(r.rest)
		switch op := opcode(r.rest[0]); {
		case op == brTable:
			r.byte()
			r.targets()
		case op.opensBlock(): // In assembly, a block may have a result, and an if an else.
			r.take(2)
		case op == opElse:
			r.byte()
		case op == call, op == callIndirect:
			out = appendCode(append(out, body[copied:start]...), replace(r.instruction())...)
			copied = len(body) - len(r.rest)
		default:
			r.instruction()
		}
	}
	return append(out, body[copied:]...), r.err
}

func mapExports(exports []byte, newIndex func(int) int) ([]byte, error) {
	const functionKind = 0
	r := reader{rest: exports}
	out := appendUnsigned(nil, r.unsigned())
	for r.more() {
		name, kind, index := r.sized(), r.byte(), r.unsigned()
		if kind == functionKind {
			index = newIndex(index)
		}
		out = appendUnsigned(append(appendSized(out, name), kind), index)
	}
	return out, r.err
}

// mapElements takes the one segment that Go writes, which lists every function from firstFunction on.
func mapElements(elements []byte, newIndex func(int) int) ([]byte, error) {
	out := appendCode([]byte{1, 0}, with(i32Const, firstFunction), plain(opEnd))
	r := reader{rest: elements}
	if !slices.Equal(r.take(len(out)), out) {
		return nil, errors.New("the table's elements are not of the known layout")
	}
	out = appendUnsigned(out, r.unsigned())
	for r.more() {
		out = appendUnsigned(out, newIndex(r.unsigned()))
	}
	return out, r.err
}
