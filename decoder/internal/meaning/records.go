package meaning

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// RecordInDocument is the type of a record that stands in an XML document, which is checked as a whole.
var RecordInDocument = &schema.Type{Name: "record", Base: &schema.Base{Kind: schema.GeneralString}}

var noSyntax tree.OID

// syntaxOf returns the record syntax of a string in an EXTERNAL or of a joined record, or nil.
func (r *Reader) syntaxOf(n tree.Node) *tree.OID {
	e := n.Entry()
	if e.Role == tree.Record || e.Type == RecordInDocument {
		if oid := r.joined[n.ID]; oid != nil {
			return oid
		}
		return &noSyntax
	}
	if kind := n.Kind(); e.StepCount == 0 || kind != schema.OctetString && kind != schema.BitString {
		return nil
	}
	external := n.Parent()
	if external.Kind() != schema.External || r.Sense(external).IsFragment {
		return nil
	}
	return external.Syntax()
}

// IsRecord reports whether a node holds an ISO 2709 or MARCXML record, whatever its OID claims.
func (r *Reader) IsRecord(n tree.Node) bool {
	syntax := r.syntaxOf(n)
	if syntax == nil {
		return false
	}
	const leaderSize = 24
	contents := n.Bytes()
	switch {
	case n.ID == 0:
		return true
	case n.Has(tree.Invalid | tree.Secret), n.Has(tree.Cut) && len(contents) < leaderSize:
		return false
	case syntax.Carries == schema.CarriesISO2709:
		return len(contents) > 0 && (contents[0] != '<' || marc.SniffXML(contents))
	case holdsBER(n):
		return false
	case isXMLSyntax(syntax) && marc.SniffXMLAfterText(contents):
		return true
	}
	return marc.SniffXML(contents) || marc.Sniff(contents)
}

func holdsBER(n tree.Node) bool {
	for child := n.First(); child.Exists(); child = child.Next() {
		if role := child.Entry().Role; role == tree.Carried || role == tree.Guess {
			return true
		}
	}
	return false
}

// Record returns the record that a node holds. It is valid until another is asked for.
func (r *Reader) Record(n tree.Node) *marc.Record {
	if r.parsed == n {
		return &r.record
	}
	r.parsed = n
	data := n.Bytes()
	if r.IsOversize(n) {
		data = data[:r.Limits.Record]
	}
	r.record.Reset(data, marc.Options{
		Charset:    r.Forced,
		Negotiated: r.Records,
		Earlier:    r.Evidence,
		Syntax:     r.syntaxOf(n).Dotted,
		MaxParts:   r.Limits.Fields,

		Transcribed: r.Transcribed,
	})
	return &r.record
}

// IsOversize reports whether a record is longer than the limit, so that only its start is read.
func (r *Reader) IsOversize(n tree.Node) bool {
	return r.Limits.Record > 0 && len(n.Bytes()) > r.Limits.Record
}

func (r *Reader) recordMeaning(n tree.Node) Meaning {
	record := r.Record(n)
	return Meaning{
		Kind:    "marc",
		Flavour: record.Flavour(),
		Charset: record.Charset(),
		Title:   record.Title(),
		Author:  record.Author(),
	}
}

// describeRecord returns a record as in "MARC 21 record in UTF-8: Walden".
func describeRecord(record *marc.Record) string {
	flavour := cmp.Or(record.Flavour(), "ISO 2709")
	return flavour + " record" + english.Labelled(" in ", record.Charset()) + english.Labelled(": ", record.Title())
}

// TitleIn returns what the summary of a lone record says after its format: its title and author, or "".
func TitleIn(summary string) string {
	_, title, _ := strings.Cut(summary, ": ")
	return title
}

// recordCharset returns the set of a record that is text.
func (r *Reader) recordCharset(n tree.Node) *charset.Charset {
	if r.Forced != nil {
		return r.Forced
	}
	if declared := marc.XMLCharset(n.Bytes()); declared != nil {
		return declared
	}
	return r.withEvidence(n, Narrow(r.Records))
}

func (r *Reader) examineRecord(n tree.Node, findings []finding.Finding, maxFindings int) []finding.Finding {
	record := r.Record(n)
	r.Learnt = r.Learnt.Add(record.Evidence())
	if record.IsExportable() {
		r.RecordCount++
	}
	if r.FirstTitle == "" {
		r.FirstTitle = record.Title()
	}
	if r.IsOversize(n) && len(findings) < maxFindings {
		const text = "the record is longer than the limit of %d bytes; the rest is not read as fields"
		f := finding.Limit.New(text, r.Limits.Record).Advise("%s", limit.Advice("record"))
		return append(findings, Pin(f, n))
	}
	if n.Has(tree.Cut) { // That it is cut short has been said.
		return findings
	}
	for _, f := range record.Findings {
		if len(findings) >= maxFindings {
			break
		}
		findings = append(findings, pinInRecord(f, n))
	}
	return findings
}

// examineEmpty reports a string of no bytes that stands for a record, in whatever syntax.
func (r *Reader) examineEmpty(n tree.Node) []finding.Finding {
	syntax := r.syntaxOf(n)
	if syntax == nil || n.Has(tree.Cut) || n.Has(tree.Invalid) {
		return nil
	}
	if oid := schema.LookupOID(syntax.Dotted); oid == nil || oid.Class != "record-syntax" {
		return nil
	}
	f := finding.RecordEmpty.New("The record is empty: it has no bytes.")
	if syntax.Carries == schema.CarriesISO2709 { // That takes a leader at least.
		f = f.As(finding.Error)
	}
	return []finding.Finding{Pin(f, n)}
}

// pinInRecord moves a finding's path and offset from the record at n to the message around it.
func pinInRecord(f finding.Finding, n tree.Node) finding.Finding {
	start, stop := n.Range()
	if f.Offset != finding.None {
		start = min(start+int32(f.Offset), stop)
		stop = min(start+int32(f.Length), stop)
	}
	start, stop = n.Tree.Locate(start, stop)
	f.Path = n.Path() + english.Labelled(".", f.Path)
	return f.At(int(start), int(stop-start))
}
