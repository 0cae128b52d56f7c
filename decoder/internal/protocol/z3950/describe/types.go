// Package describe says what Z39.50's values mean: queries, diagnostics, dates and quantities,
// the line that sums up each PDU, and the cards of the page.
package describe

import (
	"sync/atomic"

	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Types holds the structures of the PDUs' module that have a meaning of their own. For the others, see [Extension].
type Types struct {
	Query, RPN, Operator, Term, AttributeElement *schema.Base
	SortKeySpec, TermInfo, DefaultDiag           *schema.Base
	IntUnit, Unit, SearchRequest, Fragment       *schema.Base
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
	const core = "Z39-50-APDU-1995."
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
		DefaultDiag:      base(core + "DefaultDiagFormat"),
		IntUnit:          base(core + "IntUnit"),
		Unit:             base(core + "Unit"),
		Fragment:         base(core + "FragmentSyntax"),
	}
	knownTypes.Store(types)
	return types
}

// DateTimeType returns the type of a date.
func DateTimeType() *schema.Type { return schema.MustType(dateTimeType.origin) }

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
