package main

import (
	"slices"
	"strings"
)

// A goroutine is suspended in a call that blocks, allocates or grows the stack. A leaf does none of these: it calls
// only other leaves and panics, and its frames fit in the room that Go keeps below the stack's limit.
// So it needs no check of that limit, and its callers need no place to resume at.

// maxLeafStack is how many bytes of the stack a leaf may take, with its callees. Go keeps 800 for functions
// without a check, and a panic or a write barrier at the end of the chain takes less than 200.
const maxLeafStack = 400

// notLeaf is the stack size of any other function.
const notLeaf = maxLeafStack + 1

// A leafFinder takes functions by the index that a call has for them.
type leafFinder struct {
	functions map[int64]*function
	name      func(callee int64) string
	mustCheck map[int64]bool // Called by a function without a check, which may have used up the room.
	sizes     map[int64]int
}

// markLeaves removes the leaves' checks of the stack, and turns the calls of leaves into callLeaf.
func markLeaves(functions map[int64]*function, name func(callee int64) string) {
	l := leafFinder{functions: functions, name: name, mustCheck: map[int64]bool{}, sizes: map[int64]int{}}
	for _, f := range functions {
		if l.stackCheckEnd(f) > 0 {
			continue
		}
		for _, in := range f.code {
			if in.op == callAndResume || in.op == callAndStay {
				l.mustCheck[in.a] = true
			}
		}
	}
	for index := range functions {
		l.stackSize(index)
	}
	for index, f := range functions {
		if end := l.stackCheckEnd(f); end > 0 && l.sizes[index] < notLeaf {
			f.code = slices.Delete(f.code, 1, end)
		}
		for i, in := range f.code {
			if in.op == callAndResume && l.stackSize(in.a) < notLeaf {
				f.code[i].op = callLeaf
			}
		}
	}
}

// stackCheckEnd returns where the check ends that follows the first label, or 0 if there is none.
func (l *leafFinder) stackCheckEnd(f *function) int {
	at := slices.Index(f.code, plain(opIf))
	startsWithCheck := at > 3 && f.code[1] == with(localGet, localSP) && f.code[2].op == globalGet
	if !startsWithCheck || at+2 >= len(f.code) || f.code[at+1].op != callAndResume || f.code[at+2].op != opEnd {
		return 0
	}
	if callee := l.name(f.code[at+1].a); callee != "runtime.morestack" && callee != "runtime.morestack_noctxt" {
		return 0
	}
	return at + 3
}

// stackSize returns how much of the stack a call takes, or notLeaf.
func (l *leafFinder) stackSize(index int64) int {
	size, known := l.sizes[index]
	if !known {
		l.sizes[index] = notLeaf // For a recursion to find.
		size = min(l.measure(index), notLeaf)
		l.sizes[index] = size
	}
	return size
}

func (l *leafFinder) measure(index int64) int {
	f := l.functions[index]
	if f == nil {
		return notLeaf
	}
	start := l.stackCheckEnd(f)
	if start > 0 && l.mustCheck[index] {
		return notLeaf
	}
	deepest := 0
	for i := start; i < len(f.code); i++ {
		switch in := f.code[i]; {
		case in.op == callAndResume, in.op == call && l.functions[in.a] != nil:
			deepest = max(deepest, l.stackSize(in.a))
		case in.op == call && !isPlainHelper(l.name(in.a)), in.op == callIndirect, in.op == callAndStay:
			return notLeaf
		case in.op == opReturn && f.code[i-1] == with(i32Const, 1): // It unwinds the stack.
			return notLeaf
		}
	}
	return wordSize + f.frameSizes.largest() + deepest
}

// isPlainHelper reports whether a helper in assembly always returns, and never calls JavaScript.
func isPlainHelper(name string) bool {
	return strings.HasPrefix(name, "runtime.gcWriteBarrier") ||
		slices.Contains([]string{"memeqbody", "memchr", "cmpbody"}, name)
}
