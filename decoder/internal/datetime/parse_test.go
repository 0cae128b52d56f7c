package datetime

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/finding"
)

// The two examples of TEI's definition of dateStruct.
const (
	simpleExample = "<dateStruct value='1990-09'>\n<month>September</month>\n<year>1990</year>\n</dateStruct>"
	nestedExample = `Given on the
<dateStruct value='1977-06-12'>
<day reg=12> Twelfth</day> Day of
<month reg=06>June</month>
<year reg=1977 type=nominal>in the Year of Our Lord
One Thousand Nine Hundred and Seventy-seven</year>
<dateStruct>
<offset>of</offset><year reg=1776>the Republic</year>
<distance>the Two Hundredth and first</distance>
</dateStruct>and
<dateStruct>
<offset>of</offset><year reg=1891>the University</year>
<distance>the Eighty-Sixth.</distance>
</dateStruct>
</dateStruct>`
)

var parseCases = []struct{ text, want, findings string }{
	{"20261221", "2026-12-21", ""},
	{"1920~", "1920~", ""},
	{"\ufeff \"2026\u201312\u201321\",\r\n\r\n1998\r", "2026-12-21 1998", ""},
	{"1977-163", "1977-06-12", ""},
	{"1998W011", "1997-12-29", ""},
	{"19980406T143015,25-0500", "1998-04-06T14:30:15.25-05:00", ""},
	{"19980406143015Z", "1998-04-06T14:30:15Z", ""},
	{"2026-12-21 9:05 GMT+1", "2026-12-21T09:05+01:00", ""},
	{"2026-12-21 12:16:03 UTC", "2026-12-21T12:16:03Z", ""},
	{"1999-12-31T24:00Z", "2000-01-01T00:00Z", ""},
	{"2016-12-31T23:59:60Z", "2016-12-31T23:59:59Z", "not-kept"},
	{"2026-12-21T10:00+01:00[Europe/Paris]", "2026-12-21T10:00+01:00", "not-kept"},
	{"2026-12-21Z", "2026-12-21", "not-kept"},
	{"1984?", "1984", "not-kept"},
	{"2004-06%", "2004-06~", "not-kept"},
	{"2001-29", "2001-21", "not-kept"},
	{"2001-40", "2001", "not-kept"},
	{"1985-XX-12", "1985", "not-kept"},
	{"192X-05", "192X", "not-kept"},
	{"1964/2008-06", "1964 2008-06", "not-kept"},
	{"../1985", "1985", "not-kept"},
	{"1985-04-12/P1Y", "1985-04-12", "not-kept"},
	{"2026-02-30", "invalid", ""},
	{"00XX", "", "syntax"},
	{"1998-W15-8", "", "syntax"},
	{"1998-W54-1", "invalid", ""},
	{"12/06/1977", "", "syntax"},
	{"1990-1995", "", "syntax"},
	{"/", "", "syntax"},
	{"", "", "syntax"},

	{simpleExample, "1990-09", ""},
	{nestedExample, "1977-06-12", "not-kept not-kept"},
	{strings.NewReplacer(" value='1977-06-12'", "", " reg=12", "", " reg=06", "", " reg=1977", "").
		Replace(nestedExample),
		"1977-06-12", "not-kept not-kept"},
	{`<?xml version="1.0"?><!-- <dateStruct value="1"> --><p><tei:DATESTRUCT VALUE=1850 exact=“ca.”/></p>`,
		"1850~", ""},
	{`<dateStruct value=1850/><dateStruct>1851&#x2d;02</dateStruct>`, "1850 1851-02", ""},
	{`<dateStruct value="1850" exact="before"/>`, "1850", "not-kept"},
	{`<dateStruct>before <year>1850</year></dateStruct>`, "1850", "not-kept"},
	{`<dateStruct value="1582-10-14" calendar="Julian"><day>4</day></dateStruct>`, "1582-10-14", "not-kept"},
	{`<dateStruct calendar="Islamic"><year>1397</year></dateStruct>`, "", "not-kept"},
	{`<dateStruct><distance>a week</distance><offset>after</offset><year>1786</year></dateStruct>`, "", "not-kept"},
	{`<dateStruct><day>Friday</day>, the <day>twenty-first</day>` +
		`<offset>of</offset><month>Jany.<year>1994</dateStruct>`,
		"1994-01-21", ""},
	{`<dateStruct><day>15th</day> <month><hi>March</hi></month> <year>44</year> B.C.</dateStruct>`, "-0043-03-15", ""},
	{`<dateStruct>c. <occasion>Fall</occasion> <year>1998</year></dateStruct>`, "1998-23~", ""},
	{`<dateStruct><occasion>Easter</occasion> <year>1998</year></dateStruct>`, "1998", "not-kept"},
	{`<dateStruct><month>May</month> <week>2</week> <year>1998</year></dateStruct>`, "1998-05", "not-kept"},
	{`<dateStruct><day>2</day> <year>1998</year></dateStruct>`, "1998", "not-kept"},
	{`<dateStruct><month>May</month></dateStruct>`, "", "not-kept"},
	{`<dateStruct><year>90</year></dateStruct>`, "0090", "doubtful"},
	{`<dateStruct value="1990"><month>May</month> '<year>90</year></dateStruct>`, "1990-05", ""},
	{`<dateStruct value="1990-09"><month>May</month></dateStruct>`, "1990-09", "doubtful"},
	{`<dateStruct value='09-06-1807'><month>June</month> <day reg='9'>9th</day></dateStruct>`, "1807-06-09", ""},
	{`<dateStruct value='09-06-1807'/>`, "1807", "doubtful"},
	{`<dateStruct value="1990-09"><month>September`, "1990-09", "syntax"},
	{`<dateStruct value="1786-12-11">a fortnight before Christmas</dateStruct>`, "1786-12-11", ""},
	{`<dateStruct exact=ca.><day>Twelfth</day> of <month reg=06>June</month> <year>1977</year></dateStruct>`,
		"1977-06-12~", ""},
	{`<dateStruct>some day</dateStruct>`, "", "syntax"},
	{`<timeStruct value=1615 zone=GMT><hour>four</hour><minute>fifteen</minute></timeStruct>`, "T16:15Z", ""},
	{`<timeStruct value="16:15"><hour>5</hour></timeStruct>`, "T16:15", "doubtful"},
	{`<timeStruct zone="Eastern Standard Time"><hour>4</hour> p.m.</timeStruct>`, "T16", "not-kept"},
	{`<timeStruct type=am zone="-05:00"><hour>twelve</hour><dateStruct value="1999-02-17"/></timeStruct>`,
		"1999-02-17T00-05:00", ""},
	{`<timeStruct value="16:15" exact="ca."/>`, "T16:15", "not-kept"},
}

