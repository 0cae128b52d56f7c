package serverlog

import (
	"strings"
)

// Metaproxy's categories "access" and "user-access", which give each PDU a line: "Z3950 searchRequest …".

func (e *entry) readAccess(w words) {
	name := w.next()
	if service, ok := strings.CutSuffix(name, "Request"); ok && isService(service) {
		e.what, e.service = requestOnly, service
		e.readAccessRequest(w)
	} else if service, ok := strings.CutSuffix(name, "Response"); ok && isService(service) {
		e.what, e.service = responseOnly, service
		e.readAccessResponse(w)
	} else if name == "close" {
		e.readAccessClose(w)
	}
}

func isService(name string) bool {
	switch name {
	case "init", "search", "present", "scan", "sort", "deleteResultSet", "extendedServices", "duplicateDetection":
		return true
	}
	return false
}

// readAccessClose reads "REASON NAME WORDS". A request is logged before any time has passed.
func (e *entry) readAccessClose(w words) {
	var f fields
	f.number("closeReason", w.next())
	w.next()
	f.text("diagnosticInformation", string(w))
	e.service = "close"
	if e.duration == 0 {
		e.what, e.request = requestOnly, f
	} else {
		e.what, e.response = responseOnly, f
	}
}

func (e *entry) readAccessRequest(w words) {
	switch e.service {
	case "init":
		e.readAccessInit(w)
	case "search":
		e.readAccessSearch(w)
	case "present": // SET START+COUNT SYNTAX ELEMENTS
		e.request.text("resultSetId", w.next())
		start, count, isJoined := strings.Cut(w.next(), "+")
		if !isJoined {
			count = w.next()
		}
		e.request.number("resultSetStartPoint", start)
		e.request.number("numberOfRecordsRequested", count)
		syntax := w.next()
		if w != "" && w != "-" {
			e.request.add("recordComposition", text(string(w)).In("genericElementSetName").In("simple"))
		}
		e.request.oid("preferredRecordSyntax", syntax, "record-syntax")
	case "scan": // DATABASES COUNT POSITION STEP TERM
		e.request.list("databaseNames", w.next())
		count, position, step := w.next(), w.next(), w.next()
		e.addTerm(w)
		e.request.number("stepSize", step)
		e.request.number("numberOfTermsRequested", count)
		e.request.number("preferredPositionInResponse", position)
	case "extendedServices":
		function := w.next()
		if function == "create" || function == "delete" || function == "modify" {
			e.request.text("function", function)
		}
	}
}

// readAccessSearch reads "DATABASES SET SYNTAX QUERY", of which old versions give only the first and the last.
func (e *entry) readAccessSearch(w words) {
	const maxNames = 8
	var names []string
	for w != "" && !startsQuery(w) && len(names) < maxNames {
		names = append(names, w.next())
	}
	switch len(names) { // With more, a name has a space in it, and which one is unknown.
	case 1:
		e.request.list("databaseNames", names[0])
	case 3:
		e.request.text("resultSetName", names[1])
		e.request.list("databaseNames", names[0])
		e.request.oid("preferredRecordSyntax", names[2], "record-syntax")
	}
	e.addQuery(w)
}

func startsQuery(w words) bool {
	switch strings.TrimSuffix(w.next(), ":") {
	case "RPN", "CCL", "CQL", "Z39.58", "UNKNOWN":
		return true
	}
	return false
}

// readAccessInit reads "USER HOSTS ID NAME VERSION". The user may be a whole open string, with spaces and
// a password, so the rest is read only from a sure mark on: the "-" for no hosts, or the two spaces after them.
func (e *entry) readAccessInit(w words) {
	const noHosts, afterHosts = " - ", "  "
	before, rest, ok := strings.Cut(string(w), afterHosts)
	if !ok {
		before, rest, ok = strings.Cut(string(w), noHosts)
	}
	if !strings.HasPrefix(before, "- ") && before != "-" {
		e.private = before
	}
	if user := w.next(); strings.Contains(user, "/") { // Without a slash it may be either kind of authentication.
		e.request.add("idAuthentication", text(user).In("open"))
	}
	if ok {
		e.request.implementation(words(rest))
	}
}

// implementation adds "ID NAME VERSION". The last two may have spaces; a version starts with a digit and has a dot.
func (f *fields) implementation(w words) {
	f.text("implementationId", w.next())
	parts := strings.Fields(string(w))
	for i := 1; i < len(parts); i++ {
		isVersion := isDigit(parts[i][0]) && strings.Contains(parts[i], ".")
		if isVersion || len(parts) == 2 || parts[i] == "-" && i == len(parts)-1 {
			f.text("implementationName", strings.Join(parts[:i], " "))
			f.text("implementationVersion", strings.Join(parts[i:], " "))
			return
		}
	}
}

func (e *entry) readAccessResponse(w words) {
	status := w.next()
	if e.service == "init" {
		if status == "OK" || status == "FAIL" {
			e.response.truth("result", status == "OK")
			e.response.implementation(w)
		}
		return
	}
	// Old versions write no status before DIAG.
	if rest, ok := strings.CutPrefix(string(w), "DIAG "); ok || status == "DIAG" {
		w = words(rest)
		e.diagnostic = w.diagnostic()
		w = ""
	}
	switch e.service {
	case "search": // HITS 1+RETURNED NEXT
		e.response.number("resultCount", w.next())
		e.response.number("numberOfRecordsReturned", strings.TrimPrefix(w.next(), "1+"))
		e.response.number("nextResultSetPosition", w.next())
		if status != "Unknown" && status != "" {
			e.response.truth("searchStatus", status == "OK")
		}
	case "present": // RETURNED NEXT
		e.response.number("numberOfRecordsReturned", w.next())
		e.response.number("nextResultSetPosition", w.next())
		e.response.number("presentStatus", statusNumber(status, presentFailed))
	case "scan": // RETURNED POSITION STEP
		returned, position := w.next(), w.next()
		e.response.number("stepSize", w.next())
		e.response.number("scanStatus", statusNumber(status, scanFailed))
		e.response.number("numberOfEntriesReturned", returned)
		e.response.number("positionOfTerm", position)
	case "extendedServices":
		e.addTaskStatus(status)
	}
}

// statusNumber returns the number of "OK", "Partial-2" or "Failure", in any of their spellings.
func statusNumber(word, failure string) string {
	word = strings.ToLower(word)
	switch word {
	case "ok":
		return success
	case "failure", "error", "diag":
		return failure
	}
	return strings.TrimLeft(strings.TrimPrefix(word, "partial"), "-_")
}
