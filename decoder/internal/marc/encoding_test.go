package marc

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/berlens/berlens/decoder/internal/charset"
)

func book(leader, title string) string { return build(leader, bookData, "24510‡a"+title) }

func unimarcBook(sets, title string) string {
	return build(leaderUNIMARC, unimarcData(sets), "2001 ‡a"+title)
}

func TestCharset(t *testing.T) {
	const russian, years = "История русской литературы", "一九一九, 一九二一, 一九一一年中國歷史"
	cp1251, koi8 := encode(t, charmap.Windows1251, russian), encode(t, charmap.KOI8R, russian)
	for _, c := range []struct {
		name, record               string
		options                    Options
		set, title, codes, mention string
	}{
		{name: "MARC-8", record: book(leaderMARC8, "G\xe8odel"), set: "MARC-8", title: "Gödel"},
		{name: "MARC-8 reference", record: book(leaderMARC8, "&#x0416;"), set: "MARC-8", title: "Ж"},
		{name: "reference in UTF-8", record: book(leaderUTF8, "&#x0416;."), set: "UTF-8", title: "&#x0416;.",
			codes: "marc-character-codes"},
		{name: "MARC-8 with ^ for a blank", record: book("00000nam^^2200000^i^4500", "G\xe8odel"),
			set: "MARC-8", title: "Gödel"},
		{name: "UTF-8 called MARC-8", record: book(leaderMARC8, "Gödel"),
			set: "UTF-8", title: "Gödel", codes: "marc-charset",
			mention: `warning at leader: Leader/09 says MARC-8, ` +
				`but the bytes are UTF-8, in which 245 $a reads "Gödel"`},
		{name: "MARC-8 called UTF-8", record: book(leaderUTF8, "G\xe8odel und M\xe8uller"),
			set: "MARC-8", title: "Gödel und Müller", codes: "marc-charset"},
		{name: "escapes called UTF-8", record: book(leaderUTF8, "\x1b(NrEKA\x1b(B"),
			set: "MARC-8", title: "Река", codes: "marc-charset"},
		{name: "Latin-1 called MARC-8", record: book(leaderMARC8, "\xc9tudes de la for\xeat"),
			set: "ISO-8859-1", title: "Études de la forêt", codes: "marc-charset"},
		{name: "too little to tell", record: book(leaderMARC8, "Bel\xe7ika"),
			set: "MARC-8", title: "Beli\u0307ka", codes: "marc-charset-guessed", mention: "or else ISO-8859-1"},
		{name: "Windows-1251", record: book(leaderMARC8, cp1251),
			set: "Windows-1251", title: russian, codes: "marc-charset"},
		{name: "CP866", record: book(leaderUTF8, encode(t, charmap.CodePage866, russian)),
			set: "CP866", title: russian, codes: "marc-charset"},
		{name: "Big5 that looks like danMARC", record: book(leaderMARC8, encode(t, traditionalchinese.Big5, years)),
			set: "Big5", title: years, codes: "marc-charset"},
		{name: "addresses that look like danMARC",
			record: book(leaderUTF8, "a@1984.org b@face.org c@cafe.org d@beef.org"),
			set:    "UTF-8", title: "a@1984.org b@face.org c@cafe.org d@beef.org"},

		{name: "ISO 5426", record: unimarcBook("0103", "\xc2Et\xc2e"), set: "ISO 5426", title: "Été"},
		{name: "UTF-8 called ISO 5426", record: unimarcBook("0103", "Été"),
			set: "UTF-8", title: "Été", codes: "marc-charset", mention: "at 100.a"},
		{name: "RUSMARC", record: unimarcBook("0189", cp1251), set: "Windows-1251", title: russian},
		{name: "KOI8-R called Windows-1251", record: unimarcBook("0189", koi8),
			set: "KOI8-R", title: russian, codes: "marc-charset", mention: "warning"},
		{name: "KOI8-R called basic Cyrillic", record: unimarcBook("0102", koi8),
			set: "KOI8-R", title: russian, codes: "marc-charset", mention: "note"},
		{name: "CNMARC", record: unimarcBook("0110", encode(t, simplifiedchinese.GBK, "河流")),
			set: "GB18030", title: "河流"},
		{name: "nothing stated", record: unimarcBook("    ", cp1251),
			set: "Windows-1251", title: russian, codes: "marc-charset-guessed"},
		{name: "danMARC", record: build(leaderDanMARC, "00100‡a1", "24500‡aR\xf8d @0161al"),
			set: "danMARC", title: "Rød šal", codes: "marc-charset-guessed"},

		{name: "forced", record: book(leaderUTF8, "Gödel"), options: Options{Charset: charset.Latin1},
			set: "ISO-8859-1", title: "GÃ¶del", codes: "marc-charset", mention: "as you asked"},
		{name: "negotiated", record: book(leaderMARC8, "G\xf6del"), options: Options{Negotiated: charset.Latin1},
			set: "ISO-8859-1", title: "Gödel", codes: "marc-charset", mention: "note"},
		{name: "negotiated in vain", record: book(leaderMARC8, "G\xe8odel"), options: Options{Negotiated: charset.UTF8},
			set: "MARC-8", title: "Gödel", codes: "marc-charset", mention: "Init agreed on UTF-8"},

		{name: "bad byte", record: book(leaderUTF8, "Études de la for\xeat méditerranéenne"),
			set: "UTF-8", title: `Études de la for\xEAt méditerranéenne`, codes: "marc-bad-byte",
			mention: "0xEA in field 245 $a at offset 111"},
		{name: "no return to ASCII", record: book(leaderMARC8, "\x1b(Sabd:"),
			set: "MARC-8", title: `αβγ\x3A`, codes: "marc-bad-byte", mention: "never returns"},
		{name: "doubly encoded", record: book(leaderUTF8, "GÃ¶del"),
			set: "UTF-8", title: "GÃ¶del", codes: "marc-double-encoding", mention: `"Ã¶" for "ö"`},
		{name: "doubly encoded as MARC-8", record: book(leaderUTF8, "Caf©♭"),
			set: "UTF-8", title: "Caf©♭", codes: "marc-double-encoding", mention: "read as MARC-8"},
		{name: "MARC-8 converted as Latin-1", record: book(leaderUTF8, "la forãet mâediterranâeenne de Zoâe"),
			set: "UTF-8", title: "la forãet mâediterranâeenne de Zoâe", codes: "marc-wrong-conversion",
			mention: "la forêt méditerranéenne de Zoé"},
		{name: "Cyrillic converted as Latin-1", record: book(leaderUTF8, "Èñòîðèÿ ðåêè"),
			set: "UTF-8", title: "Èñòîðèÿ ðåêè", codes: "marc-wrong-conversion", mention: "История реки"},
		{name: "Portuguese", record: book(leaderUTF8, "São João, mãe e irmão não vão"),
			set: "UTF-8", title: "São João, mãe e irmão não vão"},
		{name: "Finnish", record: book(leaderUTF8, "Pää, jää, sää ja määrä: käännöksiä"),
			set: "UTF-8", title: "Pää, jää, sää ja määrä: käännöksiä"},
		{name: "lost characters", record: book(leaderUTF8, "G\ufffddel"),
			set: "UTF-8", title: "G\ufffddel", codes: "marc-lost-characters"},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := Parse([]byte(c.record), c.options)
			if r.Charset() != c.set || r.Title() != c.title {
				t.Errorf("got %q in %s, want %q in %s", r.Title(), r.Charset(), c.title, c.set)
			}
			wantFindings(t, r, c.codes, c.mention)
			checkInvariants(t, r)
		})
	}
}

