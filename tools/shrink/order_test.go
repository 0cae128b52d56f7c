package main

import (
	"bytes"
	"slices"
	"testing"

	"github.com/berlens/berlens/internal/testkit"
)

func TestSimilarFunctionsBecomeNeighbours(t *testing.T) {
	random := testkit.Random(1)
	noise := func() []byte {
		body := make([]byte, gzipWindow)
		for i := range body {
			body[i] = byte(random.IntN(256))
		}
		return body
	}
	a, b, c := noise(), noise(), noise()
	bodies := [][]byte{a, b, c, b[100:], a[100:], nil}
	if got, want := similarOrder(bodies, []int{2}), []int{2, 0, 4, 1, 3, 5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCallsExportsAndElementsFollowTheirFunctions(t *testing.T) {
	// Function 0 is imported. The br_table and the constant hold the byte of a call, but are none.
	const caller = "\x00\x0e\x01\x10\x01\x41\x10\x04\x7e\x10\x00\x05\x10\x02\x0b\x0b"
	const elements = "\x01\x00\x41\x80\x20\x0b\x02"
	p := program{imports: 1, types: []int{0, 7}, bodies: [][]byte{[]byte(caller), []byte("\x00\x0b")}}
	if got := p.mostCalled(); !slices.Equal(got, []int{1}) {
		t.Errorf("the most called are %v", got)
	}
	m := module{
		{functionSection, nil},
		{exportSection, []byte("\x02\x03run\x00\x01\x03mem\x02\x01")},
		{elementSection, []byte(elements + "\x01\x02")},
		{codeSection, nil},
	}
	want := module{
		{functionSection, []byte("\x02\x07\x00")},
		{exportSection, []byte("\x02\x03run\x00\x02\x03mem\x02\x01")},
		{elementSection, []byte(elements + "\x02\x01")},
		{codeSection, []byte("\x02\x02\x00\x0b\x10\x00\x0e\x01\x10\x01\x41\x10\x04\x7e\x10\x00\x05\x10\x01\x0b\x0b")},
	}
	if err := p.writeInOrder(m, []int{1, 0}); err != nil || !bytes.Equal(m.encode(), want.encode()) {
		t.Errorf("got % x and %v, want % x", m, err, want)
	}
}

func TestUnknownElementsAreRefused(t *testing.T) {
	if _, err := mapElements([]byte("\x02\x00\x41\x80\x20\x0b\x00"), func(i int) int { return i }); err == nil {
		t.Error("two segments were accepted")
	}
}
