package describe

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
	"github.com/berlens/berlens/schema/registry"
)

// A Diagnostic is a DefaultDiagFormat, or an item of diag-1 in one of its explicit forms.
type Diagnostic struct {
	registry.Condition
	Set      string // Empty for diag-1.
	Number   int64
	Numbered bool
	Addinfo  string // For diag-1, the details of the form.
	Subject  string // What it names as its cause, as Bib-1 would in addinfo.
}

// maxQuoted is how many bytes of a server's words are repeated.
const maxQuoted = 200

// ReadDiagnostic reads one of the nodes in r.Diagnostics.
func ReadDiagnostic(r *meaning.Reader, n tree.Node) Diagnostic {
	if diag1Type.Is(n.Base()) {
		return readDiag1(r, n)
	}
	set := n.Child("diagnosticSetId").OID()
	d := Diagnostic{Set: set.Name, Addinfo: r.Text(n.Child("addinfo"))}
	d.Subject = strings.TrimSpace(d.Addinfo)
	d.Number, d.Numbered = n.Child("condition").Int()
	condition, registered := registry.Diagnostic(set.Dotted, d.Number)
	if !registered || !d.Numbered {
		condition = registry.Condition{
			Text:   "A condition that is not registered in " + cmp.Or(set.Title, "any set"),
			Advice: "Look the number up in the server's documentation, or ask its operator.",
		}
	}
	d.Condition = condition
	return d
}

// String returns the diagnostic as in `114: Unsupported Use attribute ("1004")`.
func (d Diagnostic) String() string { return string(d.Append(make([]byte, 0, usualLineSize))) }

// Append appends what [Diagnostic.String] returns.
func (d Diagnostic) Append(dst []byte) []byte {
	if d.Numbered {
		dst = append(strconv.AppendInt(dst, d.Number, 10), ": "...)
	}
	dst = append(dst, d.Text...)
	if d.Addinfo == "" {
		return dst
	}
	opening, closing := ` ("`, `")`
	if d.Set == "" { // The details of diag-1 bring their own quotes.
		opening, closing = " (", ")"
	}
	dst = append(dst, opening...)
	dst = append(dst, quote.Shorten(d.Addinfo, maxQuoted)...)
	return append(dst, closing...)
}

func diagnosticMeaning(r *meaning.Reader, n tree.Node) (meaning.Meaning, bool) {
	d := ReadDiagnostic(r, n)
	m := meaning.Meaning{Kind: "diagnostic", Set: d.Set, Condition: d.Number, Text: d.Text, Addinfo: d.Addinfo}
	return m, d.Numbered
}

func appendDiagnostic(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	return ReadDiagnostic(r, n).Append(dst)
}

// Excuse returns the words that an Init response has beside any diagnostic, or "".
func Excuse(r *meaning.Reader) string {
	for n := range r.Tree.Nodes() {
		if isFreeText(r, n) && len(n.Bytes()) > 0 {
			return quote.Shorten(r.Text(n), maxQuoted)
		}
	}
	return ""
}

// isFreeText reports whether n is one of the places where servers put a sentence of their own.
func isFreeText(r *meaning.Reader, n tree.Node) bool {
	role, isEncoding := n.Entry().Role, n.Name() == "encoding"
	switch {
	case n.Chose("characterInfo"), oclcType.Is(n.Parent().Base()) && n.Name() == "text":
		return true
	case n.Kind().IsText():
		return role != tree.Segment && isEncoding || role == tree.Carried
	}
	return isEncoding && n.Kind() == schema.OctetString && !n.First().Exists() && r.HoldsText(n)
}
