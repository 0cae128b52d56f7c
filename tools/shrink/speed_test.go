package main

import (
	"bytes"
	"slices"
	"testing"
)

// tests/wasm/runtime.test.js runs the result of these steps, and the routines.

func TestNestingLoops(t *testing.T) {
	x, work, step := with(globalGet, 7), with(call, 9), with(call, 8)
	at := func(n int) instruction { return with(label, n) }
	loop, block, end := plain(opLoop), plain(opBlock), plain(opEnd)
	simple := code{at(0), at(1), work, x, with(jumpIf, 1), step}
	withCall := code{at(0), at(1), work, at(2), x, with(jumpIf, 1)}
	for name, c := range map[string]struct {
		before, after code
		entered       []int64
	}{
		"the test comes last": {
			before: simple, after: code{at(0), at(1), loop, block, work, x, with(brIf, 1), with(br, 0), end, end, step},
		},
		"it starts in the middle": {
			before: code{with(jump, 2), at(1), step, at(2), x, with(jumpIf, 3), work, with(jump, 1), at(3)},
			after: code{
				with(jump, 2), at(2), loop, block, block, x, with(jumpIf, 3), work, with(br, 0), with(br, 1),
				end, step, with(br, 1), end, end, at(3),
			},
		},
		"a goroutine resumes in it": {before: withCall, entered: []int64{2}},
		"it has two ways in":        {before: slices.Concat(code{x, with(jumpIf, 2)}, withCall)},
	} {
		if c.after == nil {
			c.after = c.before
		}
		if got := nestLoops(c.before, c.entered); !slices.Equal(got, c.after) {
			t.Errorf("%s: got %v, want %v", name, got, c.after)
		}
	}
}

func TestMarkingLeaves(t *testing.T) {
	const morestack, caller, callee, inner, imported = 1, 2, 3, 4, 5
	nameOf := func(index int64) string { return map[int64]string{morestack: "runtime.morestack"}[index] }
	check := code{
		with(localGet, localSP), with(globalGet, 2), plain(i32LtU),
		plain(opIf), with(callAndResume, morestack), plain(opEnd),
	}
	build := func(frameSize int, parts ...code) *function {
		return &function{
			symbol: &symbol{frameSizes: pcTable{0, frameSize}},
			code:   slices.Concat(code{with(label, 0)}, slices.Concat(parts...)),
		}
	}
	for name, c := range map[string]struct {
		callee      *function
		callerCheck code
		isLeaf      bool
	}{
		"it only panics":          {build(16, check, code{with(callAndLeave, imported)}), check, true},
		"it calls a leaf":         {build(16, check, code{with(callAndResume, inner)}), check, true},
		"together they are large": {build(200, check, code{with(callAndResume, inner)}), check, false},
		"it calls itself":         {build(16, check, code{with(callAndResume, callee)}), check, false},
		"it calls a closure":      {build(16, check, code{with(callAndResume, indirect)}), check, false},
		"it calls JavaScript":     {build(16, check, code{with(call, imported)}), check, false},
		"it unwinds the stack":    {build(0, code{with(i32Const, 1), plain(opReturn)}), check, false},
		"its caller has no check": {build(16, check), nil, false},
		"neither has had a check": {build(16), nil, true},
	} {
		outer := build(maxLeafStack, c.callerCheck, code{with(callAndResume, callee)})
		before := slices.Clone(c.callee.code)
		markLeaves(map[int64]*function{caller: outer, callee: c.callee, inner: build(200, check)}, nameOf)
		if got := slices.Contains(outer.code, with(callLeaf, callee)); got != c.isLeaf {
			t.Errorf("%s: the caller is %v", name, outer.code)
		}
		wantsCheck := !c.isLeaf && slices.Contains(before, plain(opIf))
		if slices.Contains(c.callee.code, plain(opIf)) != wantsCheck {
			t.Errorf("%s: the callee is %v", name, c.callee.code)
		}
	}
}

