// Package yazclient reads what yaz-client prints.
//
// A typed transcript has each command after its prompt. A piped one has the prompts alone, and one made with -f
// not even those. So the messages follow from the output, and the commands only add to the requests.
package yazclient

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
)

const prompt = "Z>"

// Forms returns the forms of yaz-client's transcripts.
func Forms() []reconstruct.Form {
	return shell.Forms(reconstruct.Form{
		Kind:  "yaz-client-transcript",
		Title: "a yaz-client transcript",
		Note:  finding.InputDecoded,
		Score: score,
		Open: func(out reconstruct.Output) reconstruct.Reader {
			return &reader{out: out, connection: shell.Connection{Out: out}}
		},
	})
}

// score counts the lines from the first that only yaz-client prints, since those between them are its records.
func score(lines []string, _ bool) int {
	var margin shell.Margin
	hasPrompt := false
	for i, line := range lines {
		line, prompts := shell.CutPrompts(prompt, margin.Strip(line, startsLine))
		hasPrompt = hasPrompt || prompts > 0
		_, line = cutDatabase(line)
		if o := findOutput(line); o != nil && (o.proof == sure || o.proof == afterPrompt && hasPrompt) {
			return len(lines) - i
		}
	}
	return 0
}

// startsLine reports whether yaz-client prints a text at the very start of a line.
func startsLine(text string) bool {
	_, text = cutDatabase(text)
	o := findOutput(text)
	return strings.HasPrefix(text, prompt) || o != nil && o.proof != none
}

// cutDatabase takes off the "[Default]" before a record or a surrogate diagnostic.
func cutDatabase(line string) (database, rest string) {
	if !strings.HasPrefix(line, "[") {
		return "", line
	}
	for _, heading := range [...]string{recordHeading, diagnosticsHeading} {
		if at := strings.Index(line, "]"+heading); at > 0 {
			return line[1:at], line[at+1:]
		}
	}
	return "", line
}

type reader struct {
	out        reconstruct.Output
	margin     shell.Margin
	line       int
	connection shell.Connection
	settings   settings
	session    session
	afterGap   bool // A line has said that some were cut out.
	unsentLine int  // That said that there is no connection, if none was tried since.

	typed       command // That has not been seen to send anything.
	lastCommand string  // That an empty line repeats.
	database    string  // That the current line starts with.
	lastScan    string  // The query that was last printed for a scan.

	// A request waits for its response, which may tell more of it.
	request  pdu
	response response
}

// A session is what is known of the connection.
type session struct {
	isSRU     bool
	hasFailed bool   // The line before said that no connection was made.
	resultSet string // That the next show uses, or "" if it is not known.
	setNumber int    // Of the last search, or 0.
}

type pdu struct {
	name           string
	fields         shell.Fields
	line, lastLine int
}

func (p *pdu) value() jsonvalue.Value { return p.fields.On(p.line, p.lastLine) }

func (r *reader) Line(text string, number int) bool {
	r.line = number
	text = r.margin.Strip(text, startsLine)
	if arguments, ok := shell.Invocation(text, "yaz-client"); ok && !r.isInText(text) {
		shell.ConcealAround(r.out, r.line, text, "yaz-client")
		r.start(arguments)
		return true
	}
	if r.afterGap && startsLine(text) {
		r.closeGap(text)
	}
	r.afterGap = r.afterGap || shell.IsElision(text)
	text, isTaken := r.textLine(text)
	if isTaken {
		return true
	}
	text, prompts := shell.CutPrompts(prompt, text)
	if prompts > 0 {
		r.finish(true)
		r.typed = command{}
	}
	if prompts > 1 { // They were piped, and may have changed anything.
		r.settings.forget()
	}
	understood := r.output(text) || prompts > 0 && r.command(text) || r.continuation(text)
	if strings.TrimSpace(text) != "" {
		r.account(understood)
	}
	return understood
}

// account notes what a line that is not blank means for the response at hand.
func (r *reader) account(understood bool) {
	switch {
	case understood:
		r.response.extendTo(r.line)
	case r.response.record == nil:
		r.response.hasSkipped = r.response.line > 0
		r.connection.Lost()
	}
}

// closeGap takes the first sure line after some were cut out. Unless the response goes on, so may commands have been.
func (r *reader) closeGap(line string) {
	r.afterGap = false
	if !strings.HasPrefix(line, prompt) && !strings.HasPrefix(line, "Sent ") && !strings.HasPrefix(line, "Received ") {
		return
	}
	r.finish(false)
	r.connection.Lost()
	r.settings.forget()
	r.typed, r.session.resultSet = command{}, ""
}

func (r *reader) End() {
	r.finish(false)
	if r.unsentLine > 0 {
		r.reportUnsent()
	}
}

// finish passes on the request and the response that are held. With isWhole, the program is seen to go on.
func (r *reader) finish(isWhole bool) {
	r.endRecord(isWhole)
	if r.request.name != "" {
		r.connection.SendLines(wire.Client, r.request.name, r.request.value())
		if r.response.name == "" && !r.response.isRefused { // The text may just leave it out.
			r.connection.Lost()
		}
	}
	r.sendResponse(isWhole)
	r.request, r.response = pdu{}, response{}
}

// disconnect ends the connection, which that side closed if it is known.
func (r *reader) disconnect(by wire.Side) {
	r.finish(true)
	r.connection.Close(by)
	r.session = session{isSRU: r.session.isSRU}
}

func (r *reader) report(f finding.Finding) { shell.Report(r.out, f, r.line) }
