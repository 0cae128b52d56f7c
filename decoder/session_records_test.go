package decoder_test

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
)

const (
	marc8Leader = "00000nam  2200000 i 4500"
	utf8Leader  = "00000nam a2200000 i 4500"
)

// iso2709 writes a record without the codec's help. A field is its tag and its text, with $ for the delimiter.
func iso2709(leader string, fields ...string) string {
	var directory, body string
	for _, f := range fields {
		text := strings.ReplaceAll(strings.ReplaceAll(f[3:], "$", "\x1f"), "\x1b\x1f", "\x1b$") + "\x1e"
		directory += fmt.Sprintf("%s%04d%05d", f[:3], len(text), len(body))
		body += text
	}
	base := len(leader) + len(directory) + 1
	return fmt.Sprintf("%05d%s%05d%s%s\x1e%s\x1d", base+len(body)+1, leader[5:12], base, leader[17:], directory, body)
}

func titled(leader, title string) string {
	return iso2709(leader, "001x1", "24510$a"+title+"$cAnn", "650 0$aRivers")
}

func titledXML(title string) string {
	return `<record><leader>` + utf8Leader + `</leader><datafield tag="245" ind1="1" ind2="0"><subfield code="a"` +
		title + `</datafield></record>`
}

type recordCard struct {
	node    int
	Kind    string
	Charset string
	Fields  []struct {
		Node              int
		Tag, Value        string
		IndicatorMeanings []string
		Subfields         []struct {
			Node        int
			Code, Value string
		}
	}
}

func nodeCount(t testing.TB, s *decoder.Session, index int) int {
	arrays, err := s.Outline(index, s.Redacts())
	if err != nil {
		t.Fatal(err)
	}
	return len(arrays[6])
}

// firstRecord returns the card of a message's first record, which has no Kind if there is none.
func firstRecord(t testing.TB, s *decoder.Session, index int) recordCard {
	for id := range nodeCount(t, s, index) {
		details, _ := s.Details(index, id, false)
		if bytes.Contains(details, []byte(`"card":{"kind":"marc"`)) {
			card := parsed[struct{ Card recordCard }](t)(details, nil).Card
			card.node = id
			return card
		}
	}
	return recordCard{}
}

// values returns the nodes and texts of the control fields and subfields.
func (c recordCard) values() (nodes []int, texts []string) {
	for _, f := range c.Fields {
		if f.Value != "" && len(f.Tag) == len("001") {
			nodes, texts = append(nodes, f.Node), append(texts, f.Value)
		}
		for _, sub := range f.Subfields {
			nodes, texts = append(nodes, sub.Node), append(texts, sub.Value)
		}
	}
	return nodes, texts
}

func editAt(s *decoder.Session, index int, path, text string) ([]byte, error) {
	id, _ := s.Locate(index, path, decoder.None, 0)
	return s.Edit(index, id, text)
}

const russian = "\xc8\xf1\xf2\xee\xf0\xe8\xff \xe3\xee\xf1\xf3\xe4\xe0\xf0\xf1\xf2\xe2\xe0" // In Windows-1251.

// south is "Юг" after Russian records, and passes for Arabic by itself.
const south = "\xde\xe3"

// The bytes of MARC-8 and ISO 5426 are those that yaz-iconv reads as the text.
func TestASubfieldIsWrittenInTheRecordsOwnSet(t *testing.T) {
	for _, c := range []struct{ name, charset, leader, old, text, want string }{
		{"UTF-8", "", utf8Leader, "A river", "Gödel", "Gödel"},
		{"decomposed", "", utf8Leader, "Go\u0308del", "Gödel à", "Go\u0308del a\u0300"},
		{"emptied", "", utf8Leader, "A river", "", ""},
		{"MARC-8", "", marc8Leader, "A river", "Gödel i Łódź", "G\xe8odel i \xa1\xe2od\xe2z"},
		{"a horn and a tone", "", marc8Leader, "A river", "Phở Việt", "Ph\xe0\xbc Vi\xf2\xe3et"},
		{"Cyrillic", "", marc8Leader, "A river", "Мир 2", "\x1b(NmIR\x1b(B 2"},
		{"Han", "", marc8Leader, "A river", "中", "\x1b$1!04\x1b(B"},
		{"a subscript", "", marc8Leader, "A river", "H₂O", "H\x1bb2\x1bsO"},
		{"a reference among others", "", marc8Leader, "It&#x2019;s", "It’s ☃", "It&#x2019;s &#x2603;"},
		{"detected", "", marc8Leader, russian, "История мира", russian[:8] + "\xec\xe8\xf0\xe0"},
		{"chosen", "ISO-8859-2", marc8Leader, "A river", "Łódź", "\xa3\xf3d\xbc"},
		{"ISO 5426", "ISO 5426", marc8Leader, "A river", "été", "\xc2et\xc2e"},
		{"danMARC", "danMARC", marc8Leader, "A river", "å š @", "\xe5 @0161 @@"},
		{"Big5", "Big5", marc8Leader, "A river", "中", "\xa4\xa4"},
	} {
		s := open(t, []byte(titled(c.leader, c.old)), decoder.Options{Charset: c.charset})
		got, err := editAt(s, 0, "marc.245.a", c.text)
		if want := titled(c.leader, c.want); string(got) != want {
			t.Errorf("%s: got %q (%v)\nwant %q", c.name, got, err, want)
		}
	}
}

