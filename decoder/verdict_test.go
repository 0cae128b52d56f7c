package decoder_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path"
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

var everyProtocol = decoder.Options{Protocols: []string{"all"}}

// told returns a verdict as verdicts.tsv has it: "clear" or the severity, and the text.
func told(v decoder.Verdict) string {
	if v.Clear {
		return "clear\t" + v.Text
	}
	return v.Severity + "\t" + v.Text
}

func TestVerdictsOfTheFixtures(t *testing.T) {
	for line := range strings.Lines(string(testkit.ReadFile(t, "testdata/verdicts.tsv"))) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), "\t")
		if name[0] == '#' {
			continue
		}
		if got := told(codec.Read(t, testkit.Fixture(t, name), everyProtocol).Verdict); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

// everyFixture returns the names of the inputs that hold conversations, records and texts.
func everyFixture(t testing.TB) (names []string) {
	for _, folder := range strings.Fields("faults reports rules logs sru protocols protocols/pkix modules captures") {
		for _, name := range testkit.Fixtures(t, folder+"/*.*") {
			isExpectation := strings.Contains(name, ".expect.") || strings.Contains(name, ".release")
			if !isExpectation && path.Ext(name) != ".jsonl" {
				names = append(names, name)
			}
		}
	}
	return names
}

func TestEveryVerdictIsASentenceAndTheSameInEveryFormat(t *testing.T) {
	sentence := regexp.MustCompile(`^[A-Z].*[^.]\.$`)
	for _, name := range everyFixture(t) {
		input := testkit.Fixture(t, name)
		doc := codec.Read(t, input, everyProtocol)
		v := doc.Verdict
		if !sentence.MatchString(v.Text) || v.Advice != "" && !strings.HasSuffix(v.Advice, ".") {
			t.Errorf("%s: %q and %q are no sentences", name, v.Text, v.Advice)
		}
		for _, f := range findingsOf(t, open(t, input, everyProtocol)) {
			if strings.HasPrefix(v.Text, f.Title+". ") {
				t.Errorf("%s: the verdict repeats a title as a sentence: %s", name, v.Text)
			}
		}
		isTrouble := slices.ContainsFunc(doc.Findings, func(f decoder.Finding) bool { return f.Severity != "note" })
		restsOnTrouble := v.Severity != "note" && !v.Clear && doc.Findings[v.Findings[0]].Severity == v.Severity
		if isTrouble != restsOnTrouble {
			t.Errorf("%s: the verdict %v does not fit the findings", name, v)
		}
		var streamed struct{ Verdict decoder.Verdict }
		if err := json.Unmarshal(codec.Print(t, input, "json", everyProtocol), &streamed); err != nil {
			t.Fatal(err)
		}
		if fmt.Sprint(streamed.Verdict) != fmt.Sprint(v) {
			t.Errorf("%s: JSON has %v, and the Document %v", name, streamed.Verdict, v)
		}
	}
}

func TestTheVerdictEndsTextAndHeadsMarkdown(t *testing.T) {
	input := captured(t, opened+searchFor("@attr 1=9999 a")+refusal(114, "9999"))
	const text = "The search failed: this server has no index 9999."
	const advice = "Try Title (1=4), Author (1=1003), Subject heading (1=21), ISBN (1=7) or Any (1=1016)."
	if got := codec.Print(t, input, "text", decoder.Options{}); !bytes.HasSuffix(got, []byte(text+"\n  "+advice+"\n")) {
		t.Errorf("text ends otherwise:\n%s", got)
	}
	head := "# berlens report\n\n**Verdict:** `" + text + "`\n\n**Advice:** `" + advice + "`\n\n## Findings\n\n- **"
	if got := codec.Print(t, input, "markdown", decoder.Options{}); !bytes.HasPrefix(got, []byte(head)) {
		t.Errorf("markdown starts otherwise:\n%s", got)
	}
}

