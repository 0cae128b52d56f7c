package zoomsh

import (
	"cmp"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
	"github.com/berlens/berlens/decoder/internal/wire"
)

type command struct {
	name, argument string
	line           int
}

func parseCommand(text string, line int) command {
	name, argument := shell.Word(text)
	switch name {
	case "open":
		name = "connect"
	case "find":
		name = "search"
	}
	return command{name, argument, line}
}

// options holds those that were seen to be set. An empty one is unknown.
type options struct {
	user, group, password              string
	database, syntax, elements, schema string
	number, rpnCharset, sru            string
	fetchesAhead                       bool // Records may come with a search, or with a show of others.
}

// set takes the options that shape a request, and passes over the others.
func (o *options) set(name, value string) {
	switch name {
	case "user":
		o.user = value
	case "group":
		o.group = value
	case "password", "pass":
		o.password = value
	case "databaseName":
		o.database = value
	case "preferredRecordSyntax":
		o.syntax = value
	case "elementSetName":
		o.elements = value
	case "schema":
		o.schema = value
	case "count", "step", "presentChunk", "smallSetUpperBound", "mediumSetPresentNumber":
		o.fetchesAhead = true
	case "number":
		o.number = value
	case "rpnCharset":
		o.rpnCharset = value
	case "sru":
		o.sru = value
	}
}

// credentials returns the IdAuthentication: an IdPass if there is a group or a password, or else the user alone.
func (o *options) credentials() (v jsonvalue.Value, ok bool) {
	if o.group == "" && o.password == "" {
		return jsonvalue.NewString(o.user).In("open"), o.user != ""
	}
	var idPass shell.Fields
	idPass.SetText("groupId", o.group)
	idPass.SetText("userId", o.user)
	idPass.SetText("password", o.password)
	return idPass.Value().In("idPass"), true
}

// A target is a server that zoomsh is connected to.
type target struct {
	shell.Connection
	address     shell.Address
	credentials jsonvalue.Value

	init    *shell.Fields // The Init request that has not been passed on.
	initAt  int
	isDown  bool   // The next command connects again, so its error may be that of an Init.
	hits    int    // Of the last search.
	shownTo int    // The records before this position may be in the cache.
	lastErr string // That zoomsh repeats until a request succeeds.
}

// target returns the target that zoomsh calls by an address, or a new one.
func (r *reader) target(text string) *target {
	const maxTargets = 100
	address := shell.ParseAddress(text)
	address.Conceal(r.out, r.line)
	for _, t := range r.targets {
		if t.address.Host == address.Host && t.address.Database == address.Database {
			return t
		}
	}
	if len(r.targets) == maxTargets {
		r.targets[0].Close(wire.Unknown)
		r.targets = slices.Delete(r.targets, 0, 1)
	}
	t := &target{Connection: shell.Connection{Out: r.out, Server: address.Host}, address: address}
	r.targets = append(r.targets, t)
	return t
}

func (r *reader) command(text string) bool {
	r.typed = parseCommand(text, r.line)
	argument := r.typed.argument
	switch r.typed.name {
	case "set":
		name, value := shell.Word(argument)
		r.options.set(name, strings.Trim(value, `"`))
	case "connect":
		r.connect(argument)
	case "close":
		r.close(argument)
	case "sort", "ext": // They print nothing that tells what was sent.
		for _, t := range r.targets {
			t.Lost()
		}
	case "", "search", "show", "scan", "sortby", "get", "rget", "facets", "help", "debug", "quit":
	default:
		return false
	}
	return true
}

func (r *reader) connect(text string) {
	text, ignored := shell.Word(text)
	if ignored != "" {
		r.out.Conceal(r.line, r.line, ignored)
	}
	t := r.target(text)
	t.Close(wire.Unknown)
	t.address = shell.ParseAddress(text)
	t.address.IsHTTP = t.address.IsHTTP || r.options.sru != ""
	own := r.options
	for _, option := range t.address.Options {
		name, value, _ := strings.Cut(option, "=")
		own.set(name, value)
	}
	t.init, t.initAt, t.lastErr = &shell.Fields{}, r.line, ""
	if credentials, ok := own.credentials(); ok {
		t.credentials = credentials
		t.init.Set("idAuthentication", credentials)
	}
}

// close drops one target, or all.
func (r *reader) close(text string) {
	address := shell.ParseAddress(text)
	r.targets = slices.DeleteFunc(r.targets, func(t *target) bool {
		isMeant := text == "" || t.address.Host == address.Host && t.address.Database == address.Database
		if isMeant {
			t.Close(wire.Unknown)
		}
		return isMeant
	})
}

// connected takes the silence after connect for an Init that was accepted.
func (r *reader) connected(isWhole bool) {
	for _, t := range r.targets {
		if isWhole {
			t.answerInit(true, nil, t.initAt)
		}
	}
}

// sendInit passes on the Init request, and reports whether one was waiting.
func (t *target) sendInit() bool {
	request := t.init
	t.init = nil
	if request == nil || t.address.IsHTTP {
		return false
	}
	t.FromStart = true
	t.Send(wire.Client, "initRequest", *request, t.initAt)
	return true
}

func (t *target) answerInit(result bool, diagnostics []jsonvalue.Value, line int) {
	if !t.sendInit() && result {
		return
	}
	var f shell.Fields
	f.Set("result", jsonvalue.NewBool(result))
	f.SetInitDiagnostics(diagnostics)
	t.Send(wire.Server, "initResponse", f, line)
	t.isDown = !result
}

// sendRequest passes on the request that the command sends to a target, and returns the name of its response, or "".
func (r *reader) sendRequest(t *target) string {
	var f shell.Fields
	if databases := cmp.Or(r.options.database, t.address.Database); databases != "" {
		f.SetDatabases(strings.Split(databases, "+"))
	}
	query := r.typed.argument
	isKnown := r.options.rpnCharset == "" || shell.IsASCII(query)
	switch r.typed.name {
	case "search":
		if cql, isCQL := strings.CutPrefix(query, "cql:"); isCQL {
			f.SetCQL(cql)
		} else if isKnown {
			f.SetPQF(query)
		}
	case "scan":
		f.SetNumber("numberOfTermsRequested", r.options.number)
		if isKnown && !strings.HasPrefix(query, "cql:") {
			f.SetScanTerm(query)
		}
	case "show":
		return r.sendPresent(t)
	default:
		return ""
	}
	t.Send(wire.Client, r.typed.name+"Request", f, r.typed.line)
	return r.typed.name + "Response"
}
