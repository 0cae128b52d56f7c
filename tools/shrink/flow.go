package main

import (
	"errors"
	"slices"
)

// simplifyFlow removes the labels that nothing leads to, and the code that cannot be reached.
func (f *function) simplifyFlow() error {
	entered, err := f.enteredLabels()
	if err != nil {
		return err
	}
	for size := -1; size != len(f.code); {
		size = len(f.code)
		used := map[int64]bool{}
		for _, target := range entered {
			used[target] = true
		}
		for _, in := range f.code {
			if in.op.isJump() {
				used[in.a] = true
			}
		}
		f.code = withoutDeadCode(slices.DeleteFunc(f.code, func(in instruction) bool {
			return in.op == nop || in.op == label && !used[in.a]
		}))
	}
	return nil
}

// enteredLabels returns the labels at which the runtime can enter the function.
func (f *function) enteredLabels() ([]int64, error) {
	if f.keepsPCs() {
		return f.entries, nil
	}
	pcs := []int64{0, int64(f.field(fieldDeferReturn))}
	for _, in := range f.code {
		if in.op == callAndResume {
			pcs = append(pcs, in.b)
		}
	}
	labels := make([]int64, len(pcs))
	for i, pc := range pcs {
		if pc >= int64(len(f.entries)) {
			return nil, errors.New("it resumes at a pc that is not in its br_table")
		}
		labels[i] = f.entries[pc]
	}
	return labels, nil
}

// withoutDeadCode removes what lies between a way out and the next label.
func withoutDeadCode(code []instruction) []instruction {
	live, depth, dead := code[:0], 0, false
	for _, in := range code {
		if in.op == label {
			dead = false
		}
		if dead {
			continue
		}
		live = append(live, in)
		switch {
		case in.op.opensBlock():
			depth++
		case in.op == opEnd:
			depth--
		case in.op.leaves():
			dead = depth == 0
		}
	}
	return live
}

// shareNilPanic makes every failed nil check jump to one call at the end of the function. That call has no
// arguments, and the runtime asks only for the frame's size there, which is the same throughout.
func shareNilPanic(code []instruction, isSigpanic func(callee int64) bool) (out []instruction) {
	var shared []instruction
	for _, in := range code {
		out = append(out, in)
		start := len(out) - 3 // Of the if, the call and the end.
		if in.op != opEnd || start < 0 || out[start].op != opIf {
			continue
		}
		if failure := out[start+1]; failure.op == callAndLeave && isSigpanic(failure.a) {
			shared = []instruction{with(label, labelNilPanic), failure}
			out = append(out[:start], with(jumpIf, labelNilPanic))
		}
	}
	return append(out, shared...)
}

// inlinePanics moves the code of each failed bounds check from the end of the function to its one test.
// That saves a label, and a branch whose distance differs every time.
func inlinePanics(code []instruction) (out []instruction) {
	jumps := countJumps(code)
	panics := map[int64][]instruction{}
	for i, in := range code {
		if in.op == label && jumps[in.a] == 1 {
			panics[in.a] = panicAt(code[i+1:])
		}
	}
	for _, in := range code {
		if in.op == jumpIf && panics[in.a] != nil {
			out = append(out, plain(opIf))
			out = append(out, panics[in.a]...)
			out = append(out, plain(opEnd))
		} else {
			out = append(out, in)
		}
	}
	return out
}

// panicAt returns the start of code if that runs straight to a call that never returns, or else nil.
func panicAt(code []instruction) []instruction {
	for i, in := range code {
		_, onlyComputes := in.op.inputs()
		switch {
		case in.op == callAndLeave:
			return code[:i+1]
		case !onlyComputes && !in.op.accessesMemory() && !in.op.usesLocal():
			return nil
		}
	}
	return nil
}
