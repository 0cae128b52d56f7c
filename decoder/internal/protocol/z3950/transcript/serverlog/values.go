package serverlog

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/pqf"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/schema"
)

const (
	bib1Diagnostics = "1.2.840.10003.4.1"
	cqlQuery        = "1.2.840.10003.16.2"
)

// words is what remains of a line.
type words string

// next takes the next word, or returns "".
func (w *words) next() string {
	word, rest, _ := strings.Cut(strings.TrimLeft(string(*w), " "), " ")
	*w = words(strings.TrimLeft(rest, " "))
	return word
}

// diagnostic takes a condition, and the addinfo that Metaproxy puts after it in quotes.
func (w *words) diagnostic() (d diagnostic) {
	d.condition = w.next()
	if rest, ok := strings.CutPrefix(string(*w), `"`); ok {
		addinfo, after, isClosed := strings.Cut(rest+" ", `" `)
		if isClosed {
			d.addinfo, *w = addinfo, words(strings.TrimSpace(after))
		}
	}
	return d
}

// A diagnostic is a condition of Bib-1. The logs name no other set.
type diagnostic struct {
	condition, addinfo string
	line               int
}

func (d diagnostic) exists() bool { return isNumber(d.condition) && toInt(d.condition) > 0 }

func (d diagnostic) value() jsonvalue.Value {
	var f fields
	f.text("diagnosticSetId", bib1Diagnostics)
	f.number("condition", d.condition)
	if d.addinfo != "" {
		f.add("addinfo", text(d.addinfo).In("v3Addinfo"))
	}
	v := f.value()
	v.Line = d.line
	return v
}

// fields are those of a SEQUENCE. Its methods leave out what is empty or "-", as the logs write an absent value.
type fields []jsonvalue.Value

func (f fields) value() jsonvalue.Value { return jsonvalue.NewObject(f...) }

func (f *fields) add(name string, v jsonvalue.Value) { *f = append(*f, v.As(name)) }

func (f *fields) text(name, value string) {
	if value != "" && value != "-" {
		f.add(name, text(value))
	}
}

func (f *fields) number(name, digits string) {
	if isNumber(digits) {
		f.add(name, jsonvalue.NewNumber(strconv.FormatInt(toInt(digits), 10)))
	}
}

func (f *fields) truth(name string, value bool) { f.add(name, jsonvalue.NewBool(value)) }

// list adds the names that a log has joined with "+".
func (f *fields) list(name, joined string) {
	if joined == "" {
		return
	}
	var items []jsonvalue.Value
	for item := range strings.SplitSeq(joined, "+") {
		items = append(items, text(item))
	}
	f.add(name, jsonvalue.NewArray(items...))
}

// oid adds an identifier that is given by YAZ's name for it, or in digits.
func (f *fields) oid(name, value, class string) {
	if strings.HasPrefix(value, "1.2.") && strings.Trim(value, "0123456789.") == "" {
		f.text(name, value)
	} else if oid := schema.FindOID(value, class); len(value) > 1 && oid != nil {
		f.text(name, oid.Dotted)
	}
}

// text returns a character string, whose bytes are kept even if they are no UTF-8.
func text(value string) jsonvalue.Value {
	if utf8.ValidString(value) {
		return jsonvalue.NewString(value)
	}
	return hex(value).In("hex")
}

func hex(value string) jsonvalue.Value {
	return jsonvalue.NewString(string(quote.AppendHex(nil, []byte(value))))
}

func external(oid string, v jsonvalue.Value) jsonvalue.Value {
	return jsonvalue.NewObject(text(oid).As("direct-reference"), v.In("single-ASN1-type").As("encoding"))
}

// readQuery reads a query with its type before it. Old versions put a colon after the type.
func readQuery(w words) (v jsonvalue.Value, ok bool) {
	language := strings.TrimSuffix(w.next(), ":")
	query := string(w)
	switch language {
	case "RPN":
		q, err := pqf.ParsePrinted(query)
		if q.AttributeSet == "" {
			return q.RPN.In("rpn").In("type-1"), err == nil
		}
		return q.Value().In("type-1"), err == nil
	case "CCL":
		return hex(query).In("type-2"), query != ""
	case "Z39.58":
		return hex(query).In("type-100"), query != ""
	case "CQL":
		return external(cqlQuery, text(query)).In("type-104"), query != ""
	}
	return v, false
}

// readTerm reads the start of a Scan.
func readTerm(w words) (v jsonvalue.Value, ok bool) {
	query, ok := readQuery(w)
	term := query.Member("type-1").Member("rpn").Member("op").Member("attrTerm")
	if !ok || term == nil {
		return v, false
	}
	return *term, true
}
