package shell

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/schema/registry"
)

// Both programs also talk SRU. They print too little of it for a message, so findings tell what happened.

// SRUDiagnostics is how the URI of a diagnostic starts.
const SRUDiagnostics = registry.SRUDiagnostics

// SRUHits returns the note on a search in SRU.
func SRUHits(count string) finding.Finding {
	hits, _ := strconv.Atoi(count)
	const text = "the client talks SRU here, not Z39.50; the server reports %s"
	f := finding.InputDecoded.New(text, english.Count(hits, "hit"))
	if count == "0" {
		f.Plain = &finding.Plain{
			Title: "A search has no hits", Text: "A search found no records, and the server reports no error",
			Advice: finding.AdviceOnNoHits, Bearing: finding.Suspect,
		}
	}
	return f.As(finding.Note).Advise("To see more, paste the SRU address or the server's response.")
}

// SRUDiagnostic returns the finding on a diagnostic of SRU. It leaves out the details, which may repeat a password.
func SRUDiagnostic(number string) finding.Finding {
	code, _ := strconv.ParseInt(number, 10, 64)
	condition, _ := registry.Diagnostic(SRUDiagnostics, code)
	f := finding.Diagnostic.New("the server sends SRU diagnostic %d", code).Refused(condition.Text)
	f.Text = english.Join(": ", f.Text, condition.Text)
	return f.Advise("%s", cmp.Or(condition.Advice, "The server's own words stand beside it in the text."))
}

// HTTPError returns the finding on a status of HTTP in place of an SRU response.
func HTTPError(status string) finding.Finding {
	const text = "the client talks SRU here, not Z39.50, and the server answers with HTTP status %s"
	f := finding.HTTPStatus.New(text, status)
	return f.Advise("Check the address and the database, which is its path. For Z39.50, leave out http://.")
}

// SendMARCXML passes on a record that came by SRU or was turned into XML, if it is MARCXML, and names any other.
func (r *Record) SendMARCXML(out reconstruct.Output) {
	text := r.Text(false)
	if strings.Contains(text, "leader>") || strings.Contains(text, "datafield ") {
		out.Record([]byte(text), r.Line, encode.MarkLines([]byte(text), r.textLine, r.lastLine)...)
		return
	}
	note := finding.InputLinesSkipped.New("this record is left out: it is not a whole record in MARCXML")
	Report(out, note.Advise("Paste the record by itself, or the server's response."), r.Line)
}