func TestSharingTheNilPanic(t *testing.T) {
	x, failure, toShared := with(globalGet, 7), with(callAndLeave, 1), with(jumpIf, labelNilPanic)
	nilCheck := code{x, plain(opIf), failure, plain(opEnd)}
	other := code{x, plain(opIf), with(callAndLeave, 2), plain(opEnd)}
	got := shareNilPanic(slices.Concat(nilCheck, other, nilCheck), func(callee int64) bool { return callee == 1 })
	want := slices.Concat(code{x, toShared}, other, code{x, toShared, with(label, labelNilPanic), failure})
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPassingTheStackPointer(t *testing.T) {
	zero, sp, back := with(i32Const, 0), with(localGet, localSP), plain(opReturn)
	goFunction, helper := with(call, 1), with(call, 2)
	for name, c := range map[string]struct{ before, after code }{
		"a return":  {slices.Concat(storeSP, code{zero, back}), code{with(localSet, localSP), sp, back}},
		"unwinding": {code{with(i32Const, 1), back}, slices.Concat(saveSP, code{zero, back})},
		"a jump":    {slices.Concat(code{zero, goFunction}, loadSP, code{back}), code{zero, sp, goFunction, back}},
		"a helper":  {slices.Concat(code{helper}, loadSP), slices.Concat(saveSP, code{helper}, loadSP)},

		"an unknown result is refused": {code{with(globalGet, 7), back}, nil},
	} {
		f := function{code: c.before}
		err := f.passStackPointer(func(callee int64) bool { return callee == 1 })
		if (err != nil) != (c.after == nil) || err == nil && !slices.Equal(f.code, c.after) {
			t.Errorf("%s: got %v and %v, want %v", name, f.code, err, c.after)
		}
	}
}

func TestNamesFollowTheirFunctions(t *testing.T) {
	m := module{{customSection, []byte("\x04name\x01\x08\x02\x01\x01a\x02\x02bc")}}
	err := m.mapNames(func(index int) int { return 3 - index })
	if want := "\x04name\x01\x08\x02\x01\x02bc\x02\x01a"; err != nil || !bytes.Equal(m[0].content, []byte(want)) {
		t.Errorf("got %q and %v, want %q", m[0].content, err, want)
	}
}

func TestReusingLoads(t *testing.T) {
	sp, use, x := with(localGet, localSP), with(globalSet, 1), with(globalGet, 1)
	read := code{sp, with(i64Load, 16), use}
	keep, reuse := code{sp, with(i64Load, 16), with(localTee, 2), use}, code{with(localGet, 2), use}
	inIf := func(body ...instruction) code { return slices.Concat(code{x, plain(opIf)}, body, code{plain(opEnd)}) }
	for name, c := range map[string]struct {
		between code
		reuses  bool
	}{
		"nothing":               {nil, true},
		"a jump away":           {code{x, with(jumpIf, 1)}, true},
		"a store beside it":     {code{sp, x, with(i64Store, 24)}, true},
		"a panic":               {inIf(with(callAndLeave, 9)), true},
		"a store into it":       {code{sp, x, with(i64Store8, 23)}, false},
		"a store by a pointer":  {code{x, plain(wrap), x, with(i64Store, 0)}, false},
		"a store that may be":   {inIf(sp, x, with(i64Store, 16)), false},
		"a copy":                {code{x, x, x, plain(memoryCopy)}, false},
		"a call":                {code{with(callLeaf, 9)}, false},
		"a label":               {code{with(label, 1)}, false},
		"a change of the frame": {slices.Concat(moveSP(i32Sub), storeSP), false},
	} {
		f := function{locals: []byte{i32, i32}, code: slices.Concat(read, c.between, read)}
		want := slices.Clone(f.code)
		if c.reuses {
			want = slices.Concat(keep, c.between, reuse)
		}
		f.reuseLoads()
		if !slices.Equal(f.code, want) {
			t.Errorf("%s: got %v, want %v", name, f.code, want)
		}
	}
	f := function{locals: []byte{i32, i32}, code: slices.Concat(code{sp, x, with(i64Store, 16)}, read)}
	f.reuseLoads()
	if want := slices.Concat(code{sp, x, with(localTee, 2), with(i64Store, 16)}, reuse); !slices.Equal(f.code, want) {
		t.Errorf("after a store: got %v, want %v", f.code, want)
	}
}

func TestEnlargingStacks(t *testing.T) {
	asksFor := func(size int) code { return code{with(i64Const, size), plain(i64Store32), with(callAndResume, 1)} }
	nameOf := func(int64) string { return "runtime.malg" }
	f := &function{symbol: &symbol{name: "runtime.newproc1"}, code: asksFor(2048)}
	functions := map[int64]*function{2: f}
	if err := enlargeStacks(functions, nameOf); err != nil || !slices.Equal(f.code, asksFor(65536)) {
		t.Errorf("got %v and %v", f.code, err)
	}
	if enlargeStacks(functions, nameOf) == nil {
		t.Error("an unknown size was accepted")
	}
}

func TestInliningAtomicLoads(t *testing.T) {
	nameOf := func(callee int64) string { return []string{"sync/atomic.LoadUint32", "sync/atomic.AddUint32"}[callee] }
	sp := with(localGet, localSP)
	got := inlineAtomicLoads(code{with(callLeaf, 0), with(callLeaf, 1)}, nameOf)
	want := code{sp, sp, with(i64Load, 0), plain(wrap), with(i64Load32U, 0), with(i64Store32, 8), with(callLeaf, 1)}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
