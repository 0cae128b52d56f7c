// Package meaning says what the values of a bound tree mean: the text shown for each node, records,
// times, and a plain value's summary. A protocol adds what its own types mean, as a [Vocabulary].
//
// Apart from the one pass of [Reader.Examine], everything is worked out on demand.
package meaning

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Charsets say how text is to be read. Where all are nil, the bytes decide.
type Charsets struct {
	Forced  *charset.Charset // By the user.
	Text    *charset.Charset // Agreed by the peers, for strings whose type does not fix a set.
	Records *charset.Charset // Agreed by the peers for records too, or declared by an XML file.

	Transcribed bool // The records were made from text, whose set need not be theirs.
}

// A Reader reads the meanings of one tree at a time. It is not safe for concurrent use.
type Reader struct {
	Tree tree.Tree
	Charsets
	Vocabularies
	Formatter Formatter // Of the message's protocol, or nil.
	OIDNamers []OIDNamer
	Catalog   *schema.Catalog // For the OIDs that the user's modules name. It may be nil.
	Limits    limit.Limits    // With every field set, or none for no limit on records.
	// Outliner, if it is set, saves allocations where many trees are expanded.
	Outliner *marc.Outliner
	// Partial says that the message comes from a text that does not tell all its fields.
	Partial bool
	// Diagnostics holds the peer's complaints that [Reader.Examine] found, in the order of the message.
	Diagnostics []tree.Node
	// FirstTitle is that of the first MARC record, once examined.
	FirstTitle string
	// RecordCount is the number of MARC records, once examined.
	RecordCount int
	// Evidence is what the records of the file or connection have shown about their character set.
	Evidence charset.Evidence
	// Learnt is Evidence with that of the tree's own records added, once examined.
	Learnt charset.Evidence

	xml      markup.Checker
	record   marc.Record
	parsed   tree.Node // The node that record holds.
	joined   map[tree.ID]*tree.OID
	expanded bool
}

// Reset forgets what was known of the last tree.
func (r *Reader) Reset(charsets Charsets) {
	r.Charsets = charsets
	r.joined, r.expanded = nil, false
	r.UseEvidence(charset.Evidence{})
}

// Footprint returns about how much memory the tree and the record keep from one message to the next.
func (r *Reader) Footprint() int { return r.Tree.Footprint() + r.record.Footprint() }

// UseEvidence sets the evidence, and forgets what was examined without it.
func (r *Reader) UseEvidence(e charset.Evidence) {
	r.Evidence, r.Learnt = e, e
	r.Diagnostics = r.Diagnostics[:0]
	r.FirstTitle, r.RecordCount = "", 0
	r.parsed = tree.Node{}
}

// A Meaning is what a value says. Kind tells which of the other fields apply.
type Meaning struct {
	Kind string // "query", "sort", "diagnostic", "diag-1", "marc", "datetime" or "quantity".
	Text string // In words.

	PQF      string // query: of type-1 and type-101, and of a scan's start term.
	CQL      string // query: as it was sent.
	Language string // query: "RPN", "CCL", "Z39.58", "CQL" or "ranked list".

	Set       string // diagnostic: the name of its set, or the dotted OID.
	Condition int64
	Addinfo   string

	Flavour, Charset, Title, Author string // marc
	Record                          []byte // marc: as MARC-in-JSON.

	ISO8601, FirstDay, LastDay, UTC, TEI string // datetime

	Amount, SI string // quantity
}

// MayHaveMeaning is false for most nodes, and then saves the copying of an empty [Meaning] by [Reader.Of].
func (r *Reader) MayHaveMeaning(n tree.Node) bool {
	return r.Sense(n).Meaning != nil || r.IsRecord(n) || IsTime(n)
}

// Of returns the meaning of a node, if it has one.
func (r *Reader) Of(n tree.Node) (Meaning, bool) {
	m, has := r.Brief(n)
	if m.Kind == "marc" {
		m.Record = r.Record(n).AppendJSON(nil)
	}
	return m, has
}

