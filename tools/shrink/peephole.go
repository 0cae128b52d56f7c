package main

import "slices"

// peephole replaces short runs of instructions with shorter ones of the same effect. Most of them
// exist because Go computes in 64 bits, while addresses and conditions have 32.
func peephole(code []instruction) (out []instruction) {
	for _, in := range code {
		out = append(out, in)
		for again := true; again; {
			again = shorten(&out)
		}
	}
	return out
}

// A tail is the end of the code so far, which the rules match and replace.
type tail struct {
	code *[]instruction
	last [4]instruction // The last instruction first. Before the start, all are unreachable.
}

// is reports whether the code ends with these opcodes.
func (t *tail) is(ops ...opcode) bool {
	for i, op := range ops {
		if t.last[len(ops)-1-i].op != op {
			return false
		}
	}
	return true
}

// replace puts other instructions in place of the last count. It returns true, for a rule to return.
func (t *tail) replace(count int, by ...instruction) bool {
	kept := (*t.code)[:len(*t.code)-count]
	*t.code = append(kept, by...)
	return true
}

// shorten applies one rule to the end of the code, and reports whether there was one.
func shorten(code *[]instruction) bool {
	t := tail{code: code}
	for i := range min(len(t.last), len(*code)) {
		t.last[i] = (*code)[len(*code)-1-i]
	}
	if t.last[0].op.accessesMemory() {
		return foldFrameOffset(code)
	}
	return t.shortenArithmetic() || t.shortenNegation() || t.shortenTransfer() || mergePops(code)
}

// shortenArithmetic drops conversions between 32 and 64 bits, and needless masks.
func (t *tail) shortenArithmetic() bool {
	switch {
	case t.is(extend, wrap):
		return t.replace(2)
	case t.is(extend, i64Eqz):
		return t.replace(2, plain(i32Eqz))
	case t.is(i64Const, wrap):
		return t.replace(2, wrappedConst(t.last[1].a))
	case t.is(extend, i64Const, i64Add, wrap):
		return t.replace(4, wrappedConst(t.last[2].a), plain(i32Add))
	case t.is(i64Const, i64And, i64Const, i64And):
		return t.replace(4, with(i64Const, t.last[1].a&t.last[3].a), plain(i64And))
	case t.is(i64Load8U, i64Const, i64And) && t.last[1].a == 0xff:
		return t.replace(2)
	}
	return false
}

// wrappedConst returns the low 32 bits of n as a constant.
func wrappedConst(n int64) instruction { return with(i32Const, int64(int32(n))) }

// shortenNegation inverts a negated comparison, and drops a double negation before a test.
func (t *tail) shortenNegation() bool {
	switch {
	case t.is(i32Eqz) && opposite(t.last[1].op) != unreachable:
		return t.replace(2, plain(opposite(t.last[1].op)))
	case t.is(i32Eqz, i32Eqz, opIf), t.is(i32Eqz, i32Eqz, jumpIf), t.is(i32Eqz, i32Eqz, opSelect):
		return t.replace(3, t.last[0])
	}
	return false
}

// shortenTransfer takes two neighbours that name the same local or the same label, and a local that a return ends.
func (t *tail) shortenTransfer() bool {
	if t.is(localTee, opReturn) {
		return t.replace(2, t.last[0])
	}
	if t.last[0].a != t.last[1].a {
		return false
	}
	switch {
	case t.is(localGet, localSet):
		return t.replace(2)
	case t.is(localTee, localSet):
		return t.replace(2, t.last[0])
	case t.is(localSet, localGet):
		return t.replace(2, with(localTee, t.last[0].a))
	case t.is(jump, label):
		return t.replace(2, t.last[0])
	}
	return false
}

// opposite returns the comparison of 64-bit integers that holds when op does not, or unreachable.
func opposite(op opcode) opcode {
	const eq, ne, ltS, ltU, gtS, gtU, leS, leU, geS, geU = 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5a
	pairs := [...]opcode{eq, ne, ltS, geS, ltU, geU, gtS, leS, gtU, leU}
	if i := slices.Index(pairs[:], op); i >= 0 {
		return pairs[i^1] // The other of its pair.
	}
	return unreachable
}

var (
	addToSP = slices.Concat([]instruction{plain(i32Add)}, storeSP)
	// popFrameAndAddress follows the constant that is the size of the frame.
	popFrameAndAddress = slices.Concat(addToSP, moveSP(i32Add), storeSP)
)

// mergePops joins the two steps by which a function gives back its frame and its return address.
func mergePops(code *[]instruction) bool {
	rest := *code
	if !cutSuffix(&rest, popFrameAndAddress...) {
		return false
	}
	frameSize, ok := cutLast(&rest, i32Const)
	if !ok {
		return false
	}
	rest = append(rest, wrappedConst(frameSize+wordSize))
	*code = append(rest, addToSP...)
	return true
}

// foldFrameOffset moves the constant of an address "SP + constant" into the load or store that ends
// the code. The two differ only if the sum overflows, which an address in a frame does not.
func foldFrameOffset(code *[]instruction) bool {
	access := &(*code)[len(*code)-1]
	before := (*code)[:len(*code)-1]
	if !access.op.isLoad() {
		before = before[:startOfValue(before)]
	}
	adds := cutSuffix(&before, plain(i32Add))
	offset, isConstant := cutLast(&before, i32Const)
	if !adds || !isConstant || offset < 0 || !cutSuffix(&before, with(localGet, localSP)) {
		return false
	}
	access.a += offset
	*code = slices.Delete(*code, len(before)+1, len(before)+3) // The constant and the addition.
	return true
}

// startOfValue returns where the instructions begin that leave the value on top of the stack, or 0 if that is unclear.
func startOfValue(code []instruction) int {
	for at, missing := len(code)-1, 1; at >= 0; at-- {
		inputs, ok := code[at].op.inputs()
		if !ok {
			break
		}
		missing += inputs - 1
		if missing == 0 {
			return at
		}
	}
	return 0
}

// inputs returns how many values an instruction takes, if it leaves exactly one.
func (op opcode) inputs() (count int, ok bool) {
	const firstI64Binary, lastI64Binary, lastComparison = i64Add, 0x8a, 0x66
	switch {
	case op == localGet, op == globalGet, i32Const <= op && op <= f64Const:
		return 0, true
	case op == localTee, op == i32Eqz, op == i64Eqz, op.isLoad(), wrap <= op && op <= lastNumeric:
		return 1, true
	case op == i32Add, i32Eqz < op && op <= lastComparison, firstI64Binary <= op && op <= lastI64Binary:
		return 2, true
	}
	return 3, op == opSelect
}
