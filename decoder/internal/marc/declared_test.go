package marc

import (
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder/internal/charset"
)

func bookIn(language, title string) string {
	return build(leaderUTF8, strings.Replace(bookData, "eng", language, 1), "24510‡a"+title)
}

func bookWith066(sets, title string) string {
	return build(leaderMARC8, bookData, "040  ‡aDLC", "066  "+sets, "24510‡6880-01‡a"+title)
}

type textCase struct {
	name, record               string
	options                    Options
	set, title, codes, mention string
}

func checkTexts(t *testing.T, cases []textCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			r := Parse([]byte(c.record), c.options)
			if c.set != "" && (r.Charset() != c.set || r.Title() != c.title) {
				t.Errorf("got %q in %s, want %q in %s", r.Title(), r.Charset(), c.title, c.set)
			}
			wantFindings(t, r, c.codes, c.mention)
			checkInvariants(t, r)
		})
	}
}

func TestADeclaredSetStands(t *testing.T) {
	latin1 := Options{Earlier: charset.Evidence{Set: charset.Latin1, Claim: charset.MARC8, Weight: 2}}
	checkTexts(t, []textCase{
		{name: "pound sign", record: book(leaderMARC8, "\xb94.50"), set: "MARC-8", title: "£4.50"},
		{name: "pound sign called UTF-8", record: book(leaderUTF8, "\xb94.50"),
			set: "MARC-8", title: "£4.50", codes: "marc-charset"},
		{name: "sharp sign", record: book(leaderMARC8, "Sonata in F\xc4 major"),
			set: "MARC-8", title: "Sonata in F♯ major"},
		{name: "degrees", record: book(leaderMARC8, "W 86\xc0--W 75\xc0/N 42\xc0--N 35\xc0"),
			set: "MARC-8", title: "W 86°--W 75°/N 42°--N 35°"},
		{name: "underlined word", record: book(leaderMARC8, "\xf6S\xf6a\xf6l\xf6m\xf6o")},
		{name: "pasted apostrophes", record: book(leaderMARC8, "Ann\x92s and Bo\x92s caf\xe2e"),
			set: "MARC-8", title: `Ann\x92s and Bo\x92s café`, codes: "marc-bad-byte"},
		{name: "one bad byte", record: book(leaderMARC8, "M\xfcller"),
			set: "MARC-8", title: `M\xFCller`, codes: "marc-bad-byte", mention: `reads "Müller"`},
		{name: "cut inside a character", record: book(leaderUTF8, "Caf\xc3"),
			set: "UTF-8", title: `Caf\xC3`, codes: "marc-bad-byte"},
		{name: "a bad byte and more against it", record: book(leaderMARC8, "M\xfcller im Caf\xe9"),
			set: "ISO-8859-1", title: "Müller im Café", codes: "marc-charset"},
		{name: "a bad byte after records in Latin-1", record: book(leaderMARC8, "M\xfcller"), options: latin1,
			set: "ISO-8859-1", title: "Müller", codes: "marc-charset"},
		{name: "MARC-8 after records in Latin-1", record: book(leaderMARC8, "G\xe8odel, M\xe8uller"), options: latin1,
			set: "MARC-8", title: "Gödel, Müller"},
		{name: "forced with reason", record: book(leaderUTF8, "G\xf6del"), options: Options{Charset: charset.Latin1},
			set: "ISO-8859-1", title: "Gödel", codes: "marc-charset", mention: "but leader/09 says UTF-8"},
		{name: "forced on Cyrillic", record: book(leaderMARC8, "\xc8\xf1\xf2\xee\xf0\xe8\xff \xf0\xe5\xea\xe8"),
			options: Options{Charset: charset.Latin1}, codes: "marc-charset", mention: "История реки"},
	})
}

