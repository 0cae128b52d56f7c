package main

import "slices"

// An emitter writes a function as WebAssembly again, with three changes.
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
	out      []byte
	position map[int64]int // Of each label, among the labels.
	passed   int           // How many labels are behind.
	depth    int           // Open blocks that are not those of labels.
}

func (f *function) emit() []byte {
	e := emitter{function: f, out: appendLocals(nil, f.locals[localSP:]), position: map[int64]int{}}
	for _, in := range f.code {
		if in.op == label {
			e.position[in.a] = len(e.position)
		}
	}
	if slices.ContainsFunc(f.code, func(in instruction) bool { return in.op.isGoCall() }) {
		e.put(with(i32Const, f.entry), with(localSet, localEntry))
	}
	e.put(loadSP...)
	needsLoop := jumpsBack(f.code)
	if needsLoop {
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
	e.put(growStack...)
	e.put(with(localGet, localPC), plain(extend), storeWord)
	for _, in := range f.code {
		e.lower(in)
	}
	if needsLoop {
		e.put(plain(opEnd), plain(unreachable))
	}
	e.put(plain(opEnd))
	return e.out
}

// jumpsBack reports whether any jump leads to a label before it.
func jumpsBack(code []instruction) bool {
	passed := map[int64]bool{}
	for _, in := range code {
		if in.op == label {
			passed[in.a] = true
		}
		if in.op.isJump() && passed[in.a] {
			return true
		}
	}
	return false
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
		if in.op.opensBlock() {
			e.depth++
		} else if in.op == opEnd {
			e.depth--
		}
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
		branch := with(br, e.depth+len(e.position)-e.passed)
		if in.op == jumpIf {
			branch.op = brIf
		}
		e.put(with(i32Const, slices.Index(e.entries, in.a)), with(localSet, localPC), branch)
	}
}

func (e *emitter) lowerCall(in instruction) {
	returnAddress := []instruction{with(i32Const, in.b), with(localGet, localEntry), plain(i32Add)}
	if in.a == indirect {
		e.put(popCallee...)
		e.put(returnAddress...)
		e.put(with(localGet, localPC), plain(callIndirect))
	} else {
		e.put(returnAddress...)
		e.put(with(call, in.a))
	}
	switch in.op {
	case callAndLeave:
		e.put(plain(opReturn))
		return
	case callAndStay:
		e.put(plain(opIf), plain(unreachable), plain(opEnd))
	default: // Longer than a branch to a shared exit, but the same bytes everywhere.
		e.put(plain(opIf), with(i32Const, 1), plain(opReturn), plain(opEnd))
	}
	e.put(loadSP...)
}