func TestParse(t *testing.T) {
	for _, c := range parseCases {
		values, _, findings := Parse(c.text)
		var got []string
		for _, v := range values {
			m, faults := Explain(v)
			if faults != nil {
				m.ISO8601 = "invalid"
			}
			got = append(got, m.ISO8601)
		}
		if strings.Join(got, " ") != c.want || codes(findings) != c.findings {
			t.Errorf("%s:\ngot  %q, %v\nwant %q, %q", c.text, got, findings, c.want, c.findings)
		}
	}
}

func TestFindingsHaveLineAndColumn(t *testing.T) {
	for text, want := range map[string][2]int{
		nestedExample:                      {7, 1},
		"1990\r\n  1991-0x":                {2, 8},
		"\ufeff1990?":                      {1, 5},
		"1990\r1991\r“1992?”":              {3, 6},
		"Æ <dateStruct>never</dateStruct>": {1, 3},
	} {
		if _, _, findings := Parse(text); [2]int{findings[0].Line, findings[0].Column} != want {
			t.Errorf("%q: got %+v, want it at %v", text, findings[0], want)
		}
	}
}

func TestSniff(t *testing.T) {
	for want, texts := range map[bool][]string{
		true: {simpleExample, nestedExample, "<timeStruct value=1615/>",
			"2026-12-21", "2026-02-30", "1990-09\n", "-0043-03-15", "192X",
			"1920~", "1998-W15", "T09:05Z", "14:30:15Z", "19980406T143015Z", "1990\n1991-02", "1964/2008",
			"2026-12-21T09:05+01:00[Europe/Belgrade]"},
		false: {"", "20261221", "1995", "30-03-02", "14:30:15", "2:01:05", "30 03 02",
			"3003-0201", "3003-99", "MAMCAQU=", "30 03\n2026-12-21", "T99",
			"<record><leader/></record>", "\xb9\x10<dateStruct value=1990/>", `b'\xb9<dateStruct value=1990/>'`,
			"00000000: 3c64 6174 6553 7472 7563 743e  <dateStruct>"},
	} {
		for _, text := range texts {
			if Sniff(text) != want {
				t.Errorf("Sniff(%q) is %v", text, !want)
			}
		}
	}
}

