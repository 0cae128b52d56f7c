package decoder_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
)

// Each input that must not get the all-clear stands beside a twin that must.

// wantVerdict looks for the start of a verdict as [told] gives it, and for further words in it or its advice.
func wantVerdict(t *testing.T, input string, o decoder.Options, start string, words ...string) explainedVerdict {
	t.Helper()
	v := verdictOf(t, open(t, []byte(input), o))
	got := told(v.Verdict) + " " + v.Advice
	for _, r := range v.Remedies {
		got += " [" + r.Label + "]"
	}
	isRight := strings.HasPrefix(got, start)
	for _, word := range words {
		isRight = isRight && strings.Contains(got, word)
	}
	if !isRight {
		t.Errorf("%.300q\n got %s\nwant %s with %q", input, got, start, words)
	}
	return v
}

const (
	typedInit   = "Z> open h:210\nConnecting...OK.\nSent initrequest.\n"
	typedOpen   = typedInit + "Connection accepted by v3 target.\n"
	typedSearch = "Z> f a\nSent searchRequest.\n"
	typedHits   = typedSearch + "Received SearchResponse.\nSearch was a success.\nNumber of hits: "
	typedGood   = typedOpen + typedHits + "3\n"
	zoomGood    = "ZOOM>connect h:210\nZOOM>search a\nh:210: 3 hits\n"
)

func TestFailingSearchesGetNoAllClear(t *testing.T) {
	asHex := func(values string) string { return fmt.Sprintf("%x\n", codec.Encode(t, values)) }
	const hung, none = "note\tThe search has no answer", "note\tThe search found no records"
	const unsent = "Z> f x\nNot connected yet\n"
	for input, want := range map[string]string{
		typedGood:                     "clear",
		typedGood + typedSearch:       hung,
		typedInit:                     "note\tThe attempt to open a session has no answer",
		typedGood + unsent:            "warning\tThe last request was never sent",
		unsent + typedGood:            "clear",
		typedOpen + typedHits + "0\n": none,
		zoomGood:                      "clear",
		zoomGood + "ZOOM>search b\n":  hung,
		strings.Replace(zoomGood, "3 hits", "0 hits", 1):                 none,
		"ZOOM>connect http://h/db\nZOOM>search a\nhttp://h/db: 0 hits\n": "note\tA search found no records",
		asHex(opened + search):        hung,
		asHex(search):                 "clear",
		asHex(search + codec.Hits(0)): none,
		`<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>` +
			`<numberOfRecords>0</numberOfRecords></searchRetrieveResponse>`: none,
	} {
		wantVerdict(t, input, asOnThePage, want)
	}
}

func TestAdviceFitsWhoHungUp(t *testing.T) {
	hasty := string(testkit.Fixture(t, "faults/search-unanswered.pcap"))
	wantVerdict(t, hasty, asOnThePage, "warning", "gave the server no time")
	wantVerdict(t, typedOpen+typedSearch+"Target closed connection\n", asOnThePage, "warning", "The server hung up")

	var file bytes.Buffer
	at := time.Unix(1_800_000_000, 0)
	call := captureWriter(&file).Connect("192.0.2.1:50001", "192.0.2.2:210", at)
	for _, m := range codec.Read(t, codec.Encode(t, opened+search), decoder.Options{}).Messages {
		send(call, m, at)
	}
	wantVerdict(t, file.String(), asOnThePage, "warning", "capture ends", "Raise the client's timeout")
}

func TestGarbledRecordsGetNoAllClear(t *testing.T) {
	for title, want := range map[string]string{
		"????? ? ??? : ?????":         "warning",
		"Café ????? ???":              "warning",
		"??????":                      "note",
		"What??? A quiz from 19??":    "clear",
		"The ??? files":               "clear",
		"Gèodel âetude franðcaise":    "warning",
		"Gèodel, Escher, Bach":        "note",
		"Con mèo và cái kèo":          "clear",
		"Los Pirenèus e l'Occitània":  "clear",
		"G√∂del √ºber M√ºller":        "warning",
		"GĂ¶del ĂĽber MĂĽller":        "warning",
		"On √2 and √π":                "clear",
		"CĂŢELUL ŞI PĂŞUNEA":          "clear",
		"&#x0E25%x;&#x0E38%x;":        "warning",
		"G&ouml;del and M&#252;ller":  "note",
		"R&D; AT&T; Q&A #1; Tom & Jo": "clear",
	} {
		wantVerdict(t, string(bookTitled('a', title)), asOnThePage, want)
	}
	wantVerdict(t, string(bookTitled(' ', "&#x0E25%x;")), asOnThePage, "warning", "malformed")
	wantVerdict(t, string(bookTitled(' ', "&#x0E25;")), asOnThePage, "clear") // That is how MARC-8 holds Thai.
	wantVerdict(t, titledXML(">G&#246;del</subfield>"), asOnThePage, "clear")
}

