package decoder_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
)

type sourceLines struct {
	Lines []struct {
		Number int
		Text   string
	}
	First, Last []int
}

// linesOfNode returns the lines of the last node that has a name, without their indentation and with | between them.
func linesOfNode(t *testing.T, s *decoder.Session, index int, name string) string {
	t.Helper()
	source := parsed[sourceLines](t)(s.Lines(index, false))
	root := parsed[jsonMessage](t)(s.Message(index, false)).Root
	id, found := 0, -1
	root.walk(func(n *node) {
		if n.Name == name {
			found = id
		}
		id++
	})
	if found < 0 || id != len(source.First) {
		t.Fatalf("message %d has %d nodes, lines for %d, and %s at %d", index, id, len(source.First), name, found)
	}
	var texts []string
	for _, line := range source.Lines[source.First[found] : source.Last[found]+1] {
		texts = append(texts, strings.TrimSpace(line.Text))
	}
	return strings.Join(texts, "|")
}

const (
	loggedSearch = "searchRequest {\n  smallSetUpperBound 0\n  largeSetLowerBound 1\n  mediumSetPresentNumber 0\n" +
		"10:00:00-01/01 [session] other output\n" +
		"  replaceIndicator TRUE\n  resultSetName 'two\nlines'\n  databaseNames {\n    'Default'\n  }\n}\n"
	shownMARC = "Z> show 1\nSent presentRequest (1+1).\nRecords: 1\n[Default]Record type: USmarc\n" +
		"00000nam a2200000 a 4500\n001 t1\n245 10 $a A river that is\nwrapped $c Ann\n650  0 $a Rivers\n\n" +
		"nextResultSetPosition = 2\nElapsed: 0.1\nZ> format xml\n"
	shownXML = "ZOOM>connect h:210/db\nZOOM>search a\nh:210/db: 1 hits\nZOOM>show 0\n" +
		"0 database=db syntax=XML schema=unknown\n<record xmlns=\"http://www.loc.gov/MARC21/slim\">\n" +
		"  <leader>00000nam a2200000 a 4500</leader>\n  <datafield tag=\"245\" ind1=\"1\" ind2=\"0\">\n" +
		"    <subfield code=\"a\">A river</subfield>\n  </datafield>\n</record>\nZOOM>quit\n"
	loggedInit = "10:00:00-01/01 [request] Auth idPass ann staff\n" +
		"10:00:00-01/01 [request] Init OK - ID:81 Name:YAZ Version:5.34.0\n"
)

func TestNodesHaveTheirLines(t *testing.T) {
	for _, c := range []struct {
		text        string
		index       int
		name, lines string
	}{
		{loggedSearch, 0, "largeSetLowerBound", "largeSetLowerBound 1"},
		{loggedSearch, 0, "resultSetName", "resultSetName 'two|lines'"},
		{loggedSearch, 0, "databaseNames", "databaseNames {|'Default'|}"},
		{shownMARC, 0, "resultSetStartPoint", "Z> show 1|Sent presentRequest (1+1)."},
		{shownMARC, 1, "numberOfRecordsReturned", "Records: 1"},
		{shownMARC, 1, "nextResultSetPosition", "nextResultSetPosition = 2"},
		{shownMARC, 1, "leader", "00000nam a2200000 a 4500"},
		{shownMARC, 1, "245", "245 10 $a A river that is|wrapped $c Ann"},
		{shownMARC, 1, "a", "650  0 $a Rivers"},
		{shownXML, 2, "query", "ZOOM>search a"},
		{shownXML, 3, "resultCount", "h:210/db: 1 hits"},
		{shownXML, 5, "a", `<subfield code="a">A river</subfield>`},
		{shownXML, 5, "245", `<datafield tag="245" ind1="1" ind2="0">|<subfield code="a">A river</subfield>|` +
			`</datafield>`},
		{loggedInit, 0, "userId", "10:00:00-01/01 [request] Auth idPass ann staff"},
		{loggedInit, 0, "implementationId", "10:00:00-01/01 [request] Init OK - ID:81 Name:YAZ Version:5.34.0"},
		{"@and @attr 1=4 fish\n  @attr 1=1003 ann\n", 0, "op", "@and @attr 1=4 fish|@attr 1=1003 ann"},
		{"=LDR  00000nam a2200000 a 4500\r\n=001  t1\r\n=245  10$aA river\r\n", 0, "a", "=245  10$aA river"},
		{"{\"close\": {\n  \"closeReason\": 0\n}}\n", 0, "closeReason", `"closeReason": 0`},
		{"Dear list,\nyaz says Bib-1 diagnostic 114\n", 0, "condition", "yaz says Bib-1 diagnostic 114"},
	} {
		if got := linesOfNode(t, open(t, []byte(c.text), asOnThePage), c.index, c.name); got != c.lines {
			t.Errorf("%s of message %d is on %q, want %q, in\n%s", c.name, c.index, got, c.lines, c.text)
		}
	}
}

