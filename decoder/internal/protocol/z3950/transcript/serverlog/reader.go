package serverlog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/errortext"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/schema/registry"
)

// A reader puts wrapped lines together again, and hands each entry to its session.
type reader struct {
	sessions
	held       heldEntry
	incomplete tally // The entries that were read only in part, or not at all.
	web        tally
}

// A heldEntry may go on in the next line.
type heldEntry struct {
	entry
	text          string
	first, joined int // Its first line, or 0 if none is held, and how many more it has.
}

// A tally counts lines, and keeps the number of the first.
type tally struct{ count, first int }

func (t *tally) add(line int) {
	if t.count == 0 {
		t.first = line
	}
	t.count++
}

const (
	maxJoined = 20
	// Mail is wrapped between these columns.
	minWrap, maxWrap = 68, 80
)

func newReader(out reconstruct.Output) reconstruct.Reader {
	return &reader{sessions: sessions{out: out, open: map[string]*session{}}}
}

func (r *reader) Line(line string, number int) bool {
	line = strings.TrimSpace(strings.ReplaceAll(line, "\u00a0", " ")) // Web mail keeps runs of spaces so.
	e := readEntry(line)
	if r.held.first > 0 && line != "" && !e.hasPrefix() && r.join(line) {
		return true
	}
	r.release()
	if e.mayGoOn() || e.hasFreeQuery && len(line) <= maxWrap {
		r.held = heldEntry{entry: e, text: line, first: number}
		return true
	}
	return r.take(&e, number, number)
}

// join adds a line to the entry that is held, and reports whether it belongs there.
func (r *reader) join(line string) bool {
	h := &r.held
	word, _, _ := strings.Cut(line, " ")
	mayBeWrapped := h.joined > 0 || len(h.text) <= maxWrap && len(h.text)+1+len(word) > minWrap
	if h.hasFreeQuery {
		if mayBeWrapped { // The query may go on or not, and half of one would mislead.
			h.request = slices.Delete(h.request, len(h.request)-1, len(h.request))
			h.lacksQuery = true
		}
		return false
	}
	if h.joined == maxJoined || h.lacksQuery && !mayBeWrapped { // A word of the mail must not become a term.
		return false
	}
	h.text += " " + line
	h.joined++
	h.entry = readEntry(h.text)
	if !h.mayGoOn() && !h.hasFreeQuery {
		r.release()
	}
	return true
}

func (r *reader) release() {
	if r.held.first == 0 {
		return
	}
	understood := r.take(&r.held.entry, r.held.first, r.held.first+r.held.joined)
	if !understood || r.held.lacksQuery {
		r.incomplete.add(r.held.first)
	}
	r.held = heldEntry{}
}

func (r *reader) take(e *entry, line, lastLine int) bool {
	e.setLines(line, lastLine)
	if e.private != "" {
		r.out.Conceal(line, lastLine, e.private)
	}
	errortext.ConcealRemarks(r.out, line, e.conditionName, e.diagnostic.condition)
	switch e.what {
	case unknown:
		if e.isProxy || e.level == "request" {
			r.lose(e)
		}
		return false
	case routine:
		r.out.Conceal(line, lastLine, "") // Its words were not read.
	case web:
		r.web.add(line)
		r.reportSRU(e, line)
	default:
		r.follow(e, line)
	}
	return true
}

func (r *reader) reportSRU(e *entry, line int) {
	if number, ok := strings.CutPrefix(e.uri, registry.SRUDiagnostics+"/"); ok && isNumber(number) {
		c, _ := registry.Diagnostic(registry.SRUDiagnostics, toInt(number))
		f := finding.Diagnostic.New("the server sends SRU diagnostic %s", english.Join(": ", number, c.Text)).
			Refused(c.Text)
		f.Advice = cmp.Or(c.Advice, "Look the number up in the server's documentation, or ask its operator.")
		r.out.Finding(f.AtLine(line, 0))
	} else if status, ok := strings.CutPrefix(e.uri, "info:http/"); ok && isNumber(status) {
		f := finding.Failed.New("the server answers an SRU request with the HTTP status %s", status)
		r.out.Finding(f.AtLine(line, 0).Advise("Check the name of the database in the URL, and the credentials."))
	}
}

func (r *reader) End() {
	r.release()
	r.endAll()
	if t := r.incomplete; t.count > 0 {
		const text = "%s cut short, or with a query that cannot be read; what is missing is left out"
		f := finding.InputLinesSkipped.New(text, english.CountAs(t.count, "line is", "lines are"))
		r.out.Finding(f.AtLine(t.first, 0))
	}
	if t := r.web; t.count > 0 {
		const text = "%s of SRU or other HTTP, not of Z39.50; only failures among them are reported"
		f := finding.InputLinesSkipped.New(text, english.CountAs(t.count, "line tells", "lines tell"))
		r.out.Finding(f.AtLine(t.first, 0).Advise("To look into an SRU request, decode its URL or its response."))
	}
}
