package zoomsh

import (
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/errortext"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// A result is "ADDRESS: 3 hits" or "ADDRESS error: WORDS (SET:CODE) ADDINFO".
// For a surrogate diagnostic it is "POSITION DATABASE: WORDS (SET:CODE) ADDINFO".
type result struct {
	address, hits            string
	name, set, code, addinfo string
	isSurrogate              bool
	database                 string
}

func parseResult(line string) (r result, ok bool) {
	first, rest, _ := strings.Cut(strings.TrimRight(line, " "), " ")
	if hits, found := strings.CutSuffix(rest, " hits"); found && shell.IsNumber(hits) {
		address, hasColon := strings.CutSuffix(first, ":")
		return result{address: address, hits: hits}, hasColon && address != ""
	}
	label, rest, _ := strings.Cut(rest, ": ")
	switch {
	case label == "error" && first != "":
		r.address = first
	case shell.IsNumber(first) && !strings.Contains(label, " "):
		r.isSurrogate, r.database = true, label
	default:
		return r, false
	}
	for _, set := range [...]string{"Bib-1", "ZOOM", "HTTP", shell.SRUDiagnostics} {
		name, after, found := strings.Cut(rest, " ("+set+":")
		code, addinfo, isClosed := strings.Cut(after, ")")
		if found && isClosed && shell.IsNumber(code) {
			r.name = name
			r.set, r.code, r.addinfo = set, code, strings.TrimPrefix(addinfo, " ")
			return r, true
		}
	}
	return r, false
}

// diagnosticOf returns the DefaultDiagFormat of an error. Only one that refuses an Init may repeat a password.
func (r *reader) diagnosticOf(res result) jsonvalue.Value {
	f := shell.Diagnostic(shell.Bib1Diagnostics, res.code)
	credentials, _ := r.options.credentials()
	isEcho := shell.RepeatsPassword(res.addinfo, &credentials)
	for _, t := range r.targets {
		isEcho = isEcho || shell.RepeatsPassword(res.addinfo, &t.credentials)
	}
	if !isEcho || r.typed.name == "connect" && !res.isSurrogate {
		f.SetAddinfo("", res.addinfo)
	} else {
		r.out.Conceal(r.line, r.line, res.addinfo)
	}
	return f.At(r.line)
}

func (r *reader) result(res result) {
	r.lastResult = r.line
	errortext.ConcealRemarks(r.out, r.line, res.name, res.code)
	r.endRecord(true)
	if res.isSurrogate {
		r.surrogate(res)
		return
	}
	t := r.target(res.address)
	t.address.IsHTTP = t.address.IsHTTP || shell.ParseAddress(res.address).IsHTTP
	if res.set == "" {
		r.hits(t, res.hits)
		return
	}
	key := res.set + res.code + res.addinfo
	isRepeated := key == t.lastErr && (r.typed.name == "show" || res.set == "ZOOM")
	t.lastErr = key
	switch {
	case isRepeated:
	case res.set == "ZOOM":
		if res.addinfo != "" {
			r.out.Conceal(r.line, r.line, res.addinfo)
		}
		r.ownError(t, res.code)
	case res.set == "HTTP":
		r.report(shell.HTTPError(res.code))
	case res.set == shell.SRUDiagnostics:
		r.report(shell.SRUDiagnostic(res.code))
	default:
		r.diagnostic(t, r.diagnosticOf(res))
	}
}

func (r *reader) report(f finding.Finding) { shell.Report(r.out, f, r.line) }

func (r *reader) hits(t *target, count string) {
	r.isSRU = t.address.IsHTTP
	if r.isSRU {
		r.report(shell.SRUHits(count))
		return
	}
	t.answerInit(true, nil, t.initAt)
	t.hits, _ = strconv.Atoi(count)
	t.isDown, t.shownTo, t.lastErr = false, 0, ""
	if r.typed.name == "search" {
		r.sendRequest(t)
	} else {
		t.Send(wire.Client, "searchRequest", nil, r.line)
	}
	var f shell.Fields
	f.SetNumber("resultCount", count)
	t.Send(wire.Server, "searchResponse", f, r.line)
}

func (r *reader) diagnostic(t *target, diagnostic jsonvalue.Value) {
	if r.typed.name == "connect" {
		t.answerInit(false, []jsonvalue.Value{diagnostic}, r.line)
		return
	}
	response := ""
	if t.init == nil && !t.isDown && !t.address.IsHTTP { // Otherwise the server may be refusing an Init.
		response = r.sendRequest(t)
	}
	var f shell.Fields
	switch response {
	case "":
		t.sendInit()
		t.Lost()
		shell.SendAlone(r.out, "DefaultDiagFormat", diagnostic)
		return
	case "scanResponse":
		f.Set("entries", jsonvalue.NewArray(diagnostic.In("defaultFormat")).In("nonsurrogateDiagnostics"))
	case "searchResponse":
		t.hits = 0
		fallthrough
	default:
		f.Set("records", diagnostic.In("nonSurrogateDiagnostic"))
	}
	t.Send(wire.Server, response, f, r.line)
}

// ownError takes an error of ZOOM itself. Its addinfo is not repeated, since it is an address with its passwords.
func (r *reader) ownError(t *target, code string) {
	const connectFailed, connectionLost, initRejected, timeout = 10000, 10004, 10005, 10007
	number, _ := strconv.Atoi(code)
	switch number {
	case connectFailed:
		t.init = nil
		r.report(shell.NoConnection(t.Server, ""))
	case initRejected:
		t.answerInit(false, nil, r.line)
	default:
		r.report(errortext.ZOOMError(number))
	}
	t.sendInit()
	t.Lost()
	if slices.Contains([]int{connectFailed, connectionLost, initRejected, timeout}, number) {
		t.Close(wire.Unknown)
		t.isDown, t.hits = true, 0
	}
}
