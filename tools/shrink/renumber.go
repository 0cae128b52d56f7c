package main

import (
	"errors"
	"slices"
)

// A site is all that the runtime looks up for a return address, other than where to resume.
type site struct{ frameSize, stackMap int }

// renumber gives the pcs 0, 1, 2 and so on to the labels that the br_table must lead to. The compiler gives
// one to every label, and spends most on marking inlined code. The tables are rewritten to give
// the same answers: the frame's size at a return address, and the stack map just before it.
func (f *function) renumber(isSigpanic func(callee int64) bool) error {
	oldEntries := f.entries
	pcOf, err := f.numberEntries()
	if err != nil {
		return err
	}
	sites := map[int]site{0: f.siteAt(0)}
	conflict := false
	claim := func(oldPC int64, offset int) int {
		pc := pcOf[oldEntries[oldPC]] + offset
		s := f.siteAt(int(oldPC) + offset)
		other, taken := sites[pc]
		collidesWithStart := pc == 0 && oldPC != 0
		if taken && other != s || collidesWithStart {
			conflict = true
		}
		sites[pc] = s
		return pc
	}
	for i, in := range f.code {
		if in.op == callAndResume {
			f.code[i].b = int64(claim(in.b, 0))
		}
	}
	// After a recovered panic the function resumes here, and until then the stack map of this pc applies.
	if oldPC := int64(f.field(fieldDeferReturn)); oldPC != 0 {
		f.set(fieldDeferReturn, claim(oldPC, 1)-1)
		conflict = conflict || f.field(fieldDeferReturn) == 0
	}
	if conflict {
		return errors.New("two calls resume at one place, but differ in their frames")
	}
	// No goroutine resumes after the other calls, so any pc will do that has the right answers.
	for i, in := range f.code {
		if in.op.isGoCall() && in.op != callAndResume {
			f.code[i].b = int64(findSite(sites, f.siteAt(int(in.b)), isSigpanic(in.a)))
		}
	}
	f.writeSites(sites)
	return nil
}

// numberEntries replaces the entries, and returns the new pc of each of their labels.
func (f *function) numberEntries() (pcOf map[int64]int, err error) {
	entered, err := f.enteredLabels()
	if err != nil {
		return nil, err
	}
	entered = append(entered, labelsJumpedBackTo(f.code)...)
	f.entries, pcOf = nil, map[int64]int{}
	for _, in := range f.code {
		if in.op == label && slices.Contains(entered, in.a) {
			pcOf[in.a] = len(f.entries)
			f.entries = append(f.entries, in.a)
		}
	}
	return pcOf, nil
}

func (f *function) siteAt(pc int) site { return site{f.frameSizes.at(pc), f.stackMaps.at(pc - 1)} }

// findSite returns the first pc but 0 that has the wanted answers or can be given them. The runtime
// does not look up the stack map of a call to sigpanic.
func findSite(sites map[int]site, want site, anyStackMap bool) int {
	for pc := 1; ; pc++ {
		s, taken := sites[pc]
		if !taken {
			sites[pc] = want
		}
		if !taken || s == want || anyStackMap && s.frameSize == want.frameSize {
			return pc
		}
	}
}

// writeSites replaces the tables. A pc that is no return address repeats a neighbour, which costs nothing.
func (f *function) writeSites(sites map[int]site) {
	last := 0
	for pc := range sites {
		last = max(last, pc)
	}
	// Stack growth reads the largest size in the table, so the last pc has that, whatever is called.
	largest := f.frameSizes.largest()
	frameSizes, stackMaps := make(pcTable, last+2), make(pcTable, last+2)
	next := site{largest, sites[last].stackMap}
	for pc := last + 1; pc >= 0; pc-- {
		stackMaps[pc] = next.stackMap
		if s, ok := sites[pc]; ok {
			next = s
		}
		frameSizes[pc] = next.frameSize
	}
	f.frameSizes = frameSizes
	if f.stackMaps != nil {
		f.stackMaps = stackMaps
	}
}
