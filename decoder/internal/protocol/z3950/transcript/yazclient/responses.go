package yazclient

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
)

// A response gathers the lines of one. In a piece from the middle, its name may be known late or never.
type response struct {
	pdu
	isSRU      bool
	isRefused  bool // The server hung up instead.
	hasSkipped bool // One of its lines was not understood.
	budget     shell.Budget

	hasList     bool              // Of records, so that a diagnostic stands for one of them.
	items       []jsonvalue.Value // Its records, or the entries of a scan.
	diagnostics []jsonvalue.Value // Each is a DefaultDiagFormat.
	record      *shell.Record     // That is being read.
	database    string            // Of that record, or of the next diagnostic.
	// diagnosticSet is that of the next diagnostic, or "" if it is not known.
	diagnosticSet string
	negotiated    *shell.Fields // The TargetResponse of an Init.
}

// receive starts a response, unless it has been started.
func (r *reader) receive(name string) *shell.Fields {
	if r.response.name != name {
		answers := strings.TrimSuffix(name, "Response") == strings.TrimSuffix(r.request.name, "Request")
		if r.response.name != "" || !answers && r.request.name != "" {
			r.finish(true)
		}
		if !answers && name != "close" {
			r.connection.Lost()
		}
		r.response.name, r.response.line = name, cmp.Or(r.response.line, r.line)
	}
	return &r.response.fields
}

// extendTo takes a line that has been understood for the response's last, and for that of the fields which it has set.
func (p *response) extendTo(line int) {
	if p.line == 0 {
		return
	}
	p.lastLine = line
	for i := range p.fields {
		p.fields[i].Line = cmp.Or(p.fields[i].Line, line)
	}
}

func (r *reader) accepted(version string) { r.receivedInit(version, true) }
func (r *reader) rejected(version string) { r.receivedInit(version, false) }

// receivedInit takes the rest of "… by v3 target.", which counts the bits that are set from the first on.
func (r *reader) receivedInit(text string, result bool) {
	f := r.receive("initResponse")
	f.Set("result", jsonvalue.NewBool(result))
	digit, _ := shell.Word(text)
	version, _ := strconv.Atoi(digit)
	if f.Get("protocolVersion") == nil {
		for bit := range min(version, 8) {
			f.Append("protocolVersion", jsonvalue.NewNumber(strconv.Itoa(bit)))
		}
	}
}

func (r *reader) receivedSearch(string) {
	if r.response.name != "" {
		r.finish(true)
	}
	r.receive("searchResponse")
}

func (r *reader) searchSucceeded(string) { r.searchStatus(true) }
func (r *reader) searchFailed(string)    { r.searchStatus(false) }

func (r *reader) searchStatus(succeeded bool) {
	if r.response.fields.Get("searchStatus") != nil {
		r.finish(true)
	}
	r.receive("searchResponse")
	r.response.fields.Set("searchStatus", jsonvalue.NewBool(succeeded))
}

// hits takes the rest of "Number of hits: 18, setno 1". Without a number, the set is called "default".
func (r *reader) hits(text string) {
	count, set, isNumbered := strings.Cut(text, ", setno ")
	if !shell.IsNumber(count) {
		return
	}
	if r.response.isSRU || r.session.isSRU {
		r.report(shell.SRUHits(count))
		return
	}
	if r.response.fields.Get("resultCount") != nil {
		r.finish(true)
	}
	r.receive("searchResponse").SetNumber("resultCount", count)
	s := &r.session
	number, _ := strconv.Atoi(set)
	if isNumbered && number != s.setNumber+1 { // Searches were cut out of the text.
		r.connection.Lost()
	}
	s.setNumber, s.resultSet = number, "default"
	if isNumbered {
		s.resultSet = strconv.Itoa(number)
	}
	if r.request.name == "searchRequest" {
		r.request.fields.SetText("resultSetName", s.resultSet)
	}
}

func (r *reader) receivedScan(string) {
	r.sentScan()
	r.receive("scanResponse")
}

func (r *reader) receivedSort(status string) {
	r.sentSort()
	setByName(r.receive("sortResponse"), "sortStatus", status, "success,partial,failure", 0)
}

// setByName sets an INTEGER by the word that yaz-client has for it. The words stand for first, first+1 and so on.
func setByName(f *shell.Fields, field, word, words string, first int) bool {
	if at := slices.Index(strings.Split(words, ","), word); at >= 0 {
		word = strconv.Itoa(first + at)
	}
	return f.SetNumber(field, word)
}

func (r *reader) receivedDelete(status string) {
	r.receive("deleteResultSetResponse").SetNumber("deleteOperationStatus", status)
}

func (r *reader) receivedServices(string) {
	r.begin("extendedServicesRequest", r.typed.name)
	r.receive("extendedServicesResponse")
}

func (r *reader) receivedClose(string) {
	if r.request.name == "" {
		r.sentUnannounced()
	}
	r.response.isRefused = true
	r.receive("close")
}

// presentEnds takes the last line of a Present response.
func (r *reader) presentEnds(position string) {
	f := r.receive("presentResponse")
	f.SetNumber("nextResultSetPosition", position)
	r.response.extendTo(r.line)
	r.finish(true)
}

func (r *reader) responseEnds(string) { r.finish(true) }

// continuation takes a line whose meaning depends on the response that it stands in.
func (r *reader) continuation(line string) bool {
	p := &r.response
	if !p.budget.Allows(r.out, line, r.line) {
		p.record = nil
		return true
	}
	if p.isSRU {
		return r.sruLine(line)
	}
	if p.record != nil {
		return r.recordLine(line)
	}
	bare := strings.TrimSpace(line)
	if id, found := strings.CutPrefix(bare, "Reference Id: "); found {
		p.fields.Set("referenceId", shell.Octets(shell.Unescape(id)))
		return true
	}
	return r.diagnosticLine(bare) || r.fieldLine(line, bare) || bare == "^"
}

