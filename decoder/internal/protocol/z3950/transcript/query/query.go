// Package query reads a text that is only a query in PQF or CQL, or a few of them, as values of Query.
package query

import (
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/cql"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/pqf"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/schema"
)

// Bounds on a text that counts as queries alone.
const (
	maxLines   = 100
	maxRemarks = 2
)

// Form is the form of such a text.
func Form() reconstruct.Form {
	return reconstruct.Form{
		Kind:     "query",
		Title:    "a query",
		Score:    score,
		Fallback: true,
		Open:     func(out reconstruct.Output) reconstruct.Reader { return &reader{out: out} },
	}
}

// score counts the queries. One that could be something else must stand all alone.
func score(lines []string, whole bool) int {
	if !whole || len(lines) > maxLines {
		return 0
	}
	var s splitter
	remarks := 0
	for i, line := range lines {
		if !s.take(line, i+1) {
			remarks++
		}
	}
	if remarks > maxRemarks {
		return 0
	}
	sure := 0
	for _, q := range s.queries {
		if q.isSure {
			sure++
		}
	}
	if len(s.queries) == 1 && remarks == 0 {
		return 1
	}
	return sure
}

type reader struct {
	out reconstruct.Output
	splitter
}

func (r *reader) Line(text string, number int) bool { return r.take(text, number) }

func (r *reader) End() {
	for _, q := range r.queries {
		if q.isPQF {
			r.readPQF(q)
		} else {
			r.readCQL(q)
		}
	}
}

func (r *reader) readPQF(q *query) {
	parsed, fault := pqf.Parse(q.text)
	if fault != nil {
		f := finding.QuerySyntax.New("in the PQF query: %s", fault.Problem)
		r.report(q, fault.Offset, f.Advise(
			`An operator stands before its two operands, and attributes before their term, `+
				`as in @and @attr 1=4 "war and peace" @attr 1=1003 tolstoy.`))
		return
	}
	r.emit(q, parsed.Value().In("type-1"))
}

func (r *reader) readCQL(q *query) {
	parsed, fault := cql.Parse(q.text)
	if fault == nil {
		fault = parsed.Doubt
		r.emit(q, jsonvalue.NewObject(
			jsonvalue.NewString(describe.CQLOID).As("direct-reference"),
			jsonvalue.NewString(q.text).In("single-ASN1-type").As("encoding"),
		).In("type-104"))
	}
	if fault != nil {
		r.report(q, fault.Offset, fault.Kind.New("in the CQL query: %s", fault.Problem).Advise("%s", fault.Advice))
	}
}

func (r *reader) emit(q *query, value jsonvalue.Value) {
	value.Line, value.LastLine = q.line, q.line+strings.Count(strings.TrimSpace(q.text), "\n")
	r.out.Message(reconstruct.Message{
		Type:   schema.MustType("Z39-50-APDU-1995.Query"),
		Value:  value,
		Line:   q.line,
		Stream: finding.None,
	})
}

// report places a finding at an offset of the query. A fault is an error, since no message comes of the query.
func (r *reader) report(q *query, offset int, f finding.Finding) {
	before := q.text[:offset]
	lineStart := strings.LastIndexByte(before, '\n') + 1
	column := utf8.RuneCountInString(before[lineStart:]) + 1
	if lineStart == 0 {
		column += q.indent
	}
	if f.Code == finding.QuerySyntax.Code {
		f = f.As(finding.Error)
	}
	r.out.Finding(f.AtLine(q.line+strings.Count(before, "\n"), column))
}
