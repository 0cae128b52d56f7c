package sru

import (
	"bytes"
	"strings"

	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// addRecordData adds a record, packed as XML or as a string, or the diagnostic that stands in for one.
func (b *builder) addRecordData(g *group, name *fieldName, e element, depth int) {
	n := b.addText(g, name, meaning.RecordInDocument, e)
	start, stop := n.Range()
	content := between(int(start), int(stop))
	if first := firstTag(b.tree.Data, content); first == "diagnostic" || first == "diagnostics" {
		b.readSurrogate(g, n, content, depth)
		return
	}
	isString := !hasTag(b.tree.Data, e.inner)
	if n.Entry().Joined != 0 && n.Entry().End <= b.tree.Size {
		b.tree.MakeRoom(n.ID) // The fields of a MARC record will lie in the decoded bytes.
	}
	if isString && e.closed && bytes.HasPrefix(n.Bytes(), []byte("<")) {
		b.checkXML(content, "the record that is packed as a string", markup.Options{AnyEncoding: true})
	}
	b.splitCollection(g, n, content)
}

// splitCollection makes a list of a node that holds several MARC records, such as a title with its holdings.
func (b *builder) splitCollection(parent *group, n tree.Node, content span) {
	const tagsOfOneLeader = 2
	if bytes.Count(n.Bytes(), []byte("leader>")) <= tagsOfOneLeader {
		return
	}
	g := b.reopen(parent, n, listType, content)
	for rest := content; b.hasRoom(rest.Start); {
		advance, record, _ := marc.SplitXML(b.bytes(rest), true)
		if record == nil || len(record) > advance {
			break
		}
		rest.Start += advance
		b.add(&g, nil, meaning.RecordInDocument, between(rest.Start-len(record), rest.Start))
	}
	b.fill(&g, int(n.Entry().End))
}

// reopen turns a leaf into a group, whose children will lie in its contents.
func (b *builder) reopen(parent *group, n tree.Node, t *schema.Type, content span) group {
	e := n.Entry()
	e.Type, e.Declared, e.Joined = t, t, 0
	e.Flags |= tree.Constructed
	g := b.newGroup(n.ID, parent.level+1, int(e.Offset))
	switch {
	case e.First != 0: // A child stands for its bytes already.
		g.at = int(e.End)
	case content.Start != g.at:
		b.fill(&g, int(e.End))
	}
	return g
}

// readSurrogate turns the node of a record into the diagnostic that it holds.
func (b *builder) readSurrogate(parent *group, n tree.Node, content span, depth int) {
	declared := b.charset
	if n.Entry().Joined != 0 { // It is UTF-8 by now.
		b.charset = nil
	}
	g := b.reopen(parent, n, diagnosticType, content)
	for range 2 { // Into <diagnostics>, and into <diagnostic>.
		data := b.tree.Data[:content.End]
		if strings.HasPrefix(firstTag(data, content), "diagnostic") {
			content = readElement(data, markup.NextTag(data, content.Start)).inner
		}
	}
	b.addChildren(&g, content, depth)
	b.fill(&g, int(n.Entry().End))
	b.charset = declared
}
