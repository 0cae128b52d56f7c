package yazclient

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/errortext"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
)

// records takes the rest of "Records: 2".
func (r *reader) records(count string) {
	p := &r.response
	p.hasList, p.line = true, cmp.Or(p.line, r.line)
	if p.name == "" && r.request.name == "presentRequest" {
		r.receive("presentResponse")
	}
	if p.name == "" || p.name == "presentResponse" {
		p.fields.SetNumber("numberOfRecordsReturned", count)
	}
}

func (r *reader) noRecords(string) { r.records("0") }

func (r *reader) recordType(name string) {
	p := &r.response
	if p.name == "extendedServicesResponse" { // The task package that holds it is not printed.
		return
	}
	if p.name != "" && p.name != "searchResponse" && p.name != "presentResponse" {
		r.finish(true)
	}
	if !p.budget.Allows(r.out, name, r.line) {
		p.record = nil
		return
	}
	p.budget.CountItem()
	record := shell.NewRecord(name, r.line)
	record.Escaped = name != "XML" && name != "application-XML" && name != "html"
	if p.record != nil && p.record.IsOPAC() && r.database == "" && !record.IsOPAC() {
		p.record.Nest(record)
		return
	}
	r.endRecord(true)
	p.hasList, p.line = true, cmp.Or(p.line, r.line)
	p.record, p.database = record, r.database
}

func (r *reader) recordLine(line string) bool {
	record := r.response.record
	if conversion, found := strings.CutPrefix(line, "convert from "); found {
		_, to, _ := strings.Cut(conversion, " to ")
		record.Inner().ToUTF8 = isUTF8(to)
		return true
	}
	if strings.HasPrefix(line, "bad MARC. Dumping") || strings.HasPrefix(line, "ISO2709 decoding failed") {
		record.Inner().TakeAsText()
		return true
	}
	return record.Add(line, r.line, true)
}

func (r *reader) endRecord(isWhole bool) {
	p := &r.response
	switch {
	case p.record == nil:
	case p.isSRU:
		p.record.SendMARCXML(r.out)
	default:
		p.items = append(p.items, shell.NamedRecord(p.database, "retrievalRecord", p.record.External(r.out, isWhole)))
	}
	p.record = nil
}

// isInText reports whether a line that names the program may be a part of a record.
func (r *reader) isInText(line string) bool {
	return r.response.record != nil && !strings.Contains(line, "$ yaz-client")
}

// textLine takes a line of a record that is text.
// XML may lack a last line break, so other output may follow on its line.
func (r *reader) textLine(line string) (rest string, isTaken bool) {
	p := &r.response
	if p.record == nil || !p.record.IsText() || p.isSRU && strings.HasPrefix(line, "pos=") {
		return line, false
	}
	hasPassword := strings.HasPrefix(line, "Authentication set to ")
	if startsLine(line) || hasPassword || strings.HasPrefix(line, "convert from ") {
		return line, false
	}
	if !p.budget.Allows(r.out, line, r.line) {
		p.record = nil
		return "", true
	}
	end := strings.LastIndexByte(line, '>') + 1
	if end > 0 && startsLine(line[end:]) {
		p.record.Add(line[:end], r.line, false)
		return line[end:], false
	}
	return "", p.record.Add(line, r.line, true)
}

func (r *reader) diagnosticsFollow(string) {
	r.endRecord(true)
	p := &r.response
	p.database, p.diagnosticSet, p.line = r.database, shell.Bib1Diagnostics, cmp.Or(p.line, r.line)
	p.hasList = p.hasList || r.database != "" && p.name == ""
}

// diagnosticLine takes a line such as "[114] Unsupported Use attribute -- v2 addinfo '9999'".
func (r *reader) diagnosticLine(line string) bool {
	p := &r.response
	if name, found := strings.CutPrefix(line, "Unknown diagset: "); found {
		p.diagnosticSet = shell.OID(name, "diagnostic-set")
		return true
	}
	if text, found := strings.CutPrefix(line, "addinfo='"); found && len(p.diagnostics) > 0 {
		text, _, _ = strings.Cut(strings.TrimSuffix(text, "'"), "', message='")
		r.setAddinfo((*shell.Fields)(&p.diagnostics[len(p.diagnostics)-1].Items), "", text)
		return true
	}
	condition, rest, isClosed := strings.Cut(strings.TrimPrefix(line, "["), "] ")
	if !isClosed || line[0] != '[' || !shell.IsNumber(condition) || p.line == 0 {
		return false
	}
	diagnostic := shell.Diagnostic(p.diagnosticSet, condition)
	p.diagnosticSet = shell.Bib1Diagnostics
	name, addinfo, _ := strings.Cut(rest, " -- ")
	kind, text, hasAddinfo := strings.Cut(addinfo, "'")
	errortext.ConcealRemarks(r.out, r.line, name, condition)
	errortext.ConcealRemarks(r.out, r.line, kind, condition)
	if end := strings.LastIndex(text, "' "); end >= 0 && !strings.HasSuffix(text, "'") {
		r.out.Conceal(r.line, r.line, text[end+len("' "):])
		text = text[:end]
	}
	if hasAddinfo {
		r.setAddinfo(&diagnostic, kind, strings.TrimSuffix(text, "'"))
	}
	r.addDiagnostic(diagnostic.At(r.line))
	return true
}

func (r *reader) setAddinfo(diagnostic *shell.Fields, kind, text string) {
	followsInit := r.connection.FromStart && r.request.name != ""
	if followsInit || !shell.RepeatsPassword(text, r.settings.credentials) {
		diagnostic.SetAddinfo(kind, text)
		diagnostic.Get("addinfo").Line = r.line
	} else {
		r.out.Conceal(r.line, r.line, text)
	}
}

func (r *reader) addDiagnostic(diagnostic jsonvalue.Value) {
	p := &r.response
	p.budget.CountItem()
	if !p.hasList || p.name == "scanResponse" {
		p.diagnostics = append(p.diagnostics, diagnostic)
		return
	}
	diagRec := diagnostic.In("defaultFormat")
	diagRec.Line = r.line
	p.items = append(p.items, shell.NamedRecord(p.database, "surrogateDiagnostic", diagRec))
}