func TestLinesAreThoseOfTheText(t *testing.T) {
	checked := 0
	for name, input := range everyInput(t) {
		s := open(t, input, asOnThePage)
		given := strings.Split(string(input), "\n")
		for i := range min(s.Len(), 40) {
			answer, _ := s.Lines(i, false)
			isReconstructed := parsed[[]struct{ Reconstructed bool }](t)(s.Rows([]int{i}))[0].Reconstructed
			if isReconstructed != (answer != nil) {
				t.Errorf("%s: message %d has the lines %.100s", name, i, answer)
			}
			if answer == nil || strings.HasSuffix(name, ".berlens") || strings.HasSuffix(name, ".gz") {
				continue
			}
			checked++
			source := parsed[sourceLines](t)(answer, nil)
			wantAsGiven(t, name, source, given)
			if slices.Contains(source.First, -1) || source.First[0] != 0 || source.Last[0] != len(source.Lines)-1 {
				t.Errorf("%s: the nodes of message %d start on %v", name, i, source.First)
			}
		}
	}
	if checked == 0 {
		t.Error("no input is decoded text")
	}
}

func wantAsGiven(t *testing.T, name string, source sourceLines, given []string) {
	t.Helper()
	needsDecoding := func(r rune) bool { return r > '~' || r < '\t' || r == 0x1b }
	for _, line := range source.Lines {
		want := strings.TrimRight(given[line.Number-1], "\r")
		if !strings.ContainsFunc(want, needsDecoding) && line.Text != want {
			t.Fatalf("%s: line %d is given as %q", name, line.Number, line.Text)
		}
	}
}

func TestAnEditedMessageHasNoLines(t *testing.T) {
	s := open(t, []byte(shownMARC), asOnThePage)
	if err := s.Replace(0, testkit.Hex(t, "bf30059f81530100")); err != nil {
		t.Fatal(err)
	}
	s.Step(1 << 40)
	edited, _ := s.Lines(0, false)
	if edited != nil || linesOfNode(t, s, 1, "numberOfRecordsReturned") != "Records: 1" {
		t.Errorf("it has %s", edited)
	}
}

func TestMaskedLinesKeepWhatWasUnderstood(t *testing.T) {
	for _, text := range []string{
		`ZOOM error 114 "Unsupported Use attribute" (addinfo: "9999") from diag-set 'Bib-1'`,
		"Z> find a\nSent searchRequest.\nReceived SearchResponse.\nSearch was a bloomin' failure.\n" +
			"Number of hits: 0, setno 1\nDiagnostic message(s) from database:\n" +
			"    [114] Unsupported Use attribute -- v2 addinfo '9999'\nElapsed: 0.1\n",
		shownMARC, shownXML,
	} {
		s := open(t, []byte(text), asOnThePage)
		for i := range s.Len() {
			if masked, _ := s.Lines(i, true); masked == nil || strings.Contains(string(masked), "*") {
				t.Errorf("message %d has the lines %s", i, masked)
			}
		}
	}
}

