package marc

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/internal/testkit"
)

// checkInvariants checks what holds for any input at all.
func checkInvariants(t testing.TB, r *Record) {
	t.Helper()
	checkCoverage(t, r, r.Outline(), 0, len(r.data))
	checkFindings(t, r)
	if !utf8.ValidString(r.Title() + r.Author()) {
		t.Fatalf("%q gives the title %q", r.data, r.Title())
	}
	if fields := fieldsOf(t, r); len(fields) != r.Fields() {
		t.Fatalf("%q: %d of %d fields are in the JSON", r.data, len(fields), r.Fields())
	}
	checkXMLExport(t, r)
	checkISO2709Export(t, r)
}

func checkFindings(t testing.TB, r *Record) {
	for _, f := range r.Findings {
		said := f.Text + f.Advice + f.Path
		inRange := f.Offset >= 0 && f.Length >= 0 && f.Offset+f.Length <= len(r.data)
		if !inRange || !utf8.ValidString(said) || strings.ContainsFunc(said, unicode.IsControl) {
			t.Fatalf("%q gives the finding %+v", r.data, f)
		}
	}
}

func checkXMLExport(t testing.TB, r *Record) {
	export := r.AppendXML(nil)
	decoder := xml.NewDecoder(bytes.NewReader(export))
	for {
		_, err := decoder.Token()
		if err == io.EOF {
			return
		}
		if err != nil {
			t.Fatalf("%q: %v in %q", r.data, err, export)
		}
	}
}

func checkISO2709Export(t testing.TB, r *Record) {
	export := r.AppendISO2709(nil)
	if r.Fields() == 0 || r.changes[fieldDivided] != "" || r.changes[recordDivided] != "" {
		return
	}
	again := Parse(export, Options{Charset: charset.UTF8})
	if again.Fields() != r.Fields() || slices.ContainsFunc(again.Findings, isRepairable) {
		t.Fatalf("%q is exported as %q, with %d of %d fields and %v",
			r.data, export, again.Fields(), r.Fields(), again.Findings)
	}
}

// isRepairable reports whether a fault is one that no export may have.
func isRepairable(f finding.Finding) bool {
	codes := []string{"marc-length", "marc-directory", "marc-terminator", "marc-stray-bytes", "marc-bad-byte"}
	return slices.Contains(codes, f.Code)
}

func checkCoverage(t testing.TB, r *Record, parts []Part, at, end int) {
	for _, p := range parts {
		if p.Offset != at || p.Header < 0 || p.Length < 0 || !utf8.ValidString(p.Name+p.Value+p.Meaning) {
			t.Fatalf("%q: expected a part at %d, found %+v", r.data, at, p)
		}
		at = p.end()
		if len(p.Children) > 0 {
			checkCoverage(t, r, p.Children, p.Offset+p.Header, at)
		}
	}
	if at != end {
		t.Fatalf("%q: the parts end at %d instead of %d", r.data, at, end)
	}
}

func randomFields(random *rand.Rand) []string {
	words := strings.Fields(`river 00120 <b> & " \ ]]> $a Gödel река 河流 نهر 😀`)
	fields := []string{"001" + fmt.Sprint(random.IntN(1000)), bookData}
	for range 1 + random.IntN(12) {
		f := fmt.Sprintf("%03d%c%c", 300+random.IntN(700), " 01"[random.IntN(3)], " 47"[random.IntN(3)])
		for range 1 + random.IntN(4) {
			f += "‡" + string("abcz28"[random.IntN(6)])
			for range random.IntN(5) {
				f += words[random.IntN(len(words))] + " "
			}
		}
		fields = append(fields, f)
	}
	return fields
}

func TestRandomRecordsSurviveEveryExport(t *testing.T) {
	random := testkit.Random(9)
	for range 200 {
		fields := randomFields(random)
		record := build(leaderUTF8, fields...)
		r := Parse(parse(record).AppendXML(nil), Options{})
		wantFindings(t, r, "")
		wantFields(t, r, fields...)
		if got := string(r.AppendISO2709(nil)); got != record {
			t.Fatalf("got  %q\nwant %q", got, record)
		}
	}
}

