package decoder_test

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
	"github.com/berlens/berlens/schema"
)

type remedy struct{ Label, Action, Value string }

type reading struct {
	Label, Text string
	Right       bool
}

type explainedFinding struct {
	Code, Severity, Title, Text, Advice string
	Remedies                            []remedy
	Readings                            []reading
}

type explainedVerdict struct {
	decoder.Verdict
	Causes   []explainedFinding
	Remedies []remedy
	Readings []reading
}

type findingGroup struct {
	Code, Severity, Title string
	Count, Messages       int
}

func verdictOf(t testing.TB, s *decoder.Session) explainedVerdict {
	return parsed[explainedVerdict](t)(s.Verdict(), nil)
}

func findingsOf(t testing.TB, s *decoder.Session) []explainedFinding {
	return parsed[[]explainedFinding](t)(s.Findings(0, 1000), nil)
}

func onPage(charset string) decoder.Options {
	return decoder.Options{Protocols: []string{"all"}, Surface: "page", Charset: charset}
}

func written(t testing.TB, s *decoder.Session, format string) []byte {
	var out bytes.Buffer
	if err := s.Write(&out, format, false); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// bookTitled returns a MARC 21 record with these bytes as its title, and that Leader/09.
func bookTitled(coding byte, title string) []byte {
	field := "10\x1fa" + title + "\x1e"
	const base = 24 + 12 + 1
	leader := fmt.Sprintf("%05dnam %c22%05d   4500", base+len(field)+1, coding, base)
	return fmt.Appendf(nil, "%s245%04d00000\x1e%s\x1d", leader, len(field), field)
}

func TestThePageIsToldOfNoFlag(t *testing.T) {
	flag := regexp.MustCompile(`--(type|schema|charset|input|protocols|redact|der|limit|format)\b|berlens (de|en)code`)
	strict := onPage("koi8-r")
	strict.Limits, strict.Type = []string{"nodes=40"}, "Query"
	for _, name := range everyFixture(t) {
		for _, o := range []decoder.Options{onPage(""), strict, {Surface: "page"}} {
			s := open(t, testkit.Fixture(t, name), o)
			said := slices.Concat(s.Verdict(), s.Findings(0, 1000), written(t, s, "markdown"))
			if found := flag.Find(said); found != nil {
				t.Errorf("%s: %s", name, found)
			}
		}
	}
	for _, o := range []decoder.Options{
		{Type: "Nope"}, {Charset: "nope"}, {Input: "nope"}, {Limits: []string{"nope"}}, {Limits: []string{"depth=x"}},
		{Protocols: []string{"nope"}}, {External: map[string]string{"x": "PDU"}},
		{Schema: []schema.File{{Name: "m", Text: strings.Repeat("nope ", 9)}}, Limits: []string{"schema=9"}},
	} {
		o.Surface = "page"
		if _, err := decoder.New(o); err == nil || flag.MatchString(err.Error()) {
			t.Errorf("%v: %v", o, err)
		}
	}
}

func TestAForcedSetThatGarblesIsTheVerdict(t *testing.T) {
	inputs := map[string][]byte{
		"a search term":       captured(t, opened+replaced(search, "river", "Gödel")+hits),
		"UTF-8 under MARC-8":  testkit.Fixture(t, "faults/leader-says-marc8.pcap"),
		"Windows-1250":        testkit.Fixture(t, "reports/opac-holdings-1250.pcap"),
		"one letter of UTF-8": bookTitled('a', "Gödel"),
		"MARC-8 as declared":  bookTitled(' ', "Th\xe2e\xe3atre de l'\xe2et\xe2e"),
	}
	for name, input := range inputs {
		for _, set := range []string{"Windows-1251", "KOI8-R", "ISO-8859-7", "GB18030", "UTF-16BE"} {
			v := verdictOf(t, open(t, input, onPage(set)))
			blamesSet := strings.HasPrefix(v.Text, "The character set that you chose, "+set+", garbles the text")
			takesBack := len(v.Remedies) == 1 && v.Remedies[0].Action == "charset" && v.Remedies[0].Value == ""
			if v.Severity != "warning" || !blamesSet || !takesBack || len(v.Readings) != 2 {
				t.Errorf("%s as %s: %v", name, set, v)
			}
		}
	}
	if v := verdictOf(t, open(t, bookTitled('a', "Walden"), onPage("UTF-16BE"))); v.Clear {
		t.Errorf("ASCII as UTF-16: %v", v)
	}
	const want = "Nothing wrong was found in 1 MARC record. The checks covered each record's fields. " +
		"Text was read as UTF-8, as you chose, whatever set it declares."
	if v := verdictOf(t, open(t, bookTitled('a', "Gödel"), onPage("UTF-8"))); !v.Clear || v.Text != want {
		t.Errorf("the right set: %v", v)
	}
}

// The garbled texts are those of iconv and yaz-iconv.
func TestReadingsSetTheGarbledBesideTheRight(t *testing.T) {
	for _, c := range []struct {
		name    string
		input   []byte
		charset string
		want    []reading
	}{
		{"a wrong leader", bookTitled(' ', "Gödel"), "",
			[]reading{{"As MARC-8, which the leader claims", "G©œdel", false}, {"As UTF-8", "Gödel", true}}},
		{"a forced set", bookTitled('a', "Gödel"), "Windows-1251",
			[]reading{{"As Windows-1251, which you chose", "GГ¶del", false}, {"As UTF-8", "Gödel", true}}},
		{"double encoding", bookTitled('a', "GÃ¶del und BrÃ¼nn"), "",
			[]reading{{"As it stands", "GÃ¶del und BrÃ¼nn", false}, {"As it should read", "Gödel und Brünn", true}}},
		{"a wrong conversion", bookTitled('a', "Ðåêà è ãîðîä"), "",
			[]reading{{"As it stands", "Ðåêà è ãîðîä", false}, {"As it should read", "Река и город", true}}},
		{"a guess", testkit.Fixture(t, "reports/danmarc-latin1-sortmark.mrc"), "",
			[]reading{{"As UTF-8", `The \xA4river`, false}, {"As ISO-8859-1", "The ¤river", true}}},
		{"a pasted title", []byte("GÃ¶del und BrÃ¼nn\n"), "", []reading{
			{"As ISO-8859-1, as it was pasted", "GÃ¶del und BrÃ¼nn", false}, {"As UTF-8", "Gödel und Brünn", true},
		}},
		{"a long title", bookTitled('a', strings.Repeat("a", 100)+"ö"), "Windows-1251", []reading{
			{"As Windows-1251, which you chose", "…" + strings.Repeat("a", 30) + "Г¶", false},
			{"As UTF-8", "…" + strings.Repeat("a", 30) + "ö", true},
		}},
	} {
		if got := verdictOf(t, open(t, c.input, onPage(c.charset))).Readings; !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %v\nwant %v", c.name, got, c.want)
		}
	}
}