// Brief is [Reader.Of] without the whole record, which only the JSON document needs.
func (r *Reader) Brief(n tree.Node) (Meaning, bool) {
	switch sense := r.Sense(n); {
	case sense.Meaning != nil:
		return sense.Meaning(r, n)
	case r.IsRecord(n):
		return r.recordMeaning(n), true
	case IsTime(n):
		m, _ := explainTime(n)
		return m, m.Text != ""
	}
	return Meaning{}, false
}

// Examine notes the diagnostics of the tree, and appends the findings of its values, up to a total of maxFindings.
func (r *Reader) Examine(findings []finding.Finding, maxFindings int) []finding.Finding {
	entries := r.Tree.Entries
	for id := range entries {
		e, n := &entries[id], tree.Node{Tree: &r.Tree, ID: tree.ID(id)}
		var kind schema.Kind
		if e.Type != nil {
			kind = e.Type.Kind
		}
		switch {
		case kind == schema.OctetString, kind == schema.BitString, e.Role == tree.Record:
			if r.syntaxOf(n) != nil {
				findings = r.examineString(n, findings, maxFindings)
			}
		case kind == schema.Sequence:
			for _, vocabulary := range r.Vocabularies {
				findings = appendUnlessFull(findings, vocabulary.Examine(r, n), maxFindings)
			}
		case e.Type == RecordInDocument:
			if r.IsRecord(n) {
				findings = r.examineRecord(n, findings, maxFindings)
			}
		case kind == schema.GeneralizedTime, kind == schema.UTCTime:
			_, faults := explainTime(n)
			findings = appendUnlessFull(findings, PinByPath(faults, n), maxFindings)
		}
	}
	if r.Forced != nil {
		findings = appendUnlessFull(findings, r.examineForced(), maxFindings)
	}
	return findings
}

// examineString examines a string that has a record syntax.
func (r *Reader) examineString(n tree.Node, findings []finding.Finding, maxFindings int) []finding.Finding {
	isMARC := r.IsRecord(n)
	if isMARC {
		findings = r.examineRecord(n, findings, maxFindings)
	} else if len(n.Bytes()) == 0 {
		findings = appendUnlessFull(findings, r.examineEmpty(n), maxFindings)
	}
	return appendUnlessFull(findings, r.examineXML(n, isMARC), maxFindings)
}

func appendUnlessFull(findings, more []finding.Finding, maxFindings int) []finding.Finding {
	if len(more) == 0 || len(findings) >= maxFindings {
		return findings
	}
	return append(findings, more...)
}

// Pin returns f pinned to a node.
func Pin(f finding.Finding, n tree.Node) finding.Finding {
	f.Path = n.Path()
	return f.At(n.Span())
}

// PinByPath pins findings whose paths start at n. It drops them if n is only a guess.
func PinByPath(findings []finding.Finding, n tree.Node) []finding.Finding {
	if len(findings) == 0 || isGuessed(n) {
		return nil
	}
	for i, f := range findings {
		at := n
		for name := range strings.SplitSeq(f.Path, ".") {
			if child := at.Child(name); child.Exists() { // The names of alternatives are no level of the tree.
				at = child
			}
		}
		findings[i] = Pin(f, at)
	}
	return findings
}

func isGuessed(n tree.Node) bool {
	for ; n.Exists(); n = n.Parent() {
		if n.Entry().Role == tree.Guess {
			return true
		}
	}
	return false
}

// Find returns the first node of a structure in the tree.
func (r *Reader) Find(base *schema.Base) tree.Node {
	for id := range r.Tree.Entries {
		if t := r.Tree.Entries[id].Type; t != nil && t.Base == base {
			return tree.Node{Tree: &r.Tree, ID: tree.ID(id)}
		}
	}
	return tree.Node{}
}