func TestTheDriftIsBlamedOnTheFieldThatChanged(t *testing.T) {
	random := testkit.Random(10)
	for range 500 {
		fields := randomFields(random)
		changed := 2 + random.IntN(len(fields)-2)
		fields[changed] += "MARK"
		record := build(leaderUTF8, fields...)
		sizes := []int{0, 3, 5, 40}
		now := strings.Repeat("x", sizes[random.IntN(len(sizes))])
		fields[changed] = edit(fields[changed], "MARK", now)
		r := parse(edit(record, "MARK", now))
		wantFindings(t, r, "marc-length", "drift starts in field "+fields[changed][:3])
		wantFields(t, r, fields...)
	}
}

func TestACutIsOneFindingWhereverItFalls(t *testing.T) {
	samples := append(soundSamples(t),
		sample{"one accent", []byte(book(leaderUTF8, "Gödel"))},
		sample{"MAB2", []byte(mabRecord)},
	)
	for _, s := range samples {
		whole := fieldsOf(t, Parse(s.data, Options{}))
		for size := leaderSize; size < len(s.data)-1; size++ {
			r := Parse(s.data[:size], Options{})
			if startsXML(s.data) && r.form == unreadable {
				continue
			}
			truncated := len(r.Findings) > 0 && r.Findings[0].Code == "truncated"
			if !truncated || slices.ContainsFunc(r.Findings[1:], isWorseThanANote) {
				t.Fatalf("%s cut to %q: %v", s.name, s.data[max(0, size-30):size], r.Findings)
			}
			if got := fieldsOf(t, r); len(got) > 0 && !slices.Equal(got[:len(got)-1], whole[:len(got)-1]) {
				t.Fatalf("%s cut to %d: %q", s.name, size, got)
			}
		}
	}
}

func isWorseThanANote(f finding.Finding) bool { return f.Severity > finding.Note }

func allSamples(t testing.TB) []sample {
	return append(soundSamples(t)[1:4],
		sample{"small", []byte(soundBook)},
		sample{"XML", []byte(xmlBook)},
		sample{"MAB2", []byte(mabRecord)},
		sample{"UNIMARC", []byte(unimarcBook("0103", "\xc2Et\xc2e"))},
		sample{"danMARC2", []byte(build(leaderDanMARC, "00100‡a1", "24500‡aR\xf8d @0161al"))},
	)
}

func TestRandomDamage(t *testing.T) {
	const likely = "\x1d\x1e\x1f\x1b\x00\xc3\xe2\xff 0139a<>&\"/"
	random := testkit.Random(11)
	var r Record
	for _, s := range allSamples(t) {
		for range 400 {
			data := bytes.Clone(s.data)
			for range 1 + random.IntN(3) {
				at := random.IntN(len(data) - 1)
				data = slices.Delete(data, at, at+random.IntN(2))
				if random.IntN(2) == 0 {
					data = slices.Insert(data, at, likely[random.IntN(len(likely))])
				}
			}
			r.Reset(data, Options{})
			checkInvariants(t, &r)
			fresh := Parse(data, Options{})
			sameFindings := len(fresh.Findings)+len(r.Findings) == 0 || reflect.DeepEqual(fresh.Findings, r.Findings)
			if !sameFindings || !slices.Equal(fieldsOf(t, fresh), fieldsOf(t, &r)) {
				t.Fatalf("%q reads differently after another record", data)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, s := range allSamples(f) {
		f.Add(s.data, "", uint8(0))
	}
	f.Add([]byte(soundBook), "utf16", uint8(5))
	f.Add([]byte(xmlBook), "marc8", uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, set string, maxParts uint8) {
		o := Options{Charset: charset.Lookup(set), MaxParts: int(maxParts)}
		checkInvariants(t, Parse(data, o))
		checkPathsAgree(t, data, o)
	})
}