func TestEditsOfOtherPartsAndForms(t *testing.T) {
	const latin1 = `<?xml version="1.0" encoding="ISO-8859-1"?>`
	const lines = marc8Leader + "\n001 x1\n245 10 $a A river $c Ann\n650  0 $a Rivers\n"
	wrongDirectory := strings.Replace(titled(utf8Leader, "Gödel"), "2450016", "2450015", 1)
	for _, c := range []struct{ name, input, path, text, want string }{
		{"a control field", iso2709(utf8Leader, "001x1", "24510$aA"), "001", "x 22 ",
			iso2709(utf8Leader, "001x 22 ", "24510$aA")},
		{"a wrong directory", wrongDirectory, "245.a", "Escher", titled(utf8Leader, "Escher")},
		{"line form", lines, "245.a", "Gödel ☃", titled(marc8Leader, "Gödel ☃")},
		{"XML", titledXML(">A</subfield>"), "245.a", "<é> & x", titledXML(">&lt;é&gt; &amp; x</subfield>")},
		{"an empty element", titledXML("/>"), "245.a", "A", titledXML(">A</subfield>")},
		{"XML in Latin-1", latin1 + titledXML(">A</subfield>"), "245.a", "é ł", titledXML(">\xe9 &#x0142;</subfield>")},
	} {
		got, err := editAt(open(t, []byte(c.input), decoder.Options{}), 0, "marc."+c.path, c.text)
		if string(got) != c.want {
			t.Errorf("%s: got %q (%v)\nwant %q", c.name, got, err, c.want)
		}
	}
}

