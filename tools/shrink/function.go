package main

import (
	"bytes"
	"slices"
)

// Go compiles a function to one loop around a br_table. Its parameter, the pc, picks the place to
// start from: 0 for a call, the place after a call when a goroutine resumes, or the target of a
// jump. Its result is 1 if the WebAssembly stack must unwind. The Go stack is in linear memory.
const (
	localPC  = 0
	localSP  = 1 // A copy of globalSP, until convention.go makes it a parameter.
	globalSP = 0

	wordSize      = 8
	wordAlignment = 3 // As a power of 2.
)

// The locals that [function.addLocals] adds.
const (
	localSource = 2 // A second scratch address, beside localPC.
	localEntry  = 3 // The pc of the function's start.
)

// Types of values.
const (
	i32 = 0x7f
	i64 = 0x7e
)

// Instructions that stand for Go's idioms between lifting and emitting.
const (
	label  opcode = 0x100 + iota // Operand a is its number.
	jump                         // To label a.
	jumpIf                       // To label a.

	// Calls of function a, or of the pc on the stack if a is indirect, with the return address b.
	callAndResume // The goroutine may be suspended, and resume at b.
	callAndStay   // The callee must not unwind the stack.
	callLeaf      // The callee unwinds the stack only to panic.
	callAndLeave  // The callee never returns.

	indirect = -1
)

// The labels that shrink adds. Those of the assembler count from 0.
const (
	labelNilPanic = -1
	labelLoopExit = -2
)

func (op opcode) isJump() bool   { return op == jump || op == jumpIf }
func (op opcode) isGoCall() bool { return callAndResume <= op && op <= callAndLeave }

// leaves reports whether the next instruction never follows this one.
func (op opcode) leaves() bool {
	return op == jump || op == opReturn || op == unreachable || op == callAndLeave
}

// A function is the body of a function that follows Go's calling convention.
type function struct {
	*symbol
	entry   int64  // The pc of its start.
	locals  []byte // The type of each, from localPC on.
	code    []instruction
	entries []int64 // The label for each pc at which it can be entered.
}

// addLocals declares two more of type i32 in front of the locals, of which localSP is the first.
// That moves the others up.
func (f *function) addLocals() {
	const added = 2
	for i, in := range f.code {
		if in.op.usesLocal() && in.a > localSP {
			f.code[i].a += added
		}
	}
	f.locals = slices.Insert(f.locals, localSP, slices.Repeat([]byte{i32}, added)...)
}

// appendLocals declares locals of these types, in groups of one type.
func appendLocals(dst, types []byte) []byte {
	var groups []byte
	count := 0
	for ; len(types) > 0; count++ {
		others := bytes.TrimLeft(types, string(types[:1]))
		groups = append(appendUnsigned(groups, len(types)-len(others)), types[0])
		types = others
	}
	return append(appendUnsigned(dst, count), groups...)
}

var (
	loadSP  = []instruction{with(globalGet, globalSP), with(localSet, localSP)}
	storeSP = []instruction{with(localTee, localSP), with(globalSet, globalSP)}

	// growStack makes room for a return address, and leaves its place on the stack.
	growStack = slices.Concat(moveSP(i32Sub), storeSP, []instruction{with(localGet, localSP)})
	storeWord = instruction{op: i64Store, b: wordAlignment}

	// popCallee turns the pc on the stack into an index of the table, which it keeps in localPC.
	popCallee = []instruction{with(i64Const, 16), plain(i64ShrU), plain(wrap), with(localSet, localPC)}
)

// moveSP computes the stack pointer one word on, with i32Add, or one word back, with i32Sub.
func moveSP(op opcode) []instruction {
	return []instruction{with(localGet, localSP), with(i32Const, wordSize), plain(op)}
}
