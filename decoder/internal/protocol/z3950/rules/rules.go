// Package rules checks what the ASN.1 of Z39.50 demands only in its comments: that one of two fields is there,
// that a field needs version 3, which value an EXTERNAL holds, and so on. Each rule is a row of a table, and
// cites the module, type and field at which the standard states it.
//
// A rule that deployed software breaks as a matter of course gives a note.
//
// These comments have no row here:
//
//   - The bits of ProtocolVersion, and that segments and fragments need their option: see package diagnose.
//   - Those of DateTime: see package datetime.
//   - Recommendations: the forms of idAuthentication, and SUTRS lines of 72 characters.
//   - What only the sender knows: whether a subquery is finished or is the whole query, whether icons are alike,
//     and whether the two sides have agreed how to name new result sets.
//   - What spans several Explain records, of which a capture holds only some: that a database's AccessInfo is within
//     the server's, that scanInfo is for lists that can be scanned, that equivalent attributes are described too,
//     and that there is one CategoryList.
package rules

import (
	"cmp"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// Context is what a conversation knows when a message comes. In the zero Context nothing is known,
// so that only the rules apply that a value can break by itself.
type Context struct {
	Version int       // That Init agreed on, or 0.
	Refused uint64    // The bits of Options that Init is known not to have agreed on.
	From    wire.Side // Only if it is certain.
	IsEcho  bool      // The message is a Close that answers a Close.
	Request tree.Node // That the message answers, if [NeedsRequest].

	// Init says where the terms were agreed. It is set whenever Version or Refused is.
	Init Init
	// Noted holds the notes that the connection has had, which are not repeated. It may be nil.
	Noted *Noted
}

// Init gives the places of the fields of the Init response.
type Init interface {
	VersionPlace() finding.Place
	OptionsPlace() finding.Place
}

// Noted is a set of rules.
type Noted []*rule

// A rule is one row of the table.
type rule struct {
	// Where the standard states it: a [schema.Base.Origin], and a field of that type.
	origin, field string
	// The alternative of a CHOICE to which the rule is limited.
	alternative string

	kind     *finding.Kind
	severity finding.Severity // If it is not the kind's.
	isBroken test
	text     string
}

// table returns the rules that hold under any version.
func table() []rule {
	return slices.Concat(pduRules(), serviceRules(), taskRules(), explainRules(), formatRules())
}

// Check reports the rules that a message or a lone value breaks, each at the first place where it does.
func Check(m *protocol.Message, c Context) {
	k := checker{m: m, context: c}
	if c.isVersion2() {
		k.checkVersion2()
	}
	if m.Sound { // In a damaged message, what seems to be missing may have been sent.
		k.checkStructures()
	}
}

// isVersion2 also holds for version 1, which is the same protocol.
func (c *Context) isVersion2() bool { return c.Version == 1 || c.Version == 2 }

type checker struct {
	m        *protocol.Message
	context  Context
	reported []*rule
}

// checkStructures runs for every message, so it passes over most nodes by their kind alone.
func (k *checker) checkStructures() {
	rules := generalIndex()
	entries := k.m.Tree.Entries
	for id := range entries {
		n := tree.Node{Tree: &k.m.Tree, ID: tree.ID(id)}
		switch t := entries[id].Type; {
		case t == nil:
		case t.Kind == schema.Sequence, t.Kind == schema.SequenceOf:
			if rules.origins.MayHave(t.Origin) {
				k.apply(rules.of(t.Origin), n)
			}
		case t.Kind == schema.GeneralString && t.Name == sutrsName:
			k.apply(rules.of(sutrs), n)
		}
	}
}

func (k *checker) checkVersion2() {
	rules := version2Index()
	for n := range k.m.Tree.Nodes() {
		for _, step := range n.Steps() {
			k.apply(rules.of(step.Owner.Origin), n)
		}
		switch n.Kind() {
		case schema.Sequence:
			k.apply(rules.of(n.Base().Origin), n)
		case schema.GeneralString:
			k.apply(rules.of(internationalString), n)
		}
	}
}

func (k *checker) apply(rules []*rule, n tree.Node) {
	for _, r := range rules {
		if r.alternative != "" && !n.Chose(r.alternative) {
			continue
		}
		if !k.hasReported(r) && r.isBroken(subject{n, r.field, k.context}) {
			k.report(r, n)
		}
	}
}

// hasReported reports whether the message has a finding for a rule, or the connection has if it gives a note.
func (k *checker) hasReported(r *rule) bool {
	return slices.Contains(k.reported, r) || k.context.Noted != nil && slices.Contains(*k.context.Noted, r)
}

func (k *checker) report(r *rule, n tree.Node) {
	c := k.context
	f := r.kind.With(r.text).As(cmp.Or(r.severity, r.kind.Severity))
	if f.Severity == finding.Note && c.Noted != nil {
		*c.Noted = append(*c.Noted, r)
	} else {
		k.reported = append(k.reported, r)
	}
	var related []finding.Place
	switch r.kind {
	case finding.Version3Only:
		f.Text = r.kind.New("%s needs version 3, but Init agreed on version %d", r.text, c.Version).Text
		related = append(related, c.Init.VersionPlace())
	case finding.OptionNotNegotiated:
		related = append(related, c.Init.OptionsPlace())
	}
	if f.Severity == finding.Note {
		f.Advice = "Much software does this, and few peers mind."
	}
	f.Advice += " See " + r.citation() + " in the standard's ASN.1."
	k.m.Report(f, cmp.Or(n.Child(r.field), n), related...)
}

// citation returns "Module.Type.field".
func (r *rule) citation() string {
	return strings.TrimSuffix(strings.ReplaceAll(r.origin, ".item", "")+"."+r.field+r.alternative, ".")
}

// NeedsRequest reports whether a rule holds a response against its request, which is costly to read again.
// The syntax is the one that the request asked records in, or nil.
func NeedsRequest(response apdu.Tag, syntax *tree.OID) bool {
	const oidExplain = "1.2.840.10003.5.100"
	isExplain := syntax != nil && syntax.Dotted == oidExplain
	return isExplain || response == apdu.ServicesResponse || response == apdu.AccessControlResponse
}