func TestARecordInASCIIIsWrittenLikeTheRecordsBeforeIt(t *testing.T) {
	s := open(t, []byte(titled(marc8Leader, russian)+titled(marc8Leader, "A river")), decoder.Options{})
	got, err := editAt(s, 1, "marc.245.a", "История")
	if want := titled(marc8Leader, russian[:7]); string(got) != want {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

func TestEditsThatAreRefused(t *testing.T) {
	book := titled(marc8Leader, "A river")
	doubtful := titled(marc8Leader, south)
	for _, c := range []struct{ input, path, text, want string }{
		{book, "245.a", "Snow ☃", "the record is in MARC-8, which has no '☃' (U+2603); save it as UTF-8"},
		{titled(marc8Leader, russian), "245.c", "Gödel", "is in Windows-1251, which has no 'ö'"},
		{book, "245.a", "A\x1fbriver", "cannot hold a line break or another control character, here U+001F"},
		{book, "245.a", "&#x41;", "in MARC-8, the text would not be read back as it was typed"},
		{book, "245.a", strings.Repeat("x", 9990), "field 245 would have 10000 bytes"},
		{book, "245.a", strings.Repeat("x", 99_999), "more than the 99,999"},
		{book, "leader", "x", "only a subfield or a control field"},
		{book[:len(book)-4], "245.a", "x", "of a whole record"},
		{titled(utf8Leader, "Gödel é \xff"), "245.a", `Godel \xFF`,
			`\xFF stands for a byte that is no character in UTF-8`},
		{titled(marc8Leader, russian), "245.a", "иa", "would be taken for MARC-8 instead of Windows-1251; choose"},
		{titled(marc8Leader, russian) + doubtful, "245.a", "History", "a record of this input would be taken for"},
	} {
		_, err := editAt(open(t, []byte(c.input), decoder.Options{}), 0, "marc."+c.path, c.text)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.20q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestARefusedEditLeavesTheInputAsItWas(t *testing.T) {
	input := titled(marc8Leader, russian) + titled(marc8Leader, south)
	s := open(t, []byte(input), decoder.Options{})
	_, err := editAt(s, 0, "marc.245.a", "History")
	var saved bytes.Buffer
	s.Save(&saved, false)
	if err == nil || saved.String() != input {
		t.Errorf("saved %q after %v", saved.String(), err)
	}
}

// recordFixtures returns inputs with records in every form, sound and damaged.
func recordFixtures(t testing.TB) map[string][]byte {
	inputs := map[string][]byte{}
	for _, pattern := range []string{"reports/*.mrc", "reports/*.xml", "conversations/*.pcap", "logs/*.mrk"} {
		for _, name := range testkit.Fixtures(t, pattern) {
			inputs[name] = testkit.Fixture(t, name)
		}
	}
	files, _ := filepath.Glob("internal/marc/testdata/*")
	for _, name := range files {
		inputs[name] = testkit.ReadFile(t, name)
	}
	return inputs
}

func errorCount(t testing.TB, s *decoder.Session) int {
	return parsed[struct{ Findings struct{ Error int } }](t)(s.Overview(), nil).Findings.Error
}

func TestAnEditChangesOneValueAndNoOther(t *testing.T) {
	inPDUs := 0
	for name, input := range recordFixtures(t) {
		random := testkit.Random(15)
		s := open(t, input, decoder.Options{})
		for index := range min(s.Len(), 12) {
			before, errors := firstRecord(t, s, index), errorCount(t, s)
			nodes, want := before.values()
			if len(nodes) == 0 {
				continue
			}
			at := random.IntN(len(nodes))
			offered := parsed[struct{ Edit *struct{ Text string } }](t)(s.Details(index, nodes[at], false)).Edit
			if offered == nil {
				continue
			}
			// The growth takes the lengths around a record in a PDU to a longer form.
			want[at] = offered.Text + strings.Repeat(" and more", 1+random.IntN(40))
			edited, err := s.Edit(index, nodes[at], want[at])
			if err != nil {
				if !strings.Contains(err.Error(), "would have") && !strings.Contains(err.Error(), "stands for a byte") {
					t.Errorf("%s, message %d: %v", name, index, err)
				}
				continue
			}
			_ = s.Replace(index, edited)
			s.Step(time.Hour)
			after := firstRecord(t, s, index)
			if _, got := after.values(); !slices.Equal(got, want) || after.Charset != before.Charset {
				t.Errorf("%s, message %d: %q in %s\nwant %q in %s",
					name, index, got, after.Charset, want, before.Charset)
			}
			if errorCount(t, s) > errors && !bytes.Contains(s.Findings(0, 9), []byte("008")) { // It has a fixed size.
				t.Errorf("%s, message %d: new errors in %s", name, index, s.Findings(0, 9))
			}
			inPDUs += min(before.node, 1)
		}
	}
	if inPDUs < 5 {
		t.Errorf("only %d records in PDUs were edited", inPDUs)
	}
}

func TestIndicatorsAreExplainedByTheRecordsOwnFormat(t *testing.T) {
	const authority, holdings = "00000nz  a2200000n  4500", "00000ny  a22000004n 4500"
	const classification, unimarc = "00000nw  a2200000n  4500", "00000nam0 2200000   450 "
	const coded = "100  $a20240301d2023    k  y0frey50      ba"
	for _, c := range []struct{ record, want string }{
		{iso2709(utf8Leader, "24514$aThe river"), "Title added entry: yes|Nonfiling characters: the first 4"},
		{iso2709(utf8Leader, "24510$aA", "1304 $aThe river"), "Nonfiling characters: the first 4|"},
		{iso2709(utf8Leader, "24510$aA", "650 9$aRivers"), "Level of subject: not stated|"},
		{iso2709(utf8Leader, "24510$aA", "70012$aAnn"),
			"Type of name: surname|Type of added entry: analytical, for a work that the item contains"},
		{iso2709(utf8Leader, "24510$aA", "8801 $6100-01$aAnn"), "Type of name: surname|"},
		{iso2709(authority, "040  $aX", "70012$aAnn"), "Type of name: surname|Thesaurus: Medical Subject Headings"},
		{iso2709(authority, "040  $aX", "130 4$aThe river"), "|Nonfiling characters: the first 4"},
		{iso2709(holdings, "86641$av.1"), "Holdings level: detailed (4)|Notation: Z39.71 or ISO 10324"},
		{iso2709(classification, "040  $aX", "70012$aAnn"), "|"},
		{iso2709(unimarc, coded, "2001 $aA", "700 1$aAnn"), "|Name entered: under the surname"},
		{iso2709(unimarc, coded, "2001 $aA", "71012$aFair"), "Type of name: meeting|Name entered: in direct order"},
		{iso2709(marc8Leader, "00100$a1", "00400$ae", "24500$aA"), "|"}, // danMARC2
	} {
		fields := firstRecord(t, open(t, []byte(c.record), decoder.Options{}), 0).Fields
		if got := strings.Join(fields[len(fields)-1].IndicatorMeanings, "|"); got != c.want {
			t.Errorf("%q: got %q, want %q", c.record, got, c.want)
		}
	}
}

type conversion struct {
	Changes []string
	Suffix  string
}

func TestAnExportSaysWhatItChanges(t *testing.T) {
	marc8, sound := titled(marc8Leader, "G\xe8odel"), titled(utf8Leader, "Gödel")
	tooLong := "00999" + sound[5:]
	for _, c := range []struct{ input, format, want, suffix string }{
		{sound, "iso2709", "", ""},
		{marc8, "json", "", ""},
		{marc8 + sound + marc8, "marcxml", "2 records are converted from MARC-8 to UTF-8.", "-utf8"},
		{titled(marc8Leader, "Gödel"), "marcjson",
			"1 record is marked as UTF-8, which the original does not say.", "-utf8"},
		{titled(utf8Leader, "Go\u0308del"), "iso2709",
			"1 record is written with each letter and its accents as one character (NFC).", "-utf8"},
		{tooLong + tooLong, "iso2709",
			"The record's wrong lengths were not kept. The like was done to 1 more record.", "-repaired"},
		{marc8 + "00099nam  2200037", "iso2709", "1 record is converted from MARC-8 to UTF-8.|" +
			"1 record is left out, since not one field could be read.", "-utf8-repaired"},
	} {
		got := parsed[conversion](t)(open(t, []byte(c.input), decoder.Options{}).Conversion(c.format), nil)
		if strings.Join(got.Changes, "|") != c.want || got.Suffix != c.suffix {
			t.Errorf("%q as %s: %+v", c.input, c.format, got)
		}
	}
}

func TestOneRecordIsSavedInFormsThatAreReadBack(t *testing.T) {
	fieldsOf := func(file []byte) string {
		_, fields, _ := strings.Cut(string(codec.Print(t, file, "marcjson", decoder.Options{})), `"fields"`)
		return fields
	}
	for name, input := range recordFixtures(t) {
		s := open(t, input, decoder.Options{})
		for index := range min(s.Len(), 8) {
			card := firstRecord(t, s, index)
			binary, told, err := s.Record(index, card.node, "iso2709", false)
			if err != nil || bytes.Contains(told, []byte("divided")) {
				continue
			}
			for _, format := range []string{"marcxml", "text"} {
				file, told, _ := s.Record(index, card.node, format, false)
				got, want := fieldsOf(file), fieldsOf(binary)
				if got != want && !bytes.Contains(told, []byte("-repaired")) {
					t.Errorf("%s, message %d as %s:\n%.900s\nwant\n%.900s", name, index, format, got, want)
				}
			}
		}
	}
}

func TestTheLineFormTellsWhatItCannotHold(t *testing.T) {
	s := open(t, []byte(titledXML(">Only $5 a\nday</subfield>")), decoder.Options{})
	file, told, err := s.Record(0, 0, "text", false)
	if want := utf8Leader + "\n245 10 $a Only $5 a day\n\n"; string(file) != want {
		t.Errorf("got %q (%v)", file, err)
	}
	want := []string{
		"A line break in field 245 was written as a blank.",
		`Field 245 has "$5" in its text, which will be read back as a subfield code. MARCXML would keep it.`,
	}
	if got := parsed[conversion](t)(told, nil); !slices.Equal(got.Changes, want) {
		t.Errorf("told %+v", got)
	}
	for format, id := range map[string]int{"pdf": 0, "text": 1} {
		if _, _, err := s.Record(0, id, format, false); err == nil {
			t.Errorf("node %d is saved as %s", id, format)
		}
	}
}
