package main

import (
	"slices"
	"strings"
)

// While the collector marks, a branch before each store of a pointer calls a write barrier. The compiler
// takes that call to overwrite all registers, so it saves them in the frame and loads them again.
// But the registers are locals, which no call changes, and a barrier neither moves nor scans the stack.

// unspillBarriers keeps in locals what the branches of write barriers save in the frame.
func (f *function) unspillBarriers(nameOf func(callee int64) string) {
	var out []instruction
	firstSpare, branch := len(f.locals), -1
	for _, in := range f.code {
		if in.op == label && branch >= 0 && out[branch].a == in.a && isBarrier(out[branch+1:], nameOf) {
			out = append(out[:branch+1], f.unspill(out[branch+1:], firstSpare)...)
		}
		switch in.op {
		case jumpIf:
			branch = len(out)
		case label, jump:
			branch = -1
		}
		out = append(out, in)
	}
	f.code = out
}

// isBarrier reports whether code calls a write barrier, and nothing else but what a failed nil check does.
// The runtime reads no slot of the frame on account of that.
func isBarrier(code []instruction, nameOf func(callee int64) string) (found bool) {
	for _, in := range code {
		switch {
		case in.op == call && strings.HasPrefix(nameOf(in.a), "runtime.gcWriteBarrier"):
			found = true
		case in.op == callAndLeave && nameOf(in.a) == sigpanic:
		case in.op == call || in.op == callIndirect || in.op.isGoCall():
			return false
		}
	}
	return found
}

// unspill rewrites one branch. What it stores in the frame before its last call, nothing reads after the branch:
// the compiler saves a value at a place that every way to its loads passes.
func (f *function) unspill(branch []instruction, firstSpare int) (out []instruction) {
	lastCall := 0
	for i, in := range branch {
		if in.op == call {
			lastCall = i
		}
	}
	var slots []int64 // The offset that each spare local stands for.
	for i, in := range branch {
		base := frameBase(out, in)
		spare := slices.Index(slots, in.a)
		switch {
		case base >= 0 && in.op.storesInteger() && i < lastCall:
			if spare < 0 {
				spare, slots = len(slots), append(slots, in.a)
			}
			out = append(slices.Delete(out, base, base+1), with(localSet, firstSpare+spare))
		case base >= 0 && in.op.isLoad() && spare >= 0:
			out[base] = with(localGet, firstSpare+spare)
		case base >= 0 && spare >= 0: // The slot is given to another value.
			slots[spare] = -1
			out = append(out, in)
		default:
			out = append(out, in)
		}
		cutSuffix(&out, loadSP...) // The stack has not moved.
	}
	for len(f.locals) < firstSpare+len(slots) {
		f.locals = append(f.locals, i64)
	}
	return out
}

// frameBase returns where code has the stack pointer that is the address of an access which follows it.
// It returns -1 if that instruction is no load or store, or has another address.
func frameBase(code []instruction, access instruction) int {
	if !access.op.accessesMemory() {
		return -1
	}
	base := len(code) - 1
	if !access.op.isLoad() {
		base = startOfValue(code) - 1
	}
	if base < 0 || code[base] != with(localGet, localSP) {
		return -1
	}
	return base
}
