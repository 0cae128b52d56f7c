package sru

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/cql"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/conditions"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A diagnostic is a server's complaint, with what the list of conditions says of it.
type diagnostic struct {
	conditions.Condition
	set      string
	number   int64
	numbered bool
	details  string
	message  string // The server's own words.
}

func readDiagnostic(r *meaning.Reader, n tree.Node) diagnostic {
	uri := value(r, n, "uri")
	d := diagnostic{set: conditions.Set, details: value(r, n, "details"), message: value(r, n, "message")}
	d.number, d.numbered = conditions.Number(uri)
	condition, isListed := conditions.Lookup(d.number)
	if d.numbered && isListed {
		d.Condition = condition
		return d
	}
	if slash := strings.LastIndexByte(uri, '/'); !d.numbered { // Other sets are numbered in the same way.
		number, err := strconv.ParseInt(uri[slash+1:], 10, 32)
		d.set = uri
		if err == nil {
			d.set, d.number, d.numbered = uri[:max(slash, 0)], number, true
		}
	}
	d.Text = cmp.Or(quote.Shorten(d.message, maxQuoted), "A condition that is not in SRU's list")
	if d.set != conditions.Set {
		d.Text += english.Labelled(", from the set ", quote.Shorten(d.set, maxQuoted))
	}
	d.Advice = "Look the diagnostic up in the server's documentation, or ask its operator."
	return d
}

// String returns the diagnostic as in `16: The server has no such index ("dc.foo")`.
func (d diagnostic) String() string {
	if !d.numbered {
		return d.Text + quoted(d.details)
	}
	return strconv.FormatInt(d.number, 10) + ": " + d.Text + quoted(d.details)
}

// blamed returns the part of a request that the diagnostic is about, if the request has it.
func (d diagnostic) blamed(asked tree.Node) tree.Node {
	names := []string{d.Parameter}
	switch d.Parameter {
	case conditions.InDetails:
		names = []string{d.details}
	case "database":
		names = []string{"path"}
	case "credentials":
		names = []string{"x-username", "x-password"}
	case "query":
		names = []string{"query", "scanClause", "x-pquery", "x-pScanClause"}
	case "sortKeys":
		names = []string{"sortKeys", "query"}
	case "recordPacking":
		names = []string{"recordXMLEscaping", "recordPacking"}
	}
	for _, name := range names {
		if n := asked.Child(name); n.Exists() {
			return n
		}
	}
	return tree.Node{}
}

func (x *exchange) reportDiagnostic(n tree.Node) {
	d := readDiagnostic(x.Reader, n)
	r, asked := x.asked()
	cause := d.blamed(asked)
	text := "the server reports diagnostic " + d.String()
	if n.FieldName() == "recordData" {
		position := value(x.Reader, n.Parent(), "recordPosition")
		text = "in place of " + cmp.Or(english.Labelled("record ", position), "a record") + ", " + text
	}
	if d.message != "" && !strings.Contains(d.Text, quote.Shorten(d.message, maxQuoted)) {
		text += `; in its own words, "` + quote.Shorten(d.message, maxQuoted) + `"`
	}
	text += x.describeCause(d, r, asked, cause)
	f := finding.Diagnostic.New("%s", text).Advise("%s", d.Advice)
	x.report(f.Plainly(x.plainDiagnostic(d, n, r, cause)), n, cause)
	if related := x.Findings[len(x.Findings)-1].Related; len(related) > 0 && d.Part != "" {
		narrow(&related[0], cause, d)
	}
}

// describeCause returns a clause on what the request has for the parameter at fault, or "".
func (x *exchange) describeCause(d diagnostic, r *meaning.Reader, asked, cause tree.Node) string {
	if !cause.Exists() {
		if x.readRequest() != nil && d.Parameter == "recordSchema" {
			return "; the request names no recordSchema"
		}
		return ""
	}
	if d.Parameter == "credentials" || cause.Has(tree.Secret|tree.Constructed) {
		return ""
	}
	text := "; the request has " + cause.Name() + "=" + quote.Shorten(value(r, asked, cause.Name()), maxQuoted)
	if hits, _ := number(x.root, "numberOfRecords"); hits > 0 && cause.Name() == "startRecord" {
		text += ", and the search has " + english.Count(hits, "hit")
	}
	return text
}

// narrow points a place at the one clause of a query that a diagnostic names in its details.
func narrow(place *finding.Place, query tree.Node, d diagnostic) {
	parsed, fault := cql.Parse(string(query.Bytes()))
	if fault != nil || d.details == "" {
		return
	}
	var named []*cql.Node
	for _, clause := range parsed.Nodes() {
		if namesClause(d, clause) {
			named = append(named, clause)
		}
	}
	if len(named) == 1 {
		place.Offset, place.Length = locate(query, named[0].Offset, named[0].End)
	}
}

func namesClause(d diagnostic, clause *cql.Node) bool {
	_, unprefixed, _ := strings.Cut(clause.Index, ".")
	switch d.Part {
	case "index":
		return strings.EqualFold(clause.Index, d.details) || strings.EqualFold(unprefixed, d.details) ||
			strings.HasPrefix(clause.Index, d.details+".")
	case "relation":
		return strings.EqualFold(clause.Relation, d.details)
	case "term":
		return clause.Term == d.details
	}
	return false
}

// locate returns the bytes of the message that spell a range of a node's value.
func locate(n tree.Node, start, end int) (offset, length int) {
	base, _ := n.Range()
	from, to := n.Tree.Locate(base+int32(start), base+int32(end))
	return int(from), int(to - from)
}