// follow does what a remedy says, and returns the session that results; or nil if that takes the user.
func follow(t testing.TB, r remedy, input []byte, o decoder.Options) *decoder.Session {
	switch r.Action {
	case "charset":
		o.Charset = r.Value
	case "type":
		o.Type = r.Value
	case "input":
		o.Input = r.Value
	case "save-records":
		input, o = written(t, open(t, input, o), r.Value), onPage("")
	default:
		return nil
	}
	return open(t, input, o)
}

// checkRemedies follows each remedy of an input, after which its finding must be gone. It returns their labels.
func checkRemedies(t *testing.T, name string, input []byte, o decoder.Options) (labels []string) {
	for _, f := range findingsOf(t, open(t, input, o)) {
		for _, r := range f.Remedies {
			if slices.Contains(labels, r.Label) {
				continue
			}
			labels = append(labels, r.Label)
			after := follow(t, r, input, o)
			if after == nil {
				continue
			}
			remains := slices.ContainsFunc(findingsOf(t, after), func(again explainedFinding) bool {
				isSame := again.Code == f.Code && again.Severity == f.Severity
				return isSame && (again.Text == f.Text || r.Action == "save-records")
			})
			if remains || after.Len() == 0 {
				t.Errorf("%s: %q does not mend %s: %s", name, r.Label, f.Text, after.Verdict())
			}
		}
	}
	return labels
}