func TestEachSubfieldOfMARC8StartsInASCII(t *testing.T) {
	wantFields(t, parse(build(leaderMARC8, "24510‡a\x1b(NrEKA‡bRiver")), "24510‡aРека‡bRiver")
}

func TestManyBadBytesMakeOneFinding(t *testing.T) {
	r := Parse([]byte(build(leaderUTF8, "505  "+strings.Repeat("‡ta\xff", 50))), Options{Charset: charset.UTF8})
	wantFindings(t, r, "marc-bad-byte", "50 bytes have no meaning in UTF-8", "and 45 more")
}

func TestFlavour(t *testing.T) {
	const syntax = "1.2.840.10003.5."
	marc21Book := build(leaderUTF8, bookData, "1001 ‡aExample, Ann,", "24510‡aRivers :‡bweirs")
	french := build(leaderUNIMARC, unimarcData("50  "), "2001 ‡a<<Les >>fleuves", "700 1‡aModèle‡bZoé")
	for _, c := range []struct{ record, syntax, want, codes string }{
		{marc21Book, "", "MARC 21|Rivers|Example, Ann", ""},
		{marc21Book, syntax + "12", "NORMARC|Rivers|Example, Ann", ""},
		{marc21Book, syntax + "1", "MARC 21|Rivers|Example, Ann", "marc-flavour"},
		{french, "", "UNIMARC|Les fleuves|Modèle, Zoé", ""},
		{french, syntax + "10", "UNIMARC|Les fleuves|Modèle, Zoé", "marc-flavour"},
		{french, syntax + "28", "RUSMARC|Les fleuves|Modèle, Zoé", ""},
		{build(leaderUTF8, "2001 ‡aFleuves"), "", "UNIMARC|Fleuves|", ""},
		{build("00000nz  a2200000n  4500", "1001 ‡aExample, Ann"), "", "MARC 21|Example, Ann|", ""},
		{build("00000nam a2200000   45  ", "00100‡a1", "10000‡aEksempel‡hIb", "24500‡aDen ¤lange flod"),
			"", "danMARC2|Den lange flod|Eksempel, Ib", ""},
		{build(leaderDanMARC, "999  ‡ax"), "", "MARC||", ""},
	} {
		r := Parse([]byte(c.record), Options{Syntax: c.syntax})
		if got := r.Flavour() + "|" + r.Title() + "|" + r.Author(); got != c.want {
			t.Errorf("syntax %q: got %q, want %q", c.syntax, got, c.want)
		}
		wantFindings(t, r, c.codes)
	}
}

func TestAPlaceholderAmongEACCIsShownButNotExported(t *testing.T) {
	// 21 30 21 is 一 in EACC. yaz-marcdump leaves such a placeholder out.
	r := parse(book("00000nam  2200000 a 4500", "\x1b$1!0!{6924f6}!0!\x1b(B {6924f6}"))
	if fields := fieldsOf(t, r); !strings.HasSuffix(fields[len(fields)-1], "一一 {6924f6}") {
		t.Errorf("exported %q", fields)
	}
	if shown := partOf(t, r, "245.a").Value; !strings.HasPrefix(shown, `一\x7B\x36`) {
		t.Errorf("shown as %q", shown)
	}
	wantFindings(t, r, "marc-bad-byte", "{6924f6}", "245 $a")
}

func TestZebrasElementIsNoFault(t *testing.T) {
	const start = `<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">1</controlfield>` +
		`<idzebra xmlns="http://www.indexdata.dk/zebra/"><size>366</size>`
	wantFindings(t, parse(start+`</idzebra></record>`), "")
	wantFindings(t, parse(start+`</record>`), "marc-xml")
}
