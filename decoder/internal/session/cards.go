package session

import (
	"bytes"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/render"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// A card writes a value as people think of it.
type card struct {
	*render.JSON
	view    *view
	session *Session
}

// cardOf returns the function that writes a node's card, or nil.
func (v *view) cardOf(n tree.Node) func(*card, tree.Node) {
	switch sense := v.Sense(n); {
	case v.IsRecord(n):
		return (*card).record
	case n.Base() == nil:
		return nil
	case sense.Card != nil && sense.Meaning == nil:
		return (*card).value
	case sense.Card != nil:
		return v.ifMeaningful(n, (*card).value)
	case meaning.IsTime(n):
		return v.ifMeaningful(n, (*card).time)
	case n.Kind().IsList() && v.Sense(firstItem(n)).ListCard != nil:
		return (*card).list
	case v.isLongText(n):
		return (*card).text
	}
	return nil
}

// firstItem passes over what only serves the encoding.
func firstItem(list tree.Node) tree.Node {
	item := list.First()
	for item.IsStructural() {
		item = item.Next()
	}
	return item
}

func (v *view) ifMeaningful(n tree.Node, write func(*card, tree.Node)) func(*card, tree.Node) {
	if _, has := v.Brief(n); has {
		return write
	}
	return nil
}

// isLongText reports whether a string does not fit a row of the tree.
func (v *view) isLongText(n tree.Node) bool {
	const maxInRow = 120
	if !n.Kind().IsString() {
		return false
	}
	isLong := len(n.Bytes()) > maxInRow || bytes.IndexByte(n.Bytes(), '\n') >= 0
	return isLong && v.AppendDisplay(nil, n).IsText
}

func (c *card) value(n tree.Node) { c.write(c.view.Sense(n).Card(&c.view.Reader, n)) }

func (c *card) list(n tree.Node) { c.write(c.view.Sense(firstItem(n)).ListCard(&c.view.Reader, n)) }

func (c *card) time(n tree.Node) {
	m, _ := c.view.Brief(n)
	if !isInBuiltinType(n) {
		m.TEI = "" // Only those who catalogue have a use for it.
	}
	c.Meaning(&m)
}

// isInBuiltinType reports whether the structure around a node is one of Z39.50's.
func isInBuiltinType(n tree.Node) bool {
	base := n.Parent().Base()
	if steps := n.Steps(); len(steps) > 0 {
		base = steps[0].Owner
	}
	return base != nil && schema.IsBuiltin(base.Origin)
}

func (c *card) text(n tree.Node) {
	title := n.Name()
	if syntax := n.Parent().Syntax(); syntax.Title != "" {
		title = syntax.Title
	}
	text := quote.Shorten(c.view.Text(n), maxBytesInDetails)
	c.Raw(`{"kind":"text"`).Text("title", title).Key("text").String(text).Raw("}")
}

// write writes a card that a protocol has filled in.
func (c *card) write(filled meaning.Card) {
	switch filled := filled.(type) {
	case meaning.QueryCard:
		c.query(filled)
	case meaning.DateCard:
		c.Meaning(&filled.Meaning)
	case meaning.DiagnosticCard:
		c.diagnostic(filled)
	case meaning.FactsCard:
		c.facts(filled)
	case meaning.TableCard:
		c.table(filled)
	case meaning.NegotiationCard:
		c.negotiation(filled)
	}
}

func (c *card) query(q meaning.QueryCard) {
	c.Raw(`{"kind":"query"`).Text("language", q.Language).Text("pqf", q.PQF).Text("cql", q.CQL)
	c.Key("text").String(q.Text)
	if q.Tree != nil {
		c.Key("tree")
		c.operation(*q.Tree)
	}
	c.Raw("}")
}

func (c *card) operation(op meaning.Operation) {
	stack.Relieve()
	c.Raw("{").Int("node", c.view.id(op.Node)).Key("text").String(op.Text).Text("pqf", op.PQF).Text("cql", op.CQL)
	if len(op.Operands) > 0 {
		c.Key("operands").Raw("[")
		for _, operand := range op.Operands {
			c.Next()
			c.operation(operand)
		}
		c.Raw("]")
	}
	c.Raw("}")
}

func (c *card) diagnostic(d meaning.DiagnosticCard) {
	c.Raw(`{"kind":"diagnostic"`)
	if d.Numbered {
		c.Key("condition").Number(d.Number)
	}
	c.Text("set", d.Set).Text("text", d.Text).Text("addinfo", d.Addinfo).Key("advice").String(d.Advice).Raw("}")
}

func (c *card) facts(f meaning.FactsCard) {
	c.Raw(`{"kind":"facts"`).Text("title", f.Title).Text("headline", f.Headline).Key("rows").Raw("[")
	for _, row := range f.Rows {
		c.Next().Raw("{").Int("node", c.view.id(row.Node)).Text("label", row.Label).Text("value", row.Value).Raw("}")
	}
	c.Raw("]}")
}

// table leaves out the columns that are empty throughout.
func (c *card) table(t meaning.TableCard) {
	rows := t.Rows[:min(len(t.Rows), meaning.MaxCardRows)]
	used := make([]bool, len(t.Columns))
	for _, row := range rows {
		for i, cell := range row.Cells {
			used[i] = used[i] || cell != ""
		}
	}
	c.Raw(`{"kind":"table"`).Text("title", t.Title).Key("columns").Strings(keepUsed(t.Columns, used))
	c.Key("rows").Raw("[")
	for _, row := range rows {
		c.Next().Raw("{").Int("node", c.view.id(row.Node)).Key("cells").Strings(keepUsed(row.Cells, used)).Raw("}")
	}
	c.Raw("]}")
}

func keepUsed(cells []string, used []bool) (kept []string) {
	for i, cell := range cells {
		if used[i] {
			kept = append(kept, cell)
		}
	}
	return kept
}