func TestRemediesDoWhatTheySay(t *testing.T) {
	var offered []string
	for _, name := range everyFixture(t) {
		offered = append(offered, checkRemedies(t, name, testkit.Fixture(t, name), onPage(""))...)
	}
	book := bookTitled('a', "Gödel")
	for _, c := range []struct {
		input   string
		options decoder.Options
	}{
		{string(book), onPage("Windows-1251")},
		{"00099" + string(book[5:]), onPage("")},
		{"bf 30 05 9f 81 53 01 00", decoder.Options{Type: "Query"}},
		{"bf 30 05 9f 81 53 01 00", decoder.Options{Input: "binary"}},
		{"b4 06 02 01 05 02 01 06", decoder.Options{}},
		{strings.Repeat("\xff\xfd\x00\x81", 40), decoder.Options{}},
		{"48 65 6c 6c 6f 20 74 68 65 72 65 2c 20 77 6f 72 6c 64", decoder.Options{}},
		{string(testkit.Fixture(t, "modules/whole-rfc.asn")), decoder.Options{}},
	} {
		offered = append(offered, checkRemedies(t, fmt.Sprintf("%.20q", c.input), []byte(c.input), c.options)...)
	}
	for _, label := range []string{
		"Save corrected records (UTF-8)", "Save repaired records", "Read as UTF-8", "Read without a chosen type",
		"Detect the form of the input", "Read as a Z39.50 PDU", "Read as BER", "Read as hex all the same",
		"Add an ASN.1 module", "Share without secrets",
	} {
		if !slices.Contains(offered, label) {
			t.Errorf("%q is never offered, only %q", label, slices.Compact(slices.Sorted(slices.Values(offered))))
		}
	}
}

func TestADoubtfulGuessOffersTheOtherSet(t *testing.T) {
	input := bytes.Replace(bookTitled(' ', "\xcf\xee"), []byte("245"), []byte("200"), 1) // It states no set.
	v := verdictOf(t, open(t, input, onPage("")))
	if v.Clear || len(v.Remedies) != 1 || len(v.Readings) != 2 || v.Readings[0].Right || v.Readings[1].Right {
		t.Fatalf("got %v", v)
	}
	after := follow(t, v.Remedies[0], input, onPage(""))
	if !verdictOf(t, after).Clear || !bytes.Contains(written(t, after, "marcjson"), []byte(v.Readings[1].Text)) {
		t.Errorf("%v does not lead to %v", v.Remedies[0], v.Readings[1])
	}
}

func TestFindingsAreGroupedWhileTheyAreRead(t *testing.T) {
	book := bookTitled(' ', "Gödel")
	input := slices.Concat(bytes.Repeat(book, 3000), []byte("00099"), book[5:])
	s := codec.New(t, onPage("")).Open(bytes.NewReader(input))
	for !s.Step(0) {
		s.FindingGroups()
	}
	want := []findingGroup{
		{"marc-length", "error", "A record states wrong lengths", 1, 1},
		{"marc-charset", "warning", "The leader names the wrong character set", 3001, 3001},
	}
	if got := parsed[[]findingGroup](t)(s.FindingGroups(), nil); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	page := parsed[[]struct{ Message int }](t)(s.FindingsInGroup(1, 2999, 50), nil)
	if fmt.Sprint(page) != "[{2999} {3000}]" || string(s.FindingsInGroup(2, 0, 1)) != "[]" {
		t.Errorf("the last page is %v", page)
	}
	if err := s.Replace(3000, book); err != nil {
		t.Fatal(err)
	}
	s.Step(time.Hour)
	if got := parsed[[]findingGroup](t)(s.FindingGroups(), nil); !slices.Equal(got, want[1:]) {
		t.Errorf("after an edit: %v", got)
	}
}

func TestDiagnosticsAreGroupedByTheirTitles(t *testing.T) {
	values := found + present + records(2, surrogate(238, ""), surrogate(238, "")) + search + refusal(114, "")
	want := []findingGroup{
		{"diagnostic", "warning", "The record is not available in this format", 2, 1},
		{"diagnostic", "warning", "The server has no such index", 1, 1},
	}
	s := open(t, captured(t, values), onPage(""))
	if got := parsed[[]findingGroup](t)(s.FindingGroups(), nil); !slices.Equal(got[:2], want) {
		t.Errorf("got %v", got)
	}
}

func TestTheVerdictOfASessionPointsIntoItsFindings(t *testing.T) {
	for _, name := range everyFixture(t) {
		s := open(t, testkit.Fixture(t, name), onPage(""))
		v, all := verdictOf(t, s), findingsOf(t, s)
		for i, position := range v.Findings {
			if fmt.Sprint(all[position]) != fmt.Sprint(v.Causes[i]) {
				t.Errorf("%s: finding %d is not the cause %v", name, position, v.Causes[i])
			}
		}
	}
}

func BenchmarkFindingGroups(b *testing.B) {
	for _, size := range []int{1000, 100_000} {
		s := open(b, bytes.Repeat(bookTitled(' ', "Gödel"), size), onPage(""))
		s.FindingGroups()
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				s.FindingGroups()
				s.Verdict()
			}
		})
	}
}