func TestWordsBesideBytesAreHeard(t *testing.T) {
	bytes := fmt.Sprintf("%x\n", codec.Encode(t, opened+search+hits))
	wantVerdict(t, bytes+"ERROR: Bib-1 diagnostic 114 Unsupported Use attribute\n", asOnThePage,
		"note\tThe text tells of a failure", "diagnostic 114")
	wantVerdict(t, bytes+"Is there an error in this?\n", asOnThePage, "clear")
	wantVerdict(t, "30 03 02 01 05", asOnThePage, "note\tThe input is well-formed BER", "[Add an ASN.1 module]")
}

func TestAChosenSetKeepsTheDiagnosis(t *testing.T) {
	const title = "\xc2\xee\xe9\xed\xe0 \xe8 \xec\xe8\xf0 : \xf0\xee\xec\xe0\xed \xe2 \xf2\xee\xec\xe0\xf5"
	records := strings.Repeat(string(bookTitled(' ', title)), 2)
	wantVerdict(t, records, onPage("Windows-1251"), "note", "still says MARC-8", "twice", "[Save corrected records")
	wantVerdict(t, string(bookTitled(' ', "Walden")), onPage("Windows-1251"), "clear")
	for set, isGarbled := range map[string]bool{"KOI8-U": true, "Windows-1251": false} {
		changes := string(open(t, []byte(records), onPage(set)).Conversion("iso2709"))
		if strings.Contains(changes, "2 records are garbled: the character set that you chose") != isGarbled {
			t.Errorf("as %s: %s", set, changes)
		}
	}
}

func TestProseGetsALibrariansAdvice(t *testing.T) {
	wantVerdict(t, "Z39.50 search failed: error 109", asOnThePage, "warning", "database", "This is a guess")
	if v := wantVerdict(t, "Bib-1 diagnostic 109", asOnThePage, "warning"); strings.Contains(v.Text, "guess") {
		t.Error(v.Text)
	}
	for _, text := range []string{"Connection failed to z.example user=alice password=x", "Z39.50 failed: errno 111"} {
		wantVerdict(t, text, asOnThePage, "error\tThis text is no error message", "record the search")
	}
	wantVerdict(t, "978-0-262-03384-8", asOnThePage, "error\tThe text holds no bytes", "Paste hex")
}

func TestVerdictsSayEnoughAndOfferWhatHelps(t *testing.T) {
	const alsoGarbled = "The findings also tell of garbled text."
	wrongLength := func(title string) string { return "00999" + string(bookTitled('a', title))[len("00999"):] }
	wantVerdict(t, wrongLength("GÃ¶del"), asOnThePage, "error", alsoGarbled)
	if v := wantVerdict(t, wrongLength("Gödel"), asOnThePage, "error"); strings.Contains(v.Text, alsoGarbled) {
		t.Error(v.Text)
	}
	wantVerdict(t, strings.Repeat(string(bookTitled(' ', "Gödel")), 1200), asOnThePage, "warning", "1,200 times")
	wantVerdict(t, string(testkit.Fixture(t, "reports/field-over-9999.mrc")), onPage(""), "error",
		"Saving it as ISO 2709", "[Save as MARCXML]")
	wantVerdict(t, string(bookTitled(' ', "M\xfcller")), onPage(""), "error",
		"source. You can", "[Read as Windows-1252]")
	wantVerdict(t, "Z> f @and\nPrefix query error\n", asOnThePage, "warning\tThe query is one that yaz-client")
	v := wantVerdict(t, string(testkit.Fixture(t, "reports/attrset-each.pcap")), asOnThePage, "warning", "Name the set")
	if !strings.Contains(v.Causes[0].Title, "attribute set") || strings.Contains(v.Advice, "repeats") {
		t.Error(v)
	}
}
