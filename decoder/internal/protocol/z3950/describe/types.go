// Package describe says what Z39.50's values mean: queries, diagnostics, dates and quantities,
// the line that sums up each PDU, and the cards of the page.
package describe

import (
	"sync/atomic"

	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Types holds the built-in structures that have a meaning of their own.
type Types struct {
	Query, RPN, Operator, Term, AttributeElement *schema.Base
	SortKeySpec, TermInfo, FacetTerm             *schema.Base
	DefaultDiag, Diag1                           *schema.Base
	DateTime, IntUnit, Unit                      *schema.Base
	SearchRequest, OPACRecord                    *schema.Base
	TaggedElement, Triple, Holdings, Fragment    *schema.Base
	CharsetProposal, CharsetResponse, OCLC       *schema.Base
}

// Known returns the built-in structures. It is asked many times for each message, and so does without a sync.Once:
// goroutines that come first at the same time find the same structures.
func Known() *Types {
	if types := knownTypes.Load(); types != nil {
		return types
	}
	return findTypes()
}

var knownTypes atomic.Pointer[Types]

func findTypes() *Types {
	const (
		core        = "Z39-50-APDU-1995."
		negotiation = "NegotiationRecordDefinition-charSetandLanguageNegotiation-3."
	)
	base := func(name string) *schema.Base { return schema.MustType(name).Base }
	types := &Types{
		Query:            base(core + "Query"),
		SearchRequest:    base(core + "SearchRequest"),
		RPN:              base(core + "RPNStructure"),
		Operator:         base(core + "Operator"),
		Term:             base(core + "Term"),
		AttributeElement: base(core + "AttributeElement"),
		SortKeySpec:      base(core + "SortKeySpec"),
		TermInfo:         base(core + "TermInfo"),
		FacetTerm:        base("UserInfoFormat-facet-1.FacetTerm"),
		DefaultDiag:      base(core + "DefaultDiagFormat"),
		Diag1:            base("DiagnosticFormatDiag1.DiagnosticFormat").Element.Base,
		DateTime:         DateTimeType().Base,
		IntUnit:          base(core + "IntUnit"),
		Unit:             base(core + "Unit"),
		TaggedElement:    base("RecordSyntax-generic.TaggedElement"),
		Triple:           base("RecordSyntax-generic.Variant").Field("triples").Type.Element.Base,
		OPACRecord:       base("RecordSyntax-opac.OPACRecord"),
		Holdings:         base("RecordSyntax-opac.HoldingsAndCircData"),
		Fragment:         base(core + "FragmentSyntax"),
		CharsetProposal:  base(negotiation + "OriginProposal"),
		CharsetResponse:  base(negotiation + "TargetResponse"),
		OCLC:             base("UserInfoFormat-oclcUserInformation.OCLC-UserInformation"),
	}
	knownTypes.Store(types)
	return types
}

// DateTimeType returns the type of a date.
func DateTimeType() *schema.Type { return schema.MustType("UserInfoFormat-dateTime.DateTime") }

// IsFragment reports whether a node is a piece of a record.
func IsFragment(n tree.Node) bool {
	return n.Entry().StepCount > 0 && n.ChoiceOf(Known().Fragment) != ""
}

// HasFragments reports whether any node of a tree is one.
func HasFragments(t *tree.Tree) bool {
	fragment := Known().Fragment
	for _, step := range t.Steps {
		if step.Owner == fragment {
			return true
		}
	}
	return false
}

// IsTerm reports whether a node is a Term of any form.
func IsTerm(n tree.Node) bool { return n.Entry().StepCount > 0 && n.ChoiceOf(Known().Term) != "" }
