package diagnose

import (
	"cmp"
	_ "embed"
	"strconv"
	"strings"
	"sync"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

//go:embed plain.tsv
var plainTable string

// A plainRow words a condition of Bib-1. The pattern has %s for the value at fault, or is empty.
type plainRow struct{ title, pattern string }

var plainRows = sync.OnceValue(func() map[int64]plainRow {
	rows := map[int64]plainRow{}
	for line := range strings.Lines(plainTable) {
		number, words, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")
		if condition, err := strconv.ParseInt(number, 10, 64); err == nil {
			title, pattern, _ := strings.Cut(words, "\t")
			rows[condition] = plainRow{title, pattern}
		}
	}
	return rows
})

// The operations as the verdict names them.
const (
	connecting = "attempt to open a session"
	searching  = finding.Searching
	fetching   = "request for records"
)

const noSuchIndex = 114

// operation returns what the response at hand answers, or "" if the verdict has no word for it.
func (k *checker) operation() string {
	switch k.tag {
	case apdu.InitResponse:
		return connecting
	case apdu.SearchResponse:
		if k.root.Child("searchStatus").IsTrue() { // What went wrong is the records that were to come with the hits.
			return fetching
		}
		return searching
	case apdu.PresentResponse, apdu.Segment:
		return fetching
	case apdu.ScanResponse:
		return "scan"
	case apdu.SortResponse:
		return "sort"
	}
	return ""
}

// plainDiagnostic words a diagnostic for the verdict. blamed is what [blame] found in the request, or "".
func (k *checker) plainDiagnostic(c *complaint, blamed, advice string) finding.Plain {
	p := finding.Plain{Operation: k.operation()}
	p.Title, p.Text = plainReason(c, blamed)
	lead := "The " + cmp.Or(p.Operation, "request") + " failed"
	switch position := recordPosition(c.node, c.asked); {
	case enclosingSurrogate(c.node).Has(tree.Item):
		lead, p.Operation = "A term could not be listed", ""
	case position > 0: // That other records come does not bring this one.
		lead, p.Operation = "Record "+strconv.FormatInt(position, 10)+" could not be fetched", ""
	case enclosingSurrogate(c.node).Exists():
		lead, p.Operation = "A record could not be fetched", ""
	case k.tag == apdu.InitResponse && k.root.Child("result").IsFalse():
		p.Role = finding.Effect // The finding on the refusal says more.
	case k.reportsSuccess():
		lead, p.Operation = "The server went on, but reports a problem", ""
		p.Text = ofTheServer(p.Text)
	}
	switch {
	case advice == adviceOnOverstatedHits || advice == adviceOnSmallerRange:
		p.Text = "the server has fewer records than the hits that it reported"
		p.Advice = "Keep the records that came, ask for fewer at a time, and report it to the server's vendor."
	case c.repeatsSet:
		p.Text = "the server refuses the query, perhaps because each attribute repeats the attribute set"
		p.Title = "The server may not take an attribute set that is repeated"
		if _, remedy, found := strings.Cut(advice, "cannot read: "); found { // The text has given the reason.
			p.Advice = english.Sentence(remedy)
		}
	case c.Bib1 == noSuchIndex && advice == c.Advice:
		p.Advice = otherIndexes(c.Subject)
	}
	p.Text = lead + ": " + p.Text
	return p
}

// reportsSuccess reports whether a response with a diagnostic says that its operation worked, at least in part.
func (k *checker) reportsSuccess() bool {
	if k.tag == apdu.InitResponse {
		return k.root.Child("result").IsTrue()
	}
	field := services[k.tag].statusField
	if field == "" || k.operation() == fetching {
		return false
	}
	status := k.root.Child(field)
	return status.IsSound() && !isFailure(status)
}

// plainReason returns the title of a diagnostic, and a clause that says why an operation failed.
func plainReason(c *complaint, blamed string) (title, reason string) {
	row := plainRows()[c.Bib1]
	title, pattern := row.title, row.pattern
	switch {
	case c.Bib1 == 0 && c.Numbered:
		number := strconv.FormatInt(c.Number, 10)
		return "", "the server gives the unknown reason " + number + serverWords(c)
	case c.Bib1 == 0:
		return "", english.Clause(c.Text) + serverWords(c)
	case title == "" || c.Set == "": // A form of diag-1 only borrows its number.
		title, pattern = c.Text, ""
	}
	if value := valueAtFault(c, blamed); pattern != "" && value != "" {
		return title, strings.Replace(pattern, "%s", value, 1)
	}
	reason = english.Clause(title)
	if blamed != "" {
		return title, reason + " (" + blamed + ")"
	}
	return title, reason + serverWords(c)
}

// ofTheServer fits a reason into a sentence that has named the server already.
func ofTheServer(reason string) string {
	if rest, found := strings.CutPrefix(reason, "the server "); found {
		return "it " + rest
	}
	return reason
}

func serverWords(c *complaint) string {
	if c.Subject == "" {
		return ""
	}
	return " (it says " + quoted(c.Subject) + ")"
}

// valueAtFault returns what the request had, or else what the server names if that is a single word; or "".
func valueAtFault(c *complaint, blamed string) string {
	isWord := c.Subject != "" && len(c.Subject) < maxQuoted && !strings.Contains(c.Subject, " ")
	switch n := c.cause; {
	case c.Blames == "record-syntax": // The server names a syntax that would work.
		return strings.TrimPrefix(blamed, "record syntax ")
	case c.Blames == "attribute" && blamed != "":
		return blamed
	case n.Exists() && n.Base() == describe.Known().AttributeElement:
		return describe.AttributeValueWords(c.reader, n)
	case n.Exists() && n.Kind().IsString():
		return quoted(c.reader.Text(n))
	case n.Exists() && n.Kind() == schema.ObjectIdentifier:
		return n.OID().Title
	case isWord && strings.HasPrefix(c.Blames, "attribute"):
		return c.Subject
	case isWord:
		return quoted(c.Subject)
	}
	return ""
}

// otherIndexes suggests the usual indexes, but for the one that was refused.
func otherIndexes(refused string) string {
	left := make([]string, 0, maxRemedies)
	for _, r := range remediesFor(noSuchIndex) {
		if r.trait != "1="+refused {
			left = append(left, r.words)
		}
	}
	return "Try " + english.List(left, "or") + "."
}

// plainRefusal words a refused Init for the verdict.
func (k *checker) plainRefusal(f finding.Finding, mayBeLogin bool) finding.Plain {
	p := finding.Plain{Operation: connecting}
	diagnostics := k.ownDiagnostics()
	if len(diagnostics) == 0 {
		p.Text = strings.Replace(f.Text, "refuses Init", "refused the session", 1)
		return p
	}
	c := complaint{Diagnostic: describe.ReadDiagnostic(k.m.Reader, diagnostics[0])}
	_, reason := plainReason(&c, "")
	if mayBeLogin && k.anonymous && isAboutLogin(c.Diagnostic) {
		reason, p.Advice = "it wants a login, and the client sent no user name or password", adviceOnAccount
	}
	p.Text = "The server refused the session: " + ofTheServer(reason)
	return p
}

// operationAskedFor returns what the request at hand starts.
func (k *checker) operationAskedFor() string {
	switch k.tag {
	case apdu.InitRequest:
		return connecting
	case apdu.SearchRequest:
		return searching
	case apdu.PresentRequest:
		return fetching
	}
	return "last request"
}

// noteOutcome tells the verdict what a response has achieved. A search without hits overcomes nothing.
func (k *checker) noteOutcome() {
	outcome := &k.m.Outcome
	switch k.tag {
	case apdu.InitResponse, apdu.ScanResponse, apdu.SortResponse:
		if k.reportsSuccess() {
			outcome.Achieved = k.operation()
		}
	case apdu.SearchResponse:
		switch hits := k.root.Child("resultCount").IntOr(-1); {
		case hits == 0:
			outcome.FoundNothing = true
		case hits > 0 && len(k.m.Diagnostics) == 0:
			outcome.Achieved = searching
		}
	case apdu.PresentResponse:
		if len(k.m.Diagnostics) == 0 && k.root.Child("numberOfRecordsReturned").IntOr(0) > 0 {
			outcome.Achieved = fetching
		}
	}
}

// noteUnreadRecords tells the verdict of records in a syntax that is shown only as bytes.
func (k *checker) noteUnreadRecords(list tree.Node) {
	if k.m.RecordCount > 0 && k.m.RecordCount == list.Count() {
		return
	}
	for item := range list.Items() {
		record := item.Child("record")
		if record.Kind() != schema.External || record.Chose("surrogateDiagnostic") || describe.IsFragment(record) {
			continue
		}
		syntax := record.Syntax()
		if syntax.Carries == "" && k.m.Catalog.External(syntax.Dotted) == nil && !k.m.IsRecord(contentsOf(record)) {
			k.m.Outcome.Unread = "records in " + cmp.Or(syntax.Title, "a syntax that is not named")
			return
		}
	}
}
