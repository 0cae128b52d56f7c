package meaning

import (
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A Card is a value as people think of it, for the page to draw. It is one of the types of this file.
type Card interface{ isCard() }

func (QueryCard) isCard()       {}
func (DateCard) isCard()        {}
func (DiagnosticCard) isCard()  {}
func (FactsCard) isCard()       {}
func (TableCard) isCard()       {}
func (NegotiationCard) isCard() {}

// A QueryCard is a query in words, and as a tree if it has one.
type QueryCard struct {
	Meaning
	Tree *Operation
}

// An Operation is an operator over its operands, or a term.
type Operation struct {
	Node     tree.Node
	Text     string // The operator or the operand in words.
	PQF, CQL string // Of an operand.
	Operands []Operation
}

// A DateCard is a date or a time.
type DateCard struct{ Meaning }

// A DiagnosticCard is a peer's complaint.
type DiagnosticCard struct {
	Set, Text, Addinfo, Advice string
	Number                     int64
	Numbered                   bool
}

// A FactsCard is what people look for in one value, such as a certificate.
type FactsCard struct {
	Title, Headline string
	Rows            []Fact
}

// A Fact is a row of a [FactsCard], with the node that it was read from.
type Fact struct {
	Node         tree.Node
	Label, Value string
}

// A TableCard is a list, with a row for each item.
type TableCard struct {
	Title   string
	Columns []string
	Rows    []TableRow
}

// A TableRow is a node, and a cell for each column.
type TableRow struct {
	Node  tree.Node
	Cells []string
}

// A NegotiationCard is one side of an opening exchange. The page sets it beside the card of the other side,
// which has the same terms and options in the same order.
type NegotiationCard struct {
	IsResponse bool
	Terms      []Term
	Options    []Option
}

// A Term is one thing that a side states. Its value is empty if the side is silent on it.
type Term struct{ Label, Value string }

// An Option is something that a side may ask for or grant.
type Option struct {
	Name string
	Set  bool
}

// MaxCardRows is where cards stop; the tree has the rest.
const MaxCardRows = 2000

// Cell returns a node's display, short enough for a card.
func (r *Reader) Cell(n tree.Node) string {
	if !n.Exists() {
		return ""
	}
	const maxLength = 500
	return quote.Shorten(r.AppendDisplay(nil, n).Text, maxLength)
}
