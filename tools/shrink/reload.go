package main

import "slices"

// Go loads a value from the frame for each use, as for a nil check and then for the access. Engines do not notice
// that the second load is needless, and any access to memory is slow to compile, since it may trap.

// A slot is a word of the frame, and the place of the instruction that left its value on the stack.
type slot struct {
	offset int64
	at     int
}

// A loadReuser follows the code from one label to the next.
type loadReuser struct {
	out        []instruction
	slots      []slot
	slotsAtIfs [][]slot    // One list for each open if.
	kept       map[int]int // The local that keeps the value of the instruction at each place.
	nextSpare  int
}

// reuseLoads keeps a word of the frame in a local, if the code loads it again before any label, call or other store.
func (f *function) reuseLoads() {
	if slices.ContainsFunc(f.code, hidesFlow) {
		return
	}
	firstSpare := len(f.locals)
	r := loadReuser{kept: map[int]int{}, nextSpare: firstSpare}
	for _, in := range f.code {
		if in.op == label {
			r.slots, r.nextSpare = nil, firstSpare
		}
		r.add(in)
		if len(f.locals) < r.nextSpare {
			f.locals = append(f.locals, i64)
		}
	}
	f.code = nil
	for at, in := range r.out {
		f.code = append(f.code, in)
		if r.kept[at] != 0 {
			f.code = append(f.code, with(localTee, r.kept[at]))
		}
	}
}

func (r *loadReuser) add(in instruction) {
	base := frameBase(r.out, in)
	switch {
	case base >= 0 && in.op == i64Load:
		if spare := r.localFor(in.a); spare != 0 {
			r.out[base] = with(localGet, spare)
			return
		}
		r.slots = append(r.slots, slot{offset: in.a, at: len(r.out)})
	case in.op.isLoad():
	case base >= 0:
		overlaps := func(s slot) bool { return s.offset < in.a+wordSize && in.a < s.offset+wordSize }
		r.slots = slices.DeleteFunc(r.slots, overlaps)
		if in.op == i64Store {
			r.slots = append(r.slots, slot{offset: in.a, at: len(r.out) - 1})
		}
	case in.op == opIf:
		r.slotsAtIfs = append(r.slotsAtIfs, slices.Clone(r.slots))
	case in.op == opEnd:
		r.endIf()
	case mayChangeFrame(in):
		r.slots = nil
	}
	r.out = append(r.out, in)
}

// localFor returns the local that keeps a word, or 0 if its value is not known or no local is left.
func (r *loadReuser) localFor(offset int64) int {
	i := slices.IndexFunc(r.slots, func(s slot) bool { return s.offset == offset })
	if i < 0 {
		return 0
	}
	at := r.slots[i].at
	if r.kept[at] == 0 && r.nextSpare < maxTrackedLocals {
		r.kept[at] = r.nextSpare
		r.nextSpare++
	}
	return r.kept[at]
}

// endIf keeps the slots that are known whether the if was taken or not.
func (r *loadReuser) endIf() {
	last := len(r.slotsAtIfs) - 1
	before, inside := r.slotsAtIfs[last], r.slots
	r.slots, r.slotsAtIfs = before, r.slotsAtIfs[:last]
	if !r.out[len(r.out)-1].op.leaves() {
		r.slots = slices.DeleteFunc(before, func(s slot) bool { return !slices.Contains(inside, s) })
	}
}

// mayChangeFrame takes any instruction but a load.
func mayChangeFrame(in instruction) bool {
	movesFrame := in.op.setsLocal() && in.a == localSP
	isCall := in.op == call || in.op == callIndirect || in.op.isGoCall()
	return movesFrame || isCall || in.op.accessesMemory() || in.op == memoryCopy || in.op == memoryFill
}