func TestDefaultScripts(t *testing.T) {
	checkTexts(t, []textCase{
		{name: "G0", record: bookWith066("‡a(N", "rEKA \x1b(BRiver\x1b(N I"), set: "MARC-8", title: "Река River и"},
		{name: "G1", record: bookWith066("‡b)N", "\xf2\xc5\xcb\xc1 River"), set: "MARC-8", title: "Река River"},
		{name: "EACC", record: bookWith066("‡a$1", "!0!"), set: "MARC-8", title: "一"},
		{name: "the usual ones", record: bookWith066("‡a(B‡b)!E‡c(N", "rEKA"), set: "MARC-8", title: "rEKA"},
		{name: "Latin text", record: bookWith066("‡a(N", "War and peace"),
			set: "MARC-8", title: "War and peace", codes: "marc-charset", mention: "note at 066"},
		{name: "escapes to the default", record: bookWith066("‡a(N", "USSR \x1b(NrEKA\x1b(B"),
			set: "MARC-8", title: "USSR Река", codes: "marc-charset", mention: "066 $c"},
		{name: "left over in UTF-8", record: build(leaderUTF8, bookData, "066  ‡a(N", "24510‡aUSSR"),
			set: "UTF-8", title: "USSR"},
	})
	wantFields(t, parse(bookWith066("‡a(N", "rEKA")), bookData, "040  ‡aDLC", "066  ‡a(N", "24510‡6880-01‡aРека")
}

func TestTracesOfConversions(t *testing.T) {
	const lost = "marc-lost-characters"
	checkTexts(t, []textCase{
		{name: "letters lost to 0xFD", record: book(leaderMARC8, "fen\xfdtre cr\xfd\xfde Gen\xfdve Orl\xfdans"),
			codes: lost, mention: "0xFD"},
		{name: "lost as before", record: book(leaderMARC8, "fen\xfdtre Gen\xfdve"),
			options: Options{Earlier: charset.Evidence{Substitute: 0xfd}}, codes: lost},
		{name: "lost and then converted", record: book(leaderUTF8, "fenýetre Genýeve"), codes: lost, mention: "ý"},
		{name: "Czech", record: bookIn("cze", "Starý mlýn, nový týden")},
		{name: "lost to ¿", record: book(leaderUTF8, "fen¿tre cr¿e Gen¿ve Orl¿ans"), codes: lost},
		{name: "Spanish", record: book(leaderUTF8, "¿Uno? ¿Otro? ¿Ella? ¿Es?")},
		{name: "lost to ?", record: book(leaderUTF8, "fen?etre Gen?eve Orl?eans"), codes: lost},
		{name: "questions", record: book(leaderUTF8, "Who? Why? http://a/b?c http://a/b?d a?b=c")},
		{name: "French with one accent", record: book(leaderMARC8, "\xe2et\xe2e g\xe2en\xe2eral r\xe2eel")},

		{name: "Latin-1 taken for MARC-8", record: bookIn("ger", "Kl\u0332n ist schn\u0332"),
			codes: "marc-wrong-conversion", mention: "Köln ist schön"},
		{name: "romanised Tamil", record: bookIn("tam", "Tamil\u0332 varalār\u0332u, Kaṇṇan\u0332")},
		{name: "romanised Urdu", record: book(leaderUTF8, "Tārīk\u0332h\u0332-i g\u0332h\u0332azal, K\u0332h\u0332ān")},

		{name: "halves", record: book(leaderUTF8, "Istorii\ufe20a\ufe21")},
		{name: "whole", record: book(leaderUTF8, "Istorii\u0361a")},
		{name: "one half", record: book(leaderUTF8, "Istorii\ufe20a"), codes: "marc-half-ligature", mention: "note"},
		{name: "double tilde", record: book(leaderUTF8, "n\u0360g\ufe23"),
			codes: "marc-half-ligature", mention: "warning"},

		{name: "non-sorting marks in MARC-8", record: book(leaderMARC8, "\x88The \x89river"),
			set: "MARC-8", title: "The river", codes: "marc-non-sorting-marks"},
		{name: "their bytes inside other characters", record: book(leaderUTF8, "“Ørsted” ИМЯ")},
	})
}
