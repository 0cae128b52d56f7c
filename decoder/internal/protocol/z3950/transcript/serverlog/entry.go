package serverlog

import (
	"slices"
	"strings"
)

// An entry is what one line tells.
type entry struct {
	prefix
	what event
	verb string // The first word of the body.

	service           string // As in the names of its PDUs, such as "search".
	request, response fields
	diagnostic        diagnostic // Of the response, or of a detail.
	lacksQuery        bool       // It is cut off, or cannot be read.
	hasFreeQuery      bool       // Nothing shows where it ends, as in CCL and CQL.
	conditionName     string     // As the line of a detail spells it.
	uri               string     // Of an SRU diagnostic.
	private           string     // A part of the line that may hold a password.
}

type event uint8

const (
	unknown      event = iota
	routine            // It tells nothing of a message.
	exchange           // A request with its response.
	requestOnly        // Metaproxy's access format has a line for each.
	responseOnly       //
	login              // The credentials of the Init that follows.
	detail             // A diagnostic of the response that follows.
	taskFailed         // The diagnostic of the extended service before it.
	opened
	idle
	hungUp // The client closes the connection.
	ended
	web // HTTP or SRU.
)

// readEntry reads a line.
func readEntry(line string) (e entry) {
	p, body := splitLine(line)
	e.prefix = p
	w := words(body)
	e.verb = w.next()
	switch {
	case p.isProxy && e.verb == "Z3950":
		e.readAccess(w)
	case p.isProxy || p.level == "request":
		e.readRequest(w)
	case p.level == "session":
		e.readSession(body)
	case p.level == "requestdetail":
		e.readDetail(body)
	case p.level == "sessiondetail", p.level == "server":
		e.what = routine
	case p.level == "" && e.verb == "Search": // Its shape is enough, so it may be pasted without a prefix.
		e.readSearch(w)
	}
	return e
}

// setLines says which lines the fields are from, since a message may take those of several entries.
func (e *entry) setLines(first, last int) {
	e.diagnostic.line = first
	for _, list := range [...]fields{e.request, e.response} {
		for i := range list {
			list[i].Line, list[i].LastLine = first, last
		}
	}
}

// isDistinctive reports whether the line shows that the text is such a log. Other programs write "[request]" too.
func (e *entry) isDistinctive() bool {
	switch e.what {
	case exchange, requestOnly, responseOnly:
		return e.level != "" || e.isProxy || !e.lacksQuery
	case login, taskFailed, opened:
		return true
	case web:
		return strings.HasPrefix(e.verb, "SRW") || e.isProxy && strings.HasPrefix(e.verb, "HTTP_")
	}
	return false
}

// mayGoOn reports whether the line is incomplete, as when a mail program has wrapped it.
func (e *entry) mayGoOn() bool {
	if e.what != unknown {
		return e.lacksQuery
	}
	isLong := slices.Contains([]string{"", "Init", "Search", "Present", "Scan", "Z3950"}, e.verb)
	return isLong && (e.isProxy || e.level == "request")
}

// hasPrefix reports whether the line is the start of an entry.
func (e *entry) hasPrefix() bool { return e.level != "" || e.isProxy }

func (e *entry) readSession(body string) {
	w := words(body)
	switch {
	case strings.HasPrefix(body, "Session - OK "):
		e.what = opened
		for field := w.next(); field != ""; field = w.next() {
			if strings.HasPrefix(field, "tcp:") {
				e.client = address(field)
			}
		}
	case strings.HasPrefix(body, "Starting session "):
		e.what = opened
	case body == "Session idle too long. Sending close.":
		e.what = idle
	case body == "Connection closed by client":
		e.what = hungUp
	case body == "Connection closed - end of session", body == "Timeout. Closing connection":
		e.what = ended
	case e.verb == "SRWUpdate":
		e.what = web
	}
}

// readDetail looks for "[114] Unsupported Use attribute -- 9999", which alone gives the addinfo.
func (e *entry) readDetail(body string) {
	e.what = routine
	if condition := strings.Trim(e.verb, "[]"); isNumber(condition) && e.verb[0] == '[' {
		name, addinfo, _ := strings.Cut(body, " -- ")
		e.conditionName = name
		e.what, e.diagnostic = detail, diagnostic{condition: condition, addinfo: addinfo}
	}
	if body == "Session idle too long. Sending close." || strings.HasPrefix(body, "Sending Close PDU, reason=7,") {
		e.what = idle
	}
}
