package main

import (
	"slices"
	"testing"
)

const testEntry = firstFunction * pcsPerFunction

// assembled is what Go's assembler makes of "for condition { f() }", where f is function 9 and returns to pc 3.
func assembled() []byte {
	block, end := plain(opBlock), plain(opEnd)
	locals := []byte{1, 1, i32}
	body := appendCode(locals, loadSP...)
	body = appendCode(body, block, plain(opLoop), block, block, block, block, with(localGet, localPC))
	body = append(body, byte(brTable), 5, 0, 0, 0, 1, 2, 3)
	return appendCode(body, slices.Concat(
		code{end, with(globalGet, 7), plain(opIf), with(i32Const, 4), with(localSet, localPC), with(br, 4), end},
		growStack, code{with(i64Const, testEntry+3), storeWord, with(i32Const, 0), with(call, 9)},
		loadSP, code{with(brIf, 4)},
		code{end, with(i32Const, 0), with(localSet, localPC), with(br, 2)},
		code{end, with(i32Const, 0), plain(opReturn)},
		code{end, end, plain(unreachable), end, with(i32Const, 1), end},
	)...)
}

func testSymbol() *symbol {
	return &symbol{
		record:     make([]byte, recordSize),
		frameSizes: pcTable{0, 32, 32, 32, 32, 32},
		stackMaps:  pcTable{noValue, 4, 7, 5, 5, 5},
	}
}

func TestLiftingFindsJumpsAndCalls(t *testing.T) {
	f, err := lift(assembled(), testEntry, testSymbol())
	if err != nil {
		t.Fatal(err)
	}
	want := code{
		with(label, 0), with(globalGet, 7), with(jumpIf, 2), {callAndResume, 9, 3},
		with(label, 1), with(jump, 0),
		with(label, 2), with(i32Const, 0), plain(opReturn),
	}
	if err := f.simplifyFlow(); err != nil || !slices.Equal(f.code, want) {
		t.Errorf("got %v and %v, want %v", f.code, err, want)
	}
}

func TestRenumberingKeepsWhatTheRuntimeLooksUp(t *testing.T) {
	f, err := lift(assembled(), testEntry, testSymbol())
	if err != nil {
		t.Fatal(err)
	}
	if err := f.renumber(func(int64) bool { return false }); err != nil {
		t.Fatal(err)
	}
	pc := f.code[3].b
	sameAnswers := f.siteAt(1) == site{frameSize: 32, stackMap: 7} && f.frameSizes.at(0) == 0
	if pc != 1 || f.entries[pc] != 1 || !sameAnswers {
		t.Errorf("the call returns to %d; entries %v, frames %v, stack maps %v",
			pc, f.entries, f.frameSizes, f.stackMaps)
	}
}

func TestAFunctionThatIsCutOffIsRefused(t *testing.T) {
	body := assembled()
	for size := range len(body) {
		if _, err := lift(body[:size], testEntry, testSymbol()); err == nil {
			t.Errorf("%d bytes of %d were accepted", size, len(body))
		}
	}
}

func FuzzRewrite(f *testing.F) {
	f.Add(assembled())
	f.Fuzz(func(t *testing.T, body []byte) {
		lifted, err := lift(body, testEntry, testSymbol())
		if err != nil {
			return
		}
		rewritten, err := (&program{symbols: &symbols{}}).rewrite(lifted)
		if (err == nil) == (len(rewritten) == 0) {
			t.Errorf("got %d bytes and %v", len(rewritten), err)
		}
	})
}
