package main

import (
	"slices"
	"testing"
)

func TestNestingConditions(t *testing.T) {
	x, work, not := with(globalGet, 7), with(call, 9), plain(i32Eqz)
	skip, target, open, end := with(jumpIf, 1), with(label, 1), plain(opIf), plain(opEnd)
	for name, c := range map[string]struct {
		before, after code
		entered       []int64
	}{
		"one test": {before: code{x, skip, work, target}, after: code{x, not, open, work, end}},
		"two tests": {
			before: code{x, skip, x, skip, work, target}, after: code{x, not, open, x, not, open, work, end, end},
		},
		"another jump keeps the label": {
			before: code{x, skip, work, target, x, skip}, after: code{x, not, open, work, end, target, x, skip},
		},
		"a goroutine resumes there": {before: code{x, skip, work, target}, entered: []int64{1}},
		"a label comes between":     {before: code{x, skip, with(label, 2), work, target}, entered: []int64{2}},
		"the jump leaves an if":     {before: code{x, open, x, skip, end, work, target}},
	} {
		if c.after == nil {
			c.after = c.before
		}
		if got := nestConditions(c.before, c.entered); !slices.Equal(got, c.after) {
			t.Errorf("%s: got %v, want %v", name, got, c.after)
		}
	}
}

func TestReallocatingLocals(t *testing.T) {
	const f64, float = 0x7c, 8
	get := func(n int) instruction { return with(localGet, n) }
	set := func(n int) instruction { return with(localSet, n) }
	x, use := with(globalGet, 1), with(globalSet, 1)
	loop, again, open, end := with(label, 1), with(jump, 1), plain(opIf), plain(opEnd)
	for name, c := range map[string]struct{ before, after code }{
		"one after the other": {
			code{x, set(7), get(7), use, x, set(5), get(5), use}, code{x, set(2), get(2), use, x, set(2), get(2), use},
		},
		"both at once": {
			code{x, set(7), x, set(5), get(7), use, get(5), use}, code{x, set(2), x, set(3), get(2), use, get(3), use},
		},
		"a copy": {
			code{x, set(7), get(7), set(5), get(7), get(5)}, code{x, set(2), get(2), set(2), get(2), get(2)},
		},
		"a copy whose source changes": {
			code{x, set(7), get(7), set(5), x, open, x, set(7), end, get(7), get(5)},
			code{x, set(2), get(2), set(3), x, open, x, set(2), end, get(2), get(3)},
		},
		"a loop still needs it": {
			code{x, set(7), loop, get(7), use, x, set(5), get(5), use, again},
			code{x, set(2), loop, get(2), use, x, set(3), get(3), use, again},
		},
		"a loop sets it for the next turn": {
			code{x, set(7), loop, get(7), set(5), x, set(7), get(5), use, again},
			code{x, set(2), loop, get(2), set(3), x, set(2), get(3), use, again},
		},
		"another type": {
			code{x, set(7), get(7), use, x, set(float), get(float)}, code{x, set(2), get(2), use, x, set(3), get(3)},
		},
	} {
		f := function{locals: []byte{i32, i32, i64, i64, i64, i64, i64, i64, f64}}
		f.code = append(code{with(label, 0)}, c.before...)
		f.reallocateLocals()
		if !slices.Equal(f.code[1:], c.after) {
			t.Errorf("%s: got %v, want %v", name, f.code[1:], c.after)
		}
	}
}

func TestUnspillingBarriers(t *testing.T) {
	nameOf := func(callee int64) string { return []string{"runtime.gcWriteBarrier2", "runtime.wbMove"}[callee] }
	sp, x, setX := with(localGet, localSP), with(localGet, 2), with(localSet, 2)
	skip, target, barrier := with(jumpIf, 1), with(label, 1), with(call, 0)
	save, restore := code{sp, x, with(i64Store, 24)}, code{sp, with(i64Load, 24), setX}
	other := code{sp, with(i64Load, 32), setX}
	unspilled := code{skip, x, with(localSet, 3), barrier, with(localGet, 3), setX}
	for name, c := range map[string]struct{ before, after code }{
		"saved and restored": {
			slices.Concat(code{skip}, save, code{barrier}, loadSP, restore, other, code{target}),
			slices.Concat(unspilled, other, code{target}),
		},
		"stored for the code after it": {
			slices.Concat(code{skip}, save, code{barrier}, restore, save, restore, code{target}),
			slices.Concat(unspilled, save, restore, code{target}),
		},
		"saved before the branch": {slices.Concat(save, code{skip, barrier}, restore, code{target}), nil},
		"no barrier":              {slices.Concat(code{skip}, save, code{with(call, 1)}, restore, code{target}), nil},
		"a call may scan the stack": {
			slices.Concat(code{skip}, save, code{barrier}, restore, code{with(callAndResume, 1), target}), nil,
		},
	} {
		if c.after == nil {
			c.after = c.before
		}
		f := function{locals: []byte{i32, i32, i64}, code: c.before}
		f.unspillBarriers(nameOf)
		if !slices.Equal(f.code, c.after) {
			t.Errorf("%s: got %v, want %v", name, f.code, c.after)
		}
	}
}
