package yazclient

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// begin starts a request. It returns what was typed, if that is one of the commands that send it.
func (r *reader) begin(name string, commands ...string) (f *shell.Fields, typed command) {
	r.finish(true)
	r.request = pdu{name: name, line: r.line, lastLine: r.line}
	r.session.isSRU = false
	if r.typed.name != "" && slices.Contains(commands, r.typed.name) {
		typed, r.request.line = r.typed, r.typed.line
	} else if name != "initRequest" && name != "close" { // Commands that are not shown may have changed anything.
		r.settings.forget()
	}
	if name != "initRequest" { // A search may have to connect again first.
		r.typed = command{}
	}
	if r.settings.referenceID != "" && name != "close" {
		r.request.fields.Set("referenceId", shell.Octets(r.settings.referenceID))
	}
	return &r.request.fields, typed
}

func (r *reader) sentInit(string) {
	if r.typed.name != "init" {
		r.disconnect(wire.Unknown)
		r.connection.FromStart = true
	}
	f, _ := r.begin("initRequest", "open", "init")
	if r.settings.credentials != nil {
		f.Set("idAuthentication", *r.settings.credentials)
	}
}

func (r *reader) sentSearch(string) {
	f, typed := r.begin("searchRequest", "find")
	s := &r.settings
	f.SetDatabases(s.databases)
	f.SetNumber("smallSetUpperBound", s.smallSet)
	f.SetNumber("largeSetLowerBound", s.largeSet)
	f.SetNumber("mediumSetPresentNumber", s.mediumSet)
	if isPositive(s.smallSet) || isPositive(s.mediumSet) && isPositive(s.largeSet) && s.largeSet != "1" {
		if len(s.syntaxes) > 0 {
			f.SetText("preferredRecordSyntax", s.syntaxes[0])
		}
		if s.elements != "" {
			f.Set("smallSetElementSetNames", s.elementSetNames())
			f.Set("mediumSetElementSetNames", s.elementSetNames())
		}
	}
	r.session.resultSet = ""
	if typed.argument != "" && !s.setQuery(f, typed.argument) {
		r.reportUnknownQuery()
	}
}

func isPositive(number string) bool { return shell.IsNumber(number) && strings.Trim(number, "0") != "" }

func (s *settings) elementSetNames() jsonvalue.Value {
	return jsonvalue.NewString(s.elements).In("genericElementSetName")
}

// setQuery reports whether the text tells what was sent.
func (s *settings) setQuery(f *shell.Fields, text string) bool {
	switch s.queryType {
	case "cql":
		f.SetCQL(text)
		return true
	case "ccl":
		f.Set("query", shell.Octets(text).In("type-2"))
		return true
	}
	return s.isPQF(text) && f.SetPQF(text)
}

// isPQF reports whether a query is sent as it stands, as PQF. One like ti=fish tells of a querytype that is not shown.
func (s *settings) isPQF(text string) bool {
	if s.convertsTerms && !shell.IsASCII(text) {
		return false
	}
	if s.queryType == "" {
		return strings.ContainsAny(text[:1], `@"`) || !strings.ContainsAny(text, "=<>")
	}
	return s.queryType == "prefix" || s.queryType == "rpn"
}

func (r *reader) reportUnknownQuery() {
	f := finding.InputLinesSkipped.New("this query is left out: yaz-client converted it, or it is not sound PQF")
	const advice = "Put a term of several words in double quotes. yaz-client -a FILE logs the query as it is sent."
	shell.Report(r.out, f.Advise(advice), r.request.line)
}

