package marc

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/internal/testkit"
)

// Exports copy plain text without decoding it.
func TestPlainTextStandsForItselfInEveryNarrowSet(t *testing.T) {
	for _, name := range charset.Names() {
		set := charset.Lookup(name)
		for b := range 256 {
			if text := []byte{byte(b)}; isPlainText(text) && !set.Wide() && !set.IsLiteral(text) {
				t.Errorf("%q is an escape in %s", text, name)
			}
		}
	}
}

func TestISO2709ExportIsWhatYAZWrites(t *testing.T) {
	want := string(splitFile(testkit.ReadFile(t, "testdata/books.utf8.mrc"))[0])
	for _, name := range []string{"books.marc8.mrc", "books.xml"} {
		first := splitFile(testkit.ReadFile(t, "testdata/"+name))[0]
		if got := string(Parse(first, Options{}).AppendISO2709(nil)); got != want {
			t.Errorf("%s:\ngot  %q\nwant %q", name, got, want)
		}
	}
}

func TestISO2709ExportRepairs(t *testing.T) {
	damaged := edit(soundBook, "00119", "00100", "a22", "a  ", "2450019", "2450017", "\x1d", "")
	if got := string(parse(damaged).AppendISO2709(nil)); got != soundBook {
		t.Errorf("got  %q\nwant %q", got, soundBook)
	}
}

func TestOversizeExportContinuesInFurtherRecords(t *testing.T) {
	var got []string
	for i, data := range splitFile(parse(build(leaderUTF8, oversizeFields()...)).AppendISO2709(nil)) {
		r := Parse(data, Options{})
		wantFindings(t, r, "")
		fields := fieldsOf(t, r)
		if fields[0] != "001big" {
			t.Errorf("record %d starts with %q", i, fields[0])
		}
		got = append(got, fields[min(i, 1):]...)
	}
	if !slices.Equal(got, oversizeFields()) {
		t.Errorf("%d fields came back", len(got))
	}
}

func TestExportsHoldNoControlForATerminal(t *testing.T) {
	r := parse(book(leaderUTF8, "a\x1b[2Jb\u009b2J"))
	for _, out := range [][]byte{r.AppendJSON(nil), r.AppendXML(nil)} {
		if strings.ContainsAny(string(out), "\x1b\u009b") || !strings.Contains(string(out), "x1B[2Jb") {
			t.Errorf("got %q", out)
		}
	}
}

func TestYAZReadsTheExportsBack(t *testing.T) {
	if _, err := exec.LookPath("yaz-marcdump"); err != nil {
		t.Skip("yaz-marcdump is not installed")
	}
	file := filepath.Join(t.TempDir(), "export")
	for _, s := range append(soundSamples(t),
		sample{"MAB2", []byte(mabRecord)},
		sample{"UNIMARC", []byte(unimarcBook("50  ", "\u0098L'\u009cété"))},
		sample{"danMARC2", []byte(build("00000nam  3200000   45  ", "001000‡a1", "245000‡aR\xf8d‡\xe51"))},
		sample{"awkward text", []byte(book(leaderUTF8, " <a> & \"b\" \\ \t\r\n\x07 😀 "))},
		sample{"damaged", []byte(edit(soundBook, "Example", "Éxämple"))},
		sample{"long field", []byte(edit(xmlBook, "Seen", strings.Repeat("Seen ", 1900)))},
	) {
		r := Parse(s.data, Options{})
		for format, export := range map[string][]byte{
			"json":    r.AppendJSONLine(nil),
			"marc":    r.AppendISO2709(nil),
			"marcxml": append(r.AppendXML([]byte(XMLHeader)), XMLFooter...),
		} {
			if err := os.WriteFile(file, export, 0o600); err != nil {
				t.Fatal(err)
			}
			out, err := exec.Command("yaz-marcdump", "-i", format, "-o", "json", file).Output()
			if err != nil {
				t.Fatalf("%s as %s: %v", s.name, format, err)
			}
			if got, want := jsonFields(t, out), fieldsOf(t, r); !slices.Equal(got, want) {
				t.Errorf("%s as %s:\ngot  %.200q\nwant %.200q", s.name, format, got, want)
			}
		}
	}
}
