package marc

import (
	"bytes"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/internal/testkit"
)

// checkFindable fails for any text of an outline that a search would rule out.
func checkFindable(t *testing.T, r *Record, parts []Part) {
	for _, p := range parts {
		for _, sought := range []string{p.Name, p.Label, p.Value} {
			isIn := func(text []byte) bool { return bytes.Contains(text, []byte(sought)) }
			if !p.Structural && !r.MayShow(isIn) && !MayLabel(sought, isIn) {
				t.Fatalf("%q is ruled out in %q", sought, r.data)
			}
		}
		checkFindable(t, r, p.Children)
	}
}

func TestASearchRulesOutNothingThatTheOutlineShows(t *testing.T) {
	const odd = "\x1b\x1d\x1e\x1f\x01\x7f\xe8\xc3&<>\"/@^09z \n"
	records := []string{
		build(leaderUTF8, "001x", bookData, "24510‡aGo\u0308del‡cAnn", "8801 ‡6100-01‡aAnn"),
		build(leaderMARC8, "001x", bookData+strings.Repeat("z", 58), "24510‡aA &#x41; river", "650 0‡aRivers"),
		build(leaderMARC8, "066  ‡a(N", "24510‡amIR"),
		build(leaderUNIMARC, "001x", unimarcData("0103"), "2001 ‡a\xc2et\xc2e"),
		build(leaderDanMARC, "00100‡a1", "00400‡ae", "24500‡a@0161 ^a"),
		`<record><leader>` + leaderUTF8 + `</leader> <controlfield tag="001">x</controlfield><datafield tag="245" ` +
			`ind1="1" ind2="&#48;"><subfield code="a">A &amp; <![CDATA[B]]></subfield></datafield></record>`,
	}
	sets := []*charset.Charset{nil, nil, nil, charset.UTF16BE, charset.DanMARC, charset.MARC8}
	random := testkit.Random(15)
	for _, record := range records {
		for at := range len(record) {
			for range 4 {
				data := []byte(record)
				data[at] = odd[random.IntN(len(odd))]
				r := Parse(data, Options{Charset: sets[random.IntN(len(sets))]})
				checkFindable(t, r, r.Outline())
			}
		}
	}
	if r := parse(records[0]); r.MayShow(func([]byte) bool { return false }) {
		t.Error("nothing is ruled out in a sound record")
	}
}