// sentPresent takes the rest of "Sent presentRequest (1+10).".
func (r *reader) sentPresent(text string) {
	f, typed := r.begin("presentRequest", "show")
	start, count, _ := strings.Cut(strings.TrimRight(text, ")."), "+")
	f.SetNumber("resultSetStartPoint", start)
	f.SetNumber("numberOfRecordsRequested", count)
	if parts := strings.SplitN(typed.argument, "+", 3); len(parts) == 3 {
		f.SetText("resultSetId", parts[2])
	} else if typed.name != "" {
		f.SetText("resultSetId", r.session.resultSet)
	}
	s := &r.settings
	if len(s.syntaxes) > 0 {
		f.SetText("preferredRecordSyntax", s.syntaxes[0])
	}
	if s.schema != "" || len(s.syntaxes) > 1 {
		f.Set("recordComposition", s.compSpec().In("complex"))
	} else if s.elements != "" {
		f.Set("recordComposition", s.elementSetNames().In("simple"))
	}
}

func (s *settings) compSpec() jsonvalue.Value {
	var spec, generic shell.Fields
	generic.SetText("schema", cmp.Or(shell.OID(s.schema, "schema"), shell.OID(s.schema, "record-syntax")))
	if s.elements != "" {
		generic.Set("elementSpec", jsonvalue.NewString(s.elements).In("elementSetName"))
	}
	spec.Set("selectAlternativeSyntax", jsonvalue.NewBool(false))
	spec.Set("generic", generic.Value())
	if len(s.syntaxes) > 1 {
		for _, syntax := range s.syntaxes {
			spec.Append("recordSyntax", jsonvalue.NewString(syntax))
		}
	}
	return spec.Value()
}

// echoedScan takes the query that newer versions print before a scan.
func (r *reader) echoedScan(query string) {
	if r.typed.name != "scan" && r.typed.name != "setscan" && r.typed.name != "" {
		return
	}
	if r.typed.name == "" { // Without the command, it may go on from the last term instead.
		r.typed = command{name: "scan", line: r.line}
		if r.lastScan != query {
			r.typed.argument = query
		}
	}
	r.lastScan = query
}

// sentScan is known from what follows, since yaz-client does not say that it sends a scan.
func (r *reader) sentScan() {
	f, typed := r.begin("scanRequest", "scan", "setscan")
	s := &r.settings
	f.SetDatabases(s.databases)
	f.SetNumber("stepSize", s.scanStep)
	f.SetNumber("numberOfTermsRequested", s.scanSize)
	query := typed.argument
	if typed.name == "setscan" {
		_, query = shell.Word(query)
	}
	if query == "" {
		return
	}
	f.SetNumber("preferredPositionInResponse", s.scanPosition)
	isRead := s.isPQF(query) && f.SetScanTerm(query)
	if !isRead {
		r.reportUnknownQuery()
	}
}

// sentSort is known from what follows too.
func (r *reader) sentSort() {
	f, typed := r.begin("sortRequest", "sort", "sort+")
	f.SetSortKeys(typed.argument)
	s := &r.session
	if typed.name == "" {
		s.resultSet, s.setNumber = "", 0
	}
	if s.resultSet != "" {
		f.Append("inputResultSetNames", jsonvalue.NewString(s.resultSet))
	}
	if typed.name == "sort+" && s.setNumber > 0 {
		s.setNumber++
		s.resultSet = strconv.Itoa(s.setNumber)
	}
	f.SetText("sortedResultSetName", s.resultSet)
}

// sentUnannounced starts the scan or the sort that was typed, if that is what the server did not answer.
func (r *reader) sentUnannounced() {
	switch r.typed.name {
	case "scan", "setscan":
		r.sentScan()
	case "sort", "sort+":
		r.sentSort()
	}
}

func (r *reader) sentDelete(string) {
	f, typed := r.begin("deleteResultSetRequest", "delete")
	for _, name := range shell.Arguments(typed.argument, "") {
		f.SetNumber("deleteFunction", "0")
		f.Append("resultSetList", jsonvalue.NewString(name))
	}
}

// sentClose takes both yaz-client's own Close and its answer to the server's.
func (r *reader) sentClose(string) {
	f, _ := r.begin("close", "close")
	f.SetNumber("closeReason", "0")
}
