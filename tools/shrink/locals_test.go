package main

import (
	"slices"
	"testing"
)

func TestBypassingLocals(t *testing.T) {
	sp, x, y := with(localGet, localSP), with(localGet, 5), with(localGet, 6)
	setX, setY, one := with(localSet, 5), with(localSet, 6), with(i64Const, 1)
	load, use := with(i64Load, 8), with(globalSet, 1)
	for name, c := range map[string]struct{ before, after code }{
		"a value is read once": {code{sp, load, setX, sp, x, with(i64Store, 0)}, code{sp, sp, load, with(i64Store, 0)}},
		"past a store elsewhere in the frame": {
			code{sp, load, setX, sp, one, with(i64Store, 16), x, use}, code{sp, one, with(i64Store, 16), sp, load, use},
		},
		"nothing reads what is kept":  {code{one, with(localTee, 5), use}, code{one, use}},
		"nothing reads what is set":   {code{sp, load, setX, one, use}, code{one, use}},
		"a store overlaps the load":   {code{sp, load, setX, sp, one, with(i64Store32, 12), x, use}, nil},
		"a pointer may lead anywhere": {code{sp, load, setX, y, plain(wrap), one, with(i64Store, 64), x, use}, nil},
		"an operand changes":          {code{y, setX, with(globalGet, 1), setY, x, use}, nil},
		"a call comes between":        {code{sp, load, setX, with(call, 9), x, use}, nil},
		"a value is read twice":       {code{one, setX, x, use, x, use}, nil},
		"a loop reads it again":       {code{with(label, 1), x, use, one, setX, x, use, with(jump, 1)}, nil},
		"an if may not overwrite it": {
			code{one, setX, x, plain(wrap), plain(opIf), one, setX, plain(opEnd), x, use}, nil,
		},
	} {
		if c.after == nil {
			c.after = c.before
		}
		if got := bypassLocals(append(code{with(label, 0)}, c.before...)); !slices.Equal(got[1:], c.after) {
			t.Errorf("%s: got %v, want %v", name, got[1:], c.after)
		}
	}
}
