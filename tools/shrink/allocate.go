package main

import (
	"maps"
	"slices"
)

// The compiler picks registers with an eye to moves and calls, so like code gets unlike locals. This file
// gives each value the first local that is free, and the same local to both sides of a copy where it can.

// A value is what some writes of a local leave for the same reads.
type value struct {
	joined    *value // The value that it has become part of, if any.
	kind      byte
	conflicts []*value // They are needed at the same time.
	local     int      // 0 until it has one.
}

func (v *value) whole() *value {
	for v.joined != nil {
		if v.joined.joined != nil {
			v.joined = v.joined.joined
		}
		v = v.joined
	}
	return v
}

func (v *value) join(other *value) {
	v, other = v.whole(), other.whole()
	if v != other {
		other.joined = v
		v.conflicts = append(v.conflicts, other.conflicts...)
	}
}

func (v *value) conflictsWith(other *value) bool {
	return slices.ContainsFunc(v.whole().conflicts, func(c *value) bool { return c.whole() == other.whole() })
}

// reallocateLocals renumbers the locals after localSP, and declares those that are still used.
func (f *function) reallocateLocals() {
	if slices.ContainsFunc(f.code, hidesFlow) {
		return
	}
	values := f.findValues()
	for i := range f.code {
		if isCopy(f.code, i) && values[i] != nil && values[i-1] != nil && !values[i].conflictsWith(values[i-1]) {
			values[i].join(values[i-1])
		}
	}
	f.locals = f.locals[: localSP+1 : localSP+1]
	for i, v := range values {
		if v != nil {
			f.code[i].a = int64(f.localFor(v.whole()))
		}
	}
}

// isCopy reports whether the instruction at i writes to a local what the one before took from another.
func isCopy(code []instruction, i int) bool {
	return code[i].op.setsLocal() && i > 0 && (code[i-1].op == localGet || code[i-1].op == localTee)
}

// localFor returns the local of a value. If it has none yet, it gets the first that no conflicting value has.
func (f *function) localFor(v *value) int {
	for index := localSP + 1; v.local == 0; index++ {
		if index == len(f.locals) {
			f.locals = append(f.locals, v.kind)
		}
		isTaken := slices.ContainsFunc(v.conflicts, func(c *value) bool { return c.whole().local == index })
		if f.locals[index] == v.kind && !isTaken {
			v.local = index
		}
	}
	return v.local
}

// A holdings gives the value in each local that is live.
type holdings map[int64]*value

// meet returns what the locals hold where two ways come together.
func meet(a, b holdings) holdings {
	both := holdings{}
	maps.Copy(both, a)
	for index, v := range b {
		if both[index] != nil {
			v.join(both[index])
		}
		both[index] = v
	}
	return both
}

// findValues returns, for each instruction that names a local after localSP, its value.
func (f *function) findValues() []*value {
	values := make([]*value, len(f.code))
	held, atLabel := holdings{}, map[int64]holdings{}
	var atIfs []holdings
	for i, s := range markLastUses(f.code) {
		switch {
		case s.op == label:
			held = meet(meet(f.newValues(s.liveAfter), held), atLabel[s.a])
			atLabel[s.a] = maps.Clone(held)
		case s.op.isJump():
			atLabel[s.a] = meet(atLabel[s.a], held.only(s.liveAtTarget))
		case s.op == opIf:
			atIfs = append(atIfs, held.only(s.liveAtTarget))
		case s.op == opEnd:
			held = meet(held, atIfs[len(atIfs)-1])
			atIfs = atIfs[:len(atIfs)-1]
		case s.op == localGet && s.a > localSP:
			values[i] = held[s.a]
		case s.op.setsLocal() && s.a > localSP:
			values[i] = &value{kind: f.locals[s.a]}
			delete(held, s.a)
			for _, other := range held {
				if !isCopy(f.code, i) || other != values[i-1] {
					addConflict(values[i], other)
				}
			}
			held[s.a] = values[i]
		}
		maps.DeleteFunc(held, func(index int64, _ *value) bool { return s.liveAfter&(1<<index) == 0 })
	}
	return values
}

func addConflict(a, b *value) {
	a, b = a.whole(), b.whole()
	a.conflicts, b.conflicts = append(a.conflicts, b), append(b.conflicts, a)
}

// only returns the holdings of some locals.
func (h holdings) only(locals localMask) holdings {
	some := maps.Clone(h)
	maps.DeleteFunc(some, func(index int64, _ *value) bool { return locals&(1<<index) == 0 })
	return some
}

func (f *function) newValues(locals localMask) holdings {
	held := holdings{}
	for index := localSP + 1; index < len(f.locals); index++ {
		if locals&(1<<index) != 0 {
			held[int64(index)] = &value{kind: f.locals[index]}
		}
	}
	return held
}