func (r *reader) fieldLine(line, bare string) bool {
	label, value, _ := strings.Cut(bare, ":")
	label, value = strings.TrimSpace(label), strings.TrimSpace(value)
	f := &r.response.fields
	switch r.response.name {
	case "initResponse":
		return r.initLine(label, value)
	case "searchResponse":
		return r.searchLine(label, value)
	case "scanResponse":
		return r.scanLine(line, bare)
	case "deleteResultSetResponse":
		var set shell.Fields
		id, status, _ := strings.Cut(bare, " status=")
		set.SetText("id", id)
		isStatus := set.SetNumber("status", status)
		if isStatus {
			f.Append("deleteListStatuses", set.At(r.line))
		}
		return isStatus
	case "extendedServicesResponse":
		return label == "Status" && setByName(f, "operationStatus", value, "done,accepted,failure", 1)
	case "close":
		const reasons = "finished,shutdown,system problem,cost limit reached,resources,security violation," +
			"protocolError,lack of activity,peer abort,unspecified"
		reason, message, _ := strings.Cut(value, ", message:")
		isReason := label == "Reason" && setByName(f, "closeReason", reason, reasons, 0)
		if isReason && message != " NULL" {
			f.SetText("diagnosticInformation", strings.TrimSpace(message))
		}
		return isReason
	}
	return false
}

func (r *reader) searchLine(label, value string) bool {
	f := &r.response.fields
	switch label {
	case "Result Set Status":
		return setByName(f, "resultSetStatus", value, "subset,interim,none,estimate", 1)
	case "records returned":
		return f.SetNumber("numberOfRecordsReturned", value)
	case "SearchResult-1":
		f.SetSearchReport(value, r.line)
		return true
	}
	return false
}

func (r *reader) scanLine(line, bare string) bool {
	p := &r.response
	if count, rest, _ := strings.Cut(bare, " entries"); len(p.items) == 0 && line == strings.TrimLeft(line, " ") &&
		p.fields.SetNumber("numberOfEntriesReturned", count) {
		p.fields.SetNumber("positionOfTerm", strings.TrimPrefix(rest, ", position="))
		p.fields.SetNumber("scanStatus", "0") // Any other is printed on the next line.
		return true
	}
	if code, found := strings.CutPrefix(bare, "Scan returned code "); found {
		return p.fields.SetNumber("scanStatus", code)
	}
	term, count := strings.TrimPrefix(bare, "* "), ""
	if at := strings.LastIndex(term, " ("); at >= 0 && shell.IsNumber(strings.TrimSuffix(term[at+2:], ")")) {
		term, count = term[:at], strings.TrimSuffix(term[at+2:], ")")
	}
	isEntry := count != "" || bare != "" && (strings.HasPrefix(line, "* ") || strings.HasPrefix(line, "  "))
	if isEntry {
		p.budget.CountItem()
		p.items = append(p.items, shell.ScanEntry(term, count, r.line))
	}
	return isEntry
}

func (r *reader) sendResponse(isWhole bool) {
	p := &r.response
	if p.name == "" && r.request.name == "presentRequest" && len(p.items)+len(p.diagnostics) > 0 {
		p.name = "presentResponse" // The text stops before its last line.
	}
	var diagRecs []jsonvalue.Value
	for _, diagnostic := range p.diagnostics {
		diagRecs = append(diagRecs, diagnostic.In("defaultFormat"))
	}
	switch p.name {
	case "searchResponse", "presentResponse":
		p.setRecords(diagRecs)
	case "scanResponse":
		p.setEntries(diagRecs)
	case "initResponse":
		p.fields.SetInitDiagnostics(p.diagnostics)
		p.diagnostics = nil
	case "sortResponse", "extendedServicesResponse":
		for _, diagRec := range diagRecs {
			p.fields.Append("diagnostics", diagRec)
		}
		p.diagnostics = nil
	}
	if p.name != "" {
		r.connection.Answer(p.name, p.value(), isWhole && !p.hasSkipped)
	}
	for _, record := range p.items {
		shell.SendAlone(r.out, "NamePlusRecord", record)
	}
	for _, diagnostic := range p.diagnostics {
		shell.SendAlone(r.out, "DefaultDiagFormat", diagnostic)
	}
}

// setRecords moves the records or the diagnostics into the response.
func (p *response) setRecords(diagRecs []jsonvalue.Value) {
	switch {
	case len(p.items) > 0:
		p.fields.Set("records", jsonvalue.NewArray(p.items...).In("responseRecords"))
		p.items = nil
		return
	case len(diagRecs) == 1:
		p.fields.Set("records", p.diagnostics[0].In("nonSurrogateDiagnostic"))
	case len(diagRecs) > 1:
		p.fields.Set("records", jsonvalue.NewArray(diagRecs...).In("multipleNonSurDiagnostics"))
	}
	p.diagnostics = nil
}

func (p *response) setEntries(diagRecs []jsonvalue.Value) {
	var list shell.Fields
	if len(p.items) > 0 {
		list.Set("entries", jsonvalue.NewArray(p.items...))
	}
	if len(diagRecs) > 0 {
		list.Set("nonsurrogateDiagnostics", jsonvalue.NewArray(diagRecs...))
	}
	if len(list) > 0 {
		p.fields.Set("entries", list.Value())
	}
	p.items, p.diagnostics = nil, nil
}
