package sru

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/conditions"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// The operations as the verdict names them.
const (
	searching = finding.Searching
	fetching  = "request for records"
)

// reasonFor returns a common condition in words that the value at fault completes, or "".
func reasonFor(condition int64) string {
	switch condition {
	case 5:
		return "this server does not speak SRU "
	case 7:
		return "the request lacks the parameter "
	case 8:
		return "this server does not know the parameter "
	case 16, 17:
		return "this server has no index "
	case 19:
		return "this server does not take the relation "
	case 61:
		return "the search has no record at position "
	case 66:
		return "this server does not know the record schema "
	case 67:
		return "the server cannot send it in the schema "
	case 235:
		return "this server has no database "
	}
	return ""
}

// plainDiagnostic words a diagnostic for the verdict. cause is the parameter at fault in what r has read, if any.
func (x *exchange) plainDiagnostic(d diagnostic, n tree.Node, r *meaning.Reader, cause tree.Node) finding.Plain {
	p := finding.Plain{Operation: "request"}
	hits, _ := number(x.root, "numberOfRecords")
	switch {
	case x.Name == searchResponse && hits > 0:
		p.Operation = fetching
	case x.Name == searchResponse:
		p.Operation = searching
	case x.Name == scanResponse:
		p.Operation = "scan"
	}
	lead := "The " + p.Operation + " failed"
	if n.FieldName() == "recordData" { // That other records come does not bring this one.
		position := quote.Shorten(value(x.Reader, n.Parent(), "recordPosition"), maxQuoted)
		lead, p.Operation = cmp.Or(english.Labelled("Record ", position), "A record")+" could not be fetched", ""
	} else if x.hasRecords() {
		lead, p.Operation = "The server sent records, but reports a problem", ""
	}
	reason := english.LowerFirst(d.Text) + quoted(d.details)
	if _, isListed := conditions.Lookup(d.number); isListed && d.numbered && d.set == conditions.Set {
		p.Title = d.Text
		if start, at := reasonFor(d.number), valueAtFault(d, r, cause); start != "" && at != "" {
			reason = start + quote.Shorten(at, maxQuoted)
		}
	}
	p.Text = lead + ": " + reason
	return p
}

// valueAtFault returns what the details name in a query or among the parameters, or else the parameter's value.
func valueAtFault(d diagnostic, r *meaning.Reader, cause tree.Node) string {
	if d.Part == "" && d.Parameter != conditions.InDetails && cause.Exists() && !cause.Has(tree.Secret) {
		return strings.TrimPrefix(value(r, cause.Parent(), cause.Name()), "/")
	}
	if d.Parameter == "version" || strings.Contains(d.details, " ") { // It is the version to use, or a sentence.
		return ""
	}
	return d.details
}

func (x *exchange) hasRecords() bool { return x.root.Child("records").Child("record").Exists() }

// noteOutcome tells the verdict what a response has achieved. A search without hits overcomes nothing.
func (x *exchange) noteOutcome() {
	if len(x.Diagnostics) > 0 {
		return
	}
	switch hits, isTold := number(x.root, "numberOfRecords"); {
	case x.Name == scanResponse:
		x.Outcome.Achieved = "scan"
	case x.Name != searchResponse || !isTold:
	case hits == 0:
		x.Outcome.FoundNothing = true
	case x.hasRecords():
		x.Outcome.Achieved, x.Outcome.AlsoAchieved = searching, fetching
	default:
		x.Outcome.Achieved = searching
	}
}
