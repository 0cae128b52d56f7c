package main

import "slices"

// Go treats locals as registers, and passes most values through one. This file keeps a value
// on the stack instead, if it is read only once.

// A localMask has a bit for each local.
type localMask uint64

const maxTrackedLocals = 64

func maskOf(in instruction) localMask { return 1 << in.a }

func (op opcode) usesLocal() bool { return op == localGet || op == localSet || op == localTee }

func (op opcode) setsLocal() bool { return op == localSet || op == localTee }

// A step is an instruction, with what is known of the local that it names.
type step struct {
	instruction
	isLastUse bool // Nothing reads the local's value afterwards.

	liveAfter    localMask // The locals whose values the code after it reads.
	liveAtTarget localMask // The same where a jump leads, or past the end of an if.
}

// bypassLocals returns code with fewer reads and writes of locals.
func bypassLocals(code []instruction) []instruction {
	if slices.ContainsFunc(code, hidesFlow) {
		return code
	}
	var out []instruction
	for steps := markLastUses(code); len(steps) > 0; {
		s := steps[0]
		steps = steps[1:]
		if s.op == localTee && s.isLastUse {
			continue
		}
		if s.op == localSet && s.a > localSP {
			start := startOfValue(out)
			if s.isLastUse && !slices.ContainsFunc(out[start:], isFixed) {
				out = out[:start]
				continue
			}
			if at := soleUse(out[start:], s.instruction, steps); at >= 0 {
				steps = slices.Replace(steps, at, at+1, stepsOf(out[start:])...)
				out = out[:start]
				continue
			}
		}
		out = append(out, s.instruction)
	}
	return out
}

// hidesFlow reports whether markLastUses cannot follow an instruction. Only assembly has such.
func hidesFlow(in instruction) bool {
	return in.op == br || in.op == brIf || in.op == opLoop || in.op == opBlock ||
		in.op.usesLocal() && in.a >= maxTrackedLocals
}

func stepsOf(code []instruction) []step {
	steps := make([]step, len(code))
	for i, in := range code {
		steps[i].instruction = in
	}
	return steps
}

// markLastUses goes backwards, until the locals that are live at each label no longer change.
func markLastUses(code []instruction) []step {
	const alwaysLive = 1<<localPC | 1<<localSP // Jumps and calls use them.
	steps := stepsOf(code)
	atLabel := map[int64]localMask{}
	for changed := true; changed; {
		changed = false
		var live localMask
		var atEnds []localMask // Of the open ifs.
		for i, in := range slices.Backward(code) {
			if in.op.usesLocal() {
				steps[i].isLastUse = (live|alwaysLive)&maskOf(in) == 0
			}
			if in.op.leaves() {
				live = 0
			}
			steps[i].liveAfter = live
			switch in.op {
			case localGet:
				live |= maskOf(in)
			case localSet, localTee:
				live &^= maskOf(in)
			case label:
				changed = changed || atLabel[in.a] != live
				atLabel[in.a] = live
			case jump, jumpIf:
				steps[i].liveAtTarget = atLabel[in.a]
				live |= atLabel[in.a]
			case opEnd:
				atEnds = append(atEnds, live)
			case opIf:
				steps[i].liveAtTarget = atEnds[len(atEnds)-1]
				live |= atEnds[len(atEnds)-1]
				atEnds = atEnds[:len(atEnds)-1]
			}
		}
	}
	return steps
}

// soleUse returns the step that alone reads what set stores, if the value can as well be computed there; or -1.
func soleUse(value []instruction, set instruction, steps []step) int {
	const maxDistance = 200
	if slices.ContainsFunc(value, isFixed) {
		return -1
	}
	var passed []instruction
	for at, s := range steps[:min(len(steps), maxDistance)] {
		if s.op.usesLocal() && s.a == set.a {
			if s.op == localGet && s.isLastUse {
				return at
			}
			break
		}
		passed = append(passed, s.instruction)
		if !leavesAlone(passed, value) {
			break
		}
	}
	return -1
}

// isFixed reports whether an instruction cannot be part of a value that moves.
func isFixed(in instruction) bool {
	_, onlyComputes := in.op.inputs()
	return !onlyComputes || in.op == localTee || in.op == globalGet
}

// leavesAlone reports whether the last instruction of code goes on to the next, and changes nothing that value reads.
func leavesAlone(code, value []instruction) bool {
	switch last := code[len(code)-1]; {
	case last.op == localSet, last.op == localTee:
		return !slices.Contains(value, with(localGet, last.a))
	case last.op.accessesMemory() && !last.op.isLoad():
		return missesLoads(code, value)
	default:
		_, onlyComputes := last.op.inputs()
		return onlyComputes
	}
}

// missesLoads reports whether the store that ends code is sure to miss what value loads.
// That is known only of two places in the frame.
func missesLoads(code, value []instruction) bool {
	sp, store := with(localGet, localSP), code[len(code)-1]
	start := startOfValue(code[:len(code)-1])
	storesInFrame := start > 0 && code[start-1] == sp
	for i, load := range value {
		if !load.op.isLoad() {
			continue
		}
		areApart := load.a+wordSize <= store.a || store.a+wordSize <= load.a
		if !storesInFrame || value[i-1] != sp || !areApart {
			return false
		}
	}
	return true
}