// largeTexts are the shapes that could make the work grow faster than the input.
func largeTexts(size int) map[string]string {
	fill := func(piece string) string { return strings.Repeat(piece, size/len(piece)) }
	return map[string]string{
		"dates":      fill("1990-09\n"),
		"faults":     fill("x\n"),
		"nesting":    fill("<dateStruct>"),
		"children":   "<dateStruct>" + fill("<day>Friday<year>1990"),
		"attributes": "<dateStruct " + fill("a='"),
		"words":      "<dateStruct><year>" + fill("one &"),
		"fraction":   "T01." + fill("3"),
	}
}

func TestLargeTextsAreBounded(t *testing.T) {
	for name, text := range largeTexts(100_000) {
		values, _, findings := Parse(text)
		if len(values) > maxValues || len(findings) == 0 || len(findings) > maxFindings+1 {
			t.Errorf("%s: %d values, %d findings", name, len(values), len(findings))
		}
	}
}

func BenchmarkParseLarge(b *testing.B) {
	for scale, size := range map[string]int{"1x": maxText / 11, "10x": maxText / 11 * 10} {
		for name, text := range largeTexts(size) {
			b.Run(name+"/"+scale, func(b *testing.B) {
				for b.Loop() {
					Parse(text)
				}
			})
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range parseCases {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, kind, findings := Parse(text)
		if len(values) == 0 && (!slices.ContainsFunc(findings, isError) || kind == "iso8601" && Sniff(text)) {
			t.Fatalf("no value; findings %v", findings)
		}
		for _, f := range findings {
			if !utf8.ValidString(f.Text) || f.Code != "limit" && (f.Line < 1 || f.Column < 1) {
				t.Fatalf("bad finding %+v", f)
			}
		}
		for _, v := range values {
			m, faults := Explain(v)
			valid := m.ISO8601 != ""
			if valid == slices.ContainsFunc(faults, isError) || !json.Valid(v.AppendJSON(nil)) {
				t.Fatalf("%s: %+v, %v", v.AppendJSON(nil), m, faults)
			}
			if valid {
				checkRoundTrip(t, m)
			}
		}
	})
}

func FuzzASN1Times(f *testing.F) {
	for _, text := range []string{"19980406143015.25+0100", "980406143015Z", "1998040614,5", "1998-04-06"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, explain := range []func(string) (Meaning, []finding.Finding){Generalized, UTC} {
			m, findings := explain(text)
			if m.ISO8601 == "" && !slices.ContainsFunc(findings, isError) {
				t.Fatal("neither a meaning nor an error")
			}
			if m.ISO8601 != "" && !strings.Contains(m.ISO8601, ":60") {
				checkRoundTrip(t, m)
			}
		}
	})
}