func TestLinesHoldNoSecret(t *testing.T) {
	const (
		sent    = "Connecting...OK.\nSent initrequest.\nConnection accepted by v3 target.\n"
		refused = "Z> find a\nSent searchRequest.\nReceived SearchResponse.\nSearch was a bloomin' failure.\n" +
			"Diagnostic message(s) from database:\n    [100] Unspecified error -- v2 addinfo 'not Sw0rdfish'\n"
		logged = "initRequest {\n  protocolVersion BITSTRING(len=1) 111\n  options BITSTRING(len=1) 111\n" +
			"  preferredMessageSize 1\n  maximumRecordSize 1\n  {\n    idAuthentication choice\n"
		rest = "\n  }\n  implementationId '81'\n}\n"
	)
	for _, text := range []string{
		"Z> auth ann Sw0rdfish\nAuthentication set to User (ann), Pass (Sw0rdfish)\nZ> open h:210\n" + sent + refused,
		"Z> auth ann Sw0rdfish\n" + refused,
		"Z> open h:210\n" + sent + "Authentication set to Open (ann/Sw0rdfish)\nZ> quit\n",
		"$ yaz-client -u ann/Sw0rdfish h:210\nAuthentication set to Open (ann/Sw0rdfish)\n" + sent,
		"Z> open ann:Sw0rdfish@h:210\n" + sent,
		"Z> open h:210/db,user=ann&password=Sw0rdfish\n" + sent,
		"ZOOM>connect user=ann,password=Sw0rdfish,h:210\nZOOM>search a\nuser=ann,password=Sw0rdfish,h:210: 1 hits\n",
		"ZOOM>search a\nuser=ann/Sw0rdfish,h:210: 1 hits\n",
		"$ zoomsh \"connect h:210\" \"search a\" \"set password Sw0rdfish\"\nh:210: 1 hits\n",
		logged + "    open 'ann/Sw0rdfish'" + rest,
		logged + "    open 'ann/\\XC3\\XA4Sw0rdfish'" + rest,
		logged + "    open 'ann/two\nSw0rdfish'" + rest,
		logged + "    open 'ann/Sw0rdfish" + rest,
		logged + "    unknown 'ann/Sw0rdfish'" + rest,
		"10:00:00-01/01 [request] Auth open ann/Sw0rdfish\n10:00:00-01/01 [request] Init OK - ID:81 Name:Y Version:5\n",
		"10:00:00-02/03 F 10.0.0.7:1 1 0.000000 Z3950 initRequest ann Sw0rdfish - 81 YAZ 5.34.0\n",
		"yaz: Bib-1 diagnostic 1011, addinfo ann/Sw0rdfish\n",
		"yaz: Bib-1 diagnostic 114 from https://ann:Sw0rdfish@h/db\n",
		"Error [114] Unsupported Use attribute (user alice, pwd: Sw0rdfish)\n",
		"ann Sw0rdfish gets Bib-1 diagnostic 114 again, with Sw0rdfish\n",
		"Bib-1 diagnostic 114, addinfo 9999 (pwd: Sw0rdfish)\n",
		"Z> find a\nSent searchRequest. as ann with Sw0rdfish\n",
		"Z> find a\nSent searchRequest.\nReceived SearchResponse.\nNumber of hits: 3 <- with Sw0rdfish\n",
		strings.Replace(refused, "error -- v2 addinfo 'not Sw0rdfish'", "error (ann, Sw0rdfish)", 1),
		strings.Replace(refused, "'not Sw0rdfish'", "'9999' (ann, Sw0rdfish)", 1),
		"ann@pc:~$ KEY=Sw0rdfish yaz-client h:210 # or Sw0rdfish\n" + sent,
		"ZOOM>connect h:210 Sw0rdfish\nZOOM>search a\nh:210 error: No index for Sw0rdfish (Bib-1:114) 9999\n",
		"yaz with password=Sw0rdfish gives Bib-1 diagnostic 114\n",
		`{"initRequest":{"idAuthentication":{"open":"ann/\u00e4Sw0rdfish"}}} {"close":{"closeReason":0}}`,
	} {
		s := open(t, []byte(text), asOnThePage)
		if s.Len() == 0 {
			t.Errorf("no message is made of\n%s", text)
		}
		wantNoSecrets(t, text, s, "Sw0rdfish")
		wantNoSecrets(t, "the pack of "+text, open(t, pack(t, s, wholeInput, false), asOnThePage), "Sw0rdfish")
	}

	// Masking only the letters of these would tell what they are.
	for _, credentials := range []string{"admin/admin", "ann/n"} {
		s := open(t, []byte(logged+"    open '"+credentials+"'"+rest), asOnThePage)
		masked := parsed[sourceLines](t)(s.Lines(0, true)).Lines[7].Text
		if want := "    open " + strings.Repeat("*", len(credentials)+2); masked != want {
			t.Errorf("%s is shown as %q", credentials, masked)
		}
		if revealed := linesOfNode(t, s, 0, "idAuthentication"); !strings.Contains(revealed, credentials) {
			t.Errorf("%s is revealed as %q", credentials, revealed)
		}
	}
}
