package main

import (
	"slices"
	"testing"
)

type code = []instruction

func TestPeephole(t *testing.T) {
	const lessSigned, notLessSigned, lessFloat = 0x53, 0x59, 0x63
	sp, x, not := with(localGet, localSP), with(localGet, 5), plain(i32Eqz)
	offset := func(base instruction, n int) code {
		return code{base, plain(extend), with(i64Const, n), plain(i64Add), plain(wrap)}
	}
	for name, c := range map[string]struct{ before, after code }{
		"a load from the frame": {append(offset(sp, 16), with(i64Load, 8)), code{sp, with(i64Load, 24)}},
		"a store to the frame": {
			slices.Concat(offset(sp, 16), code{x, x, plain(i64Add), with(i64Store, 0)}),
			code{sp, x, x, plain(i64Add), with(i64Store, 16)},
		},
		"an offset cannot be negative": {
			append(offset(sp, -8), with(i64Load, 0)), code{sp, with(i32Const, -8), plain(i32Add), with(i64Load, 0)},
		},
		"another address may overflow": {
			append(offset(x, 8), with(i64Load, 0)), code{x, with(i32Const, 8), plain(i32Add), with(i64Load, 0)},
		},
		"a constant wraps":   {code{with(i64Const, int64(1<<32+1<<31)), plain(wrap)}, code{with(i32Const, -1<<31)}},
		"a negated test":     {code{plain(lessSigned), not}, code{plain(notLessSigned)}},
		"NaN is not ordered": {code{plain(lessFloat), not}, nil},
		"a condition": {
			code{x, plain(i64Eqz), plain(extend), plain(i64Eqz), not, with(jumpIf, 1)},
			code{x, plain(i64Eqz), with(jumpIf, 1)},
		},
		"a local is set twice": {code{x, with(localTee, 6), with(localSet, 6)}, code{x, with(localSet, 6)}},
		"a value is 0 or 1":    {code{x, not, not, with(localSet, 6)}, nil},
		"across a label":       {code{with(localSet, 5), with(label, 1), x}, nil},
	} {
		if c.after == nil {
			c.after = c.before
		}
		if got := peephole(c.before); !slices.Equal(got, c.after) {
			t.Errorf("%s: got %v, want %v", name, got, c.after)
		}
	}
}
