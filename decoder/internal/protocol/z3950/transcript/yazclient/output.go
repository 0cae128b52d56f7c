package yazclient

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
	"github.com/berlens/berlens/decoder/internal/wire"
)

const (
	recordHeading      = "Record type: "
	diagnosticsHeading = "Diagnostic message(s) from database:"
	nextPosition       = "nextResultSetPosition = "
	elapsed            = "Elapsed: "
	scanEcho           = "query: "
)

// A proof says how far a line shows that a text is a transcript.
type proof uint8

const (
	none        proof = iota
	afterPrompt       // Other programs may print it too.
	sure
)

// An output is a line that yaz-client prints, by its start.
type output struct {
	start string
	proof proof
	read  func(r *reader, rest string) // Or nil, if it tells nothing.
}

var outputs = [...]output{
	{"Connecting...", afterPrompt, (*reader).connecting},
	{"Could not resolve address", afterPrompt, (*reader).unresolved},
	{"Authentication set to ", none, (*reader).echoedCredentials},
	{"Sent initrequest.", sure, (*reader).sentInit},
	{"Sent searchRequest.", sure, (*reader).sentSearch},
	{"Sent presentRequest (", sure, (*reader).sentPresent},
	{"Sent deleteResultSetRequest.", sure, (*reader).sentDelete},
	{"Sent close request.", afterPrompt, (*reader).sentClose},
	{"Sent response.", none, (*reader).sentClose},
	{scanEcho, none, (*reader).echoedScan},

	{"Connection accepted by v", sure, (*reader).accepted},
	{"Connection accepted by target.", sure, (*reader).accepted},
	{"Connection rejected by v", sure, (*reader).rejected},
	{"Connection rejected by target.", sure, (*reader).rejected},
	{"Received SearchResponse.", sure, (*reader).receivedSearch},
	{"Search was a success.", sure, (*reader).searchSucceeded},
	{"Search was a bloomin' failure.", sure, (*reader).searchFailed},
	{"Number of hits: ", afterPrompt, (*reader).hits},
	{"Received ScanResponse", sure, (*reader).receivedScan},
	{"Received SortResponse: status=", sure, (*reader).receivedSort},
	{"Got deleteResultSetResponse status=", sure, (*reader).receivedDelete},
	{"Got extended services response", sure, (*reader).receivedServices},
	{"Target has closed the association.", sure, (*reader).receivedClose},
	{"Target closed connection", afterPrompt, (*reader).closedByServer},
	{"Received SRW ", sure, (*reader).receivedSRU},
	{"SRW diagnostic " + shell.SRUDiagnostics + "/", sure, (*reader).sruDiagnostic},
	{"HTTP Error Status=", afterPrompt, (*reader).httpError},
	{"Prefix query error", afterPrompt, (*reader).queryError},
	{"CCL ERROR: ", afterPrompt, (*reader).queryError},

	{"Records: ", none, (*reader).records},
	{"No records.", none, (*reader).noRecords},
	{recordHeading, afterPrompt, (*reader).recordType},
	{diagnosticsHeading, sure, (*reader).diagnosticsFollow},
	{nextPosition, afterPrompt, (*reader).presentEnds},
	{elapsed, afterPrompt, (*reader).responseEnds},

	{"Not connected yet", afterPrompt, (*reader).notConnected},
	{"See you later, alligator.", none, nil},
	{"Unknown command: ", none, nil},
	{"Type 'help' for list", none, nil},
	{"Set numbering ", none, nil},
	{"Converting between ", none, nil},
	{"cs_get: cs=", none, nil},
	{"connect failed: cs=", none, (*reader).connectError},
}

func findOutput(line string) *output {
	for i := range outputs {
		if strings.HasPrefix(line, outputs[i].start) {
			return &outputs[i]
		}
	}
	return nil
}

// output takes a line that means the same wherever it stands.
func (r *reader) output(line string) bool {
	r.database, line = cutDatabase(line)
	o := findOutput(line)
	if o == nil {
		return false
	}
	rest := strings.TrimSpace(line[len(o.start):])
	if o.read != nil {
		o.read(r, rest)
	}
	if o.start != scanEcho {
		r.concealRemark(rest)
	}
	return true
}

// concealRemark has the rest of a line masked from the first word that yaz-client does not print there.
func (r *reader) concealRemark(rest string) {
	const printed = " OK target setno success partial failure "
	for rest != "" {
		word, after := shell.Word(rest)
		word = strings.Trim(word, "0123456789+,.)")
		if word != "" && !strings.Contains(printed, " "+word+" ") && shell.OID(word, "record-syntax") == "" {
			r.out.Conceal(r.line, r.line, rest)
			return
		}
		rest = after
	}
}

func (r *reader) connecting(outcome string) {
	r.disconnect(wire.Unknown)
	r.unsentLine = 0
	if r.typed.name == "" { // The address is not shown.
		r.connection.Server, r.settings.databases = "", nil
	}
	if outcome != "" && !strings.EqualFold(outcome, "OK.") {
		r.connectError(outcome)
	}
}

func (r *reader) connectError(text string) {
	why := ""
	for _, cause := range [...]string{"Connection refused", "timed out", "No route to host", "unreachable"} {
		if strings.Contains(text, cause) {
			why = " (" + cause + ")"
		}
	}
	if !r.session.hasFailed {
		r.report(shell.NoConnection(r.connection.Server, why))
	}
	r.session.hasFailed = true
}

func (r *reader) unresolved(address string) {
	r.disconnect(wire.Unknown)
	f := shell.NoConnection(shell.ParseAddress(address).Host, ": its name is not known")
	r.report(f.Advise("Check the spelling of the address, which has the form host:port/database."))
}

func (r *reader) closedByServer(string) {
	if r.request.name == "" {
		r.sentUnannounced()
	}
	r.response.isRefused = true
	r.disconnect(wire.Server)
}

// notConnected is reported only at the end, since a later connection makes up for it.
func (r *reader) notConnected(string) {
	if !r.session.hasFailed && r.typed.name != "close" {
		r.unsentLine = r.line
	}
	r.typed = command{}
}

func (r *reader) reportUnsent() {
	f := finding.ClientError.New("the last request was never sent, because yaz-client is not connected")
	f = f.Advise("Connect with open host:port/database, and repeat it. Servers close a connection that is left idle.")
	shell.Report(r.out, f.Plainly(finding.Plain{Role: finding.Effect}), r.unsentLine)
}

// queryError quotes neither the query nor the reason, which stand in the text.
func (r *reader) queryError(string) {
	r.typed = command{}
	f := finding.ClientError.New("the query is one that yaz-client cannot read, so nothing is sent")
	r.report(f.Advise("In PQF, put an operator before its operands, and a term of several words in double quotes."))
}

func (r *reader) receivedSRU(string) {
	r.disconnect(wire.Unknown)
	r.session.isSRU = true
	r.response.isSRU = true
}

func (r *reader) sruDiagnostic(number string) {
	r.response.isSRU = true
	r.report(shell.SRUDiagnostic(number))
}

func (r *reader) httpError(status string) {
	if shell.IsNumber(status) {
		r.report(shell.HTTPError(status))
	}
}

// sruLine takes a further line of an SRU response.
func (r *reader) sruLine(line string) bool {
	if strings.HasPrefix(line, "pos=") {
		r.endRecord(true)
		r.response.record = shell.NewRecord("XML", r.line+1)
		return true
	}
	return strings.HasPrefix(line, "Message: ") || strings.HasPrefix(line, "Details: ")
}