func TestTheVerdictNamesTheCause(t *testing.T) {
	refusedIndex := searchFor("@attr 1=9999 a") + refusal(114, "9999")
	const noIndex = "search failed: this server has no index 9999."
	const pdf = `{"record":{"retrievalRecord":{"direct-reference":"1.2.840.10003.5.109.1",` +
		`"encoding":{"octet-aligned":"255044462d"}}}}`
	var manyReasons string
	for i := range 200 {
		manyReasons += searchFor(fmt.Sprintf("@attr 1=%d a", 5000+i)) + refusal(114, "")
	}
	for _, c := range []struct{ name, values, want string }{
		{"not the Present after a failed search", opened + refusedIndex + present + presentRefusal(30, "s"),
			"warning\tThe " + noIndex},
		{"not the Close after it", opened + refusedIndex + codec.Close(2), "warning\tThe " + noIndex},
		{"a refusal that is overcome", opened + refusedIndex + present + presentRefusal(30, "s") + search + hits,
			"warning\tAt first the " + noIndex + " A later search succeeded."},
		{"no hits overcome nothing", opened + refusedIndex + search + codec.Hits(0), "warning\tThe " + noIndex},
		{"a refusal that comes back", opened + refusedIndex + search + hits + refusedIndex,
			"warning\tThe " + noIndex + " This occurs twice."},
		{"the first of very many", opened + manyReasons,
			"warning\tThe search failed: this server has no index 5000. The findings tell of other failures too."},
		{"a relation", opened + searchFor("@attr 2=5 a") + refusal(117, "Unsupported relation"),
			"warning\tThe search failed: this server cannot compare terms by the relation 5 (Greater than)."},
		{"attributes together", opened + searchFor("@attr 1=7 @attr 5=2 a") + refusal(123, ""),
			"warning\tThe search failed: this server cannot combine the attributes " +
				"1=7 (Use: ISBN), 5=2 (Truncation: Left truncation)."},
		{"an attribute set", opened + search + refusal(121, ""),
			"warning\tThe search failed: this server does not know the attribute set Bib-1."},
		{"a database", opened + search + refusal(236, "books"),
			"warning\tThe search failed: you are not allowed to use the database \"books\"."},
		{"the syntax asked for, not the one suggested", found + present + presentRefusal(239, "USmarc"),
			"warning\tThe request for records failed: this server sends no records in SUTRS."},
		{"one record", found + present + records(2, sutrs, surrogate(238, "")) + present + twoRecords,
			"warning\tRecord 3 could not be fetched: the server cannot send it in SUTRS."},
		{"the server's own words", opened + search + refusal(2, "out of memory"),
			"warning\tThe search failed: the server has a temporary fault (it says \"out of memory\")."},
		{"a search without hits", opened + search + codec.Hits(0),
			"note\tThe search found no records, and the server reports no error."},
		{"no hits at last", opened + search + hits + search + codec.Hits(0),
			"note\tThe last search found no records, and the server reports no error."},
		{"no hits at first", opened + search + codec.Hits(0) + search + hits,
			"clear\tNothing wrong was found in 6 Z39.50 messages. The checks covered the encoding and the answers. " +
				"An earlier search found no records."},
		{"records that are not read", found + codec.Present("s", 1, 1, "1.2.840.10003.5.109.1") + records(1, pdf),
			"note\tNo fault was found in 6 Z39.50 messages, but records in PDF cannot be checked."},
	} {
		if got := told(codec.Read(t, captured(t, c.values), decoder.Options{}).Verdict); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestTheVerdictOnSRUNamesTheValue(t *testing.T) {
	for _, c := range []struct{ parameters, condition, details, want string }{
		{"query=dc.foo%3Da", "16", "dc.foo", "this server has no index dc.foo."},
		{"query=a&recordSchema=mods", "66", "", "this server does not know the record schema mods."},
		{"query=a", "5", "1.1", "this server does not speak SRU 1.2."},
		{"query=a", "235", "", "this server has no database books."},
		{"query=a", "2", "back at noon", `the server is out of service for now ("back at noon").`},
	} {
		input := "http://sru.example/books?version=1.2&operation=searchRetrieve&" + c.parameters + "\n\n" +
			`<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>` +
			`<numberOfRecords>0</numberOfRecords><diagnostics>` +
			`<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/"><uri>info:srw/diagnostic/1/` + c.condition +
			`</uri><details>` + c.details + `</details></diagnostic></diagnostics></searchRetrieveResponse>`
		if got := codec.Read(t, []byte(input), everyProtocol).Verdict.Text; got != "The search failed: "+c.want {
			t.Errorf("diagnostic %s: %s", c.condition, got)
		}
	}
}

func TestNoAllClearForWhatIsOnlyPartlyUnderstood(t *testing.T) {
	const closing = "bf 30 05 9f 81 53 01 00"
	healthy := testkit.Fixture(t, "faults/healthy.pcap")
	transcript, _, _ := bytes.Cut(testkit.Fixture(t, "logs/books-typed.txt"), []byte("Z> show"))
	anything := []schema.File{{Name: "m", Text: "M DEFINITIONS ::= BEGIN T ::= [48] IMPLICIT SEQUENCE OF ANY END"}}
	for _, c := range []struct {
		name, input string
		options     decoder.Options
		want        string
	}{
		{"lines", string(transcript) + "Dear Ann, what is this?\n", everyProtocol, "1 line was not understood"},
		{"a protocol", string(testkit.Fixture(t, "protocols/pkix/certificate.der")), decoder.Options{}, "holds PKIX"},
		{"a limit", string(healthy), decoder.Options{Limits: []string{"nodes=5"}}, "A limit was reached"},
		{"plain BER among messages", closing + " 30 03 02 01 05", everyProtocol, "only checked to be well formed"},
		{"no message", "", everyProtocol, "empty"},
		{"a type that does not fit", closing, decoder.Options{Type: "Query"}, "does not fit the type that you chose"},
		{"a type that fits anything", string(codec.Encode(t, codec.Close(0)+codec.Close(0))),
			decoder.Options{Type: "T", Schema: anything}, "seems to be Z39.50"},
	} {
		if v := codec.Read(t, []byte(c.input), c.options).Verdict; v.Clear || !strings.Contains(v.Text, c.want) {
			t.Errorf("%s: %v", c.name, v)
		}
	}
	s := codec.New(t, everyProtocol).Open(bytes.NewReader(healthy))
	if v := verdictOf(t, s); v.Clear || !strings.Contains(v.Text, "still being read") {
		t.Errorf("before it is read: %v", v)
	}
}

func TestOnlyTheSamePeersOvercomeARefusal(t *testing.T) {
	const refused = "server at 192.0.2.2:210 refused the connection."
	for server, want := range map[string]string{
		"192.0.2.2:210": "At first the " + refused + " A later attempt to connect succeeded.",
		"192.0.2.3:210": "The " + refused,
	} {
		var file bytes.Buffer
		at := time.Unix(1_800_000_000, 0)
		w := captureWriter(&file)
		w.Refuse("192.0.2.1:50000", "192.0.2.2:210", at)
		call := w.Connect("192.0.2.1:50001", server, at)
		for _, m := range codec.Read(t, codec.Encode(t, opened), decoder.Options{}).Messages {
			send(call, m, at)
		}
		if got := codec.Read(t, file.Bytes(), decoder.Options{}).Verdict.Text; got != want {
			t.Errorf("then %s: %s", server, got)
		}
	}
}

func TestOnlyTheSameUserOvercomesAWrongPassword(t *testing.T) {
	bind := func(user, result string) string { // RFC 4511 4.2, with a name of one letter.
		return "30 0e 02 01 01 60 09 02 01 03 04 01 " + user + " 80 01 78\n" +
			"30 0c 02 01 01 61 07 0a 01 " + result + " 04 00 04 00\n"
	}
	const refused = "login as a failed: the name or the password is wrong."
	for user, want := range map[string]string{
		"61": "At first the " + refused + " A later login as a succeeded.",
		"62": "The " + refused,
	} {
		if got := codec.Read(t, []byte(bind("61", "31")+bind(user, "00")), everyProtocol).Verdict.Text; got != want {
			t.Errorf("then %s: %s", user, got)
		}
	}
}

func TestTooManyFindingsHideNoCause(t *testing.T) {
	record := fmt.Sprintf(`{"record":{"retrievalRecord":{"direct-reference":"1.2.840.10003.5.10",`+
		`"encoding":{"octet-aligned":"%x"}}}}`, bookTitled(' ', "Gödel"))
	input := codec.Encode(t, records(2, record, record))
	doc := codec.Read(t, input, decoder.Options{Limits: []string{"findings=1"}})
	if doc.Findings[1].Code != "limit" || !strings.Contains(doc.Verdict.Text, "the leader says MARC-8") {
		t.Error(doc.Findings, doc.Verdict)
	}
}
