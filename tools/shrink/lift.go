package main

import (
	"bytes"
	"errors"
	"slices"
)

var errShape = errors.New("its code is not of the known shape")

// A lifter turns the br_table, the jumps through it and the calls of one function into labels,
// jumps and single instructions. It follows cmd/internal/obj/wasm.
type lifter struct {
	reader
	function
	hasExit, hasLoop bool // The block that is left to unwind, and the loop around the br_table.
	pending          int  // Open blocks whose ends are labels.
	depth            int  // Open blocks inside those.
	labels           int
}

func lift(body []byte, entry int64, s *symbol) (*function, error) {
	l := lifter{reader: reader{rest: body}, function: function{symbol: s, entry: entry}}
	l.function.locals = append([]byte{i32}, l.reader.locals()...)
	if len(l.function.locals) <= localSP || !l.skip(loadSP...) || !l.skipLast(plain(opEnd)) {
		return nil, errShape
	}
	l.readFrame()
	l.addLabel()
	for l.more() {
		in := l.instruction()
		if in.op.usesLocal() && in.a >= int64(len(l.function.locals)) {
			l.fail(errShape)
		}
		l.add(in)
	}
	if l.pending != 0 || l.depth != 0 || slices.Max(l.entries) >= int64(l.labels) {
		l.fail(errShape)
	}
	l.code = append(l.code, plain(unreachable))
	return &l.function, l.err
}

func (l *lifter) skip(code ...instruction) (ok bool) {
	l.rest, ok = bytes.CutPrefix(l.rest, appendCode(nil, code...))
	return ok
}

func (l *lifter) skipLast(code ...instruction) (ok bool) {
	l.rest, ok = bytes.CutSuffix(l.rest, appendCode(nil, code...))
	return ok
}

// readFrame takes from both ends of the body what the assembler has put around the function's own code.
func (l *lifter) readFrame() {
	l.hasExit = l.skipLast(plain(opEnd), with(i32Const, 1))
	if l.hasExit && !l.skip(plain(opBlock)) || !l.skipLast(plain(unreachable)) {
		l.fail(errShape)
	}
	start := l.rest
	l.hasLoop = l.skip(plain(opLoop))
	for l.skip(plain(opBlock)) {
		l.pending++
	}
	if !l.skip(with(localGet, localPC), plain(brTable)) {
		l.rest, l.hasLoop, l.pending, l.entries = start, false, 0, []int64{0}
		return
	}
	l.entries = l.targets()
	l.pending--
	if !l.skip(plain(opEnd)) || l.hasLoop && !l.skipLast(plain(opEnd)) {
		l.fail(errShape)
	}
}

func (l *lifter) addLabel() {
	l.code = append(l.code, with(label, l.labels))
	l.labels++
}

func (l *lifter) add(in instruction) {
	isBranch := in.op == br || in.op == brIf
	switch {
	case in.op == opEnd && l.depth == 0:
		l.pending--
		l.addLabel()
	case in.op == opEnd:
		l.depth--
		if !l.liftEnd() {
			l.code = append(l.code, in)
		}
	case in.op.opensBlock():
		l.depth++
		l.code = append(l.code, in)
	case isBranch && int(in.a) >= l.depth:
		l.liftBranch(in)
	default:
		l.code = append(l.code, in)
	}
}

// liftBranch takes a branch that leaves the function's own blocks. It is either a jump, which goes
// back to the loop, or the test after a call, which leaves for the exit if the stack must unwind.
func (l *lifter) liftBranch(in instruction) {
	outward := int(in.a) - l.depth - l.pending // 0 is the first block around those of the labels.
	toLoop := l.hasLoop && outward == 0
	toExit := l.hasExit && outward >= 0 && (outward == 1) == l.hasLoop
	switch {
	case in.op == br && toLoop:
		l.liftJump()
	case in.op == brIf && toExit:
		if !l.liftCall(callAndResume) {
			l.fail(errShape)
		}
	default:
		l.fail(errShape)
	}
}

// liftEnd reports whether the block that ends is an idiom, which it then replaces.
func (l *lifter) liftEnd() bool {
	whole := l.code
	if target, ok := cutLast(&l.code, jump); ok && cutSuffix(&l.code, plain(opIf)) {
		l.code = append(l.code, with(jumpIf, target))
		return true
	}
	l.code = whole
	if cutSuffix(&l.code, plain(opIf), plain(unreachable)) && l.liftCall(callAndStay) {
		return true
	}
	l.code = whole
	return false
}

func (l *lifter) liftJump() {
	setsPC := cutSuffix(&l.code, with(localSet, localPC))
	pc, isConstant := cutLast(&l.code, i32Const)
	if !setsPC || !isConstant || pc < 0 || pc >= int64(len(l.entries)) {
		l.fail(errShape)
		return
	}
	l.code = append(l.code, with(jump, l.entries[pc]))
}

// liftCall replaces the call that ends the code so far, and reports whether there is one.
func (l *lifter) liftCall(kind opcode) bool {
	code := l.code
	if !cutSuffix(&code, loadSP...) {
		return false
	}
	callee, ok := cutCall(&code)
	if !ok {
		return false
	}
	returnAddress, ok := cutPush(&code)
	pc := returnAddress - l.entry
	if !ok || pc < 0 || pc >= pcsPerFunction {
		return false
	}
	l.code = append(code, instruction{op: kind, a: callee, b: pc})
	return true
}

// cutCall removes a call and its argument from the end of code. The callee may be indirect.
func cutCall(code *[]instruction) (callee int64, ok bool) {
	pcZero := with(i32Const, 0)
	if callee, direct := cutLast(code, call); direct {
		return callee, cutSuffix(code, pcZero)
	}
	if !cutSuffix(code, pcZero, with(localGet, localPC), plain(callIndirect)) {
		return 0, false
	}
	return indirect, cutSuffix(code, popCallee...)
}

// cutPush removes the push of a constant on the Go stack from the end of code.
func cutPush(code *[]instruction) (constant int64, ok bool) {
	if !cutSuffix(code, storeWord) {
		return 0, false
	}
	constant, ok = cutLast(code, i64Const)
	if !ok {
		return 0, false
	}
	return constant, cutSuffix(code, growStack...)
}
