package main

import "slices"

// An emitter writes a function as WebAssembly again, with three changes beside that of convention.go.
//
// A jump forward is a branch, and no longer goes through the br_table.
//
// A caller no longer pushes its return address, but passes it as the pc. That is larger than any
// pc in a br_table, so the callee takes the default, where the address is pushed. Callers in
// assembly and the scheduler, which push it themselves and pass a small pc, work as before.
//
// That address is written as a sum with the function's entry, which is then spelled only once.
type emitter struct {
	*function
	hasLoop  bool // Around the br_table.
	out      []byte
	position map[int64]int // Of each label, among the labels.
	passed   int           // How many labels are behind.
	depth    int           // Open blocks that are not those of labels.
}

func (f *function) emit() []byte {
	e := emitter{function: f, out: appendLocals(nil, f.locals[localSP+1:]), position: map[int64]int{}}
	for _, in := range f.code {
		if in.op == label {
			e.position[in.a] = len(e.position)
		}
	}
	if slices.ContainsFunc(f.code, func(in instruction) bool { return in.op.isGoCall() }) {
		e.put(with(i32Const, f.entry), with(localSet, localEntry))
	}
	e.put(plain(opBlock))
	e.hasLoop = labelsJumpedBackTo(f.code) != nil
	if e.hasLoop {
		e.put(plain(opLoop))
	}
	for range len(e.position) + 1 {
		e.put(plain(opBlock))
	}
	e.put(with(localGet, localPC), plain(brTable))
	e.out = appendUnsigned(e.out, len(f.entries))
	for _, target := range f.entries {
		e.out = appendUnsigned(e.out, e.position[target]+1)
	}
	e.out = append(e.out, 0)
	e.put(plain(opEnd))
	e.put(moveSP(i32Sub)...)
	e.put(with(localTee, localSP))
	e.put(with(localGet, localPC), plain(extend), storeWord)
	for _, in := range f.code {
		e.lower(in)
	}
	if e.hasLoop {
		e.put(plain(opEnd))
	}
	e.put(plain(opEnd), with(localGet, localSP), plain(opEnd))
	return e.out
}

// labelsJumpedBackTo returns the target of each jump that leads to a label before it.
func labelsJumpedBackTo(code []instruction) (labels []int64) {
	passed := map[int64]bool{}
	for _, in := range code {
		if in.op == label {
			passed[in.a] = true
		}
		if in.op.isJump() && passed[in.a] {
			labels = append(labels, in.a)
		}
	}
	return labels
}

func (e *emitter) put(code ...instruction) { e.out = appendCode(e.out, code...) }

func (e *emitter) lower(in instruction) {
	switch {
	case in.op == label:
		e.passed++
		e.put(plain(opEnd))
	case in.op.isJump():
		e.lowerJump(in)
	case in.op.isGoCall():
		e.lowerCall(in)
	default:
		e.depth += in.op.nesting()
		e.put(in)
	}
}

func (e *emitter) lowerJump(in instruction) {
	ahead := e.position[in.a] - e.passed
	switch {
	case ahead >= 0 && in.op == jump:
		e.put(with(br, e.depth+ahead))
	case ahead >= 0:
		e.put(with(brIf, e.depth+ahead))
	default:
		branch := with(br, e.pastLabels())
		if in.op == jumpIf {
			branch.op = brIf
		}
		e.put(with(i32Const, slices.Index(e.entries, in.a)), with(localSet, localPC), branch)
	}
}

func (e *emitter) lowerCall(in instruction) {
	returnAddress := plus(constant(int(in.b)), local(localEntry))
	arguments := slices.Concat(returnAddress, local(localSP))
	if in.a == indirect {
		e.put(popCallee...)
		e.put(arguments...)
		e.put(with(localGet, localPC), plain(callIndirect))
	} else {
		e.put(arguments...)
		e.put(with(call, in.a))
	}
	// The only call in a block that can resume is that of morestack, which starts the function again.
	growsStack := in.op == callAndResume && e.depth > 0
	switch {
	case in.op == callAndLeave || growsStack:
		e.put(plain(opReturn))
	case in.op == callAndStay:
		e.put(with(localTee, localSP), plain(i32Eqz), plain(opIf), plain(unreachable), plain(opEnd))
	default:
		e.put(with(localTee, localSP), plain(i32Eqz), with(brIf, e.toExit()))
	}
}

// pastLabels returns the depth of a branch to the first block around those of the labels.
func (e *emitter) pastLabels() int { return e.depth + len(e.position) - e.passed }

// toExit returns the depth of a branch to the end of the function, which returns localSP.
func (e *emitter) toExit() int {
	if e.hasLoop {
		return e.pastLabels() + 1
	}
	return e.pastLabels()
}
