package marc

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/berlens/berlens/internal/testkit"
)

// checkPathsAgree returns how many fields the fast path read.
func checkPathsAgree(t testing.TB, data []byte, o Options) (plain int) {
	fast := Parse(data, o)
	o.noFastPath = true
	general := Parse(data, o)
	for i := range fast.fields {
		if fast.fields[i].plain {
			fast.fields[i].plain = false
			plain++
		}
	}
	isSame := slices.Equal(fast.entries, general.entries) && slices.Equal(fast.fields, general.fields) &&
		slices.Equal(fast.items, general.items) && fast.layout == general.layout &&
		reflect.DeepEqual(fast.Findings, general.Findings)
	if !isSame {
		t.Fatalf("the fast path reads %q differently:\n%+v\n%+v", data, fast.Findings, general.Findings)
	}
	return plain
}

func TestFastPathAgreesWithGeneralPath(t *testing.T) {
	const likely = "\x1d\x1e\x1f\x1b\x00\n\x7f\x80\x9f\xc3\xff 0129/:aA|#"
	random := testkit.Random(23)
	plain := 0
	for _, s := range allSamples(t) {
		for maxParts := range 100 {
			plain += checkPathsAgree(t, s.data, Options{MaxParts: maxParts})
		}
		for range 2000 {
			data := bytes.Clone(s.data)
			for range 1 + random.IntN(2) { // The lengths stay, so that the directory mostly still fits.
				data[random.IntN(len(data))] = likely[random.IntN(len(likely))]
			}
			plain += checkPathsAgree(t, data, Options{})
		}
		for size := range len(s.data) {
			checkPathsAgree(t, s.data[:size], Options{})
		}
	}
	if plain == 0 {
		t.Error("the fast path read no field")
	}
}
