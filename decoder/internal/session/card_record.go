package session

import (
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// record writes a MARC record, with a row for each field.
func (c *card) record(n tree.Node) {
	record := c.view.Record(n)
	c.Raw(`{"kind":"marc"`).Text("flavour", record.Flavour()).Text("charset", record.Charset())
	c.Text("title", record.Title())
	c.Key("fields").Raw("[")
	rows := 0
	for field := n.First(); field.Exists() && rows < meaning.MaxCardRows; field = field.Next() {
		if field.Entry().Role == tree.Part && !field.IsStructural() && field.Name() != "directory" {
			c.field(field)
			rows++
		}
	}
	c.Raw("]}")
}

func (c *card) field(n tree.Node) {
	parts := c.view.Tree.Parts
	field := &parts[n.Entry().Index]
	c.Next().Raw("{").Int("node", c.view.id(n)).Key("tag").String(field.Name).Text("label", field.Label)
	if field.Value != "" {
		c.Text("value", field.Value).Raw("}")
		return
	}
	var indicators, meanings []string
	c.Key("subfields").Raw("[")
	for child := n.First(); child.Exists(); child = child.Next() {
		part := &parts[child.Entry().Index]
		switch {
		case part.Structural:
			continue
		case marc.IsIndicator(part.Name):
			indicators = append(indicators, part.Value)
			meanings = append(meanings, english.Labelled(part.Label+": ", part.Meaning))
		default:
			c.Next().Raw("{").Int("node", c.view.id(child))
			c.Key("code").String(part.Name).Key("value").String(part.Value).Raw("}")
		}
	}
	c.Raw("]").Key("indicators").Strings(indicators).Key("indicatorMeanings").Strings(meanings).Raw("}")
}
