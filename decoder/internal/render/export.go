package render

import (
	"io"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// exportFormat writes every MARC record of the input.
type exportFormat struct {
	bareFormat
	appendRecord func(*marc.Record, []byte) []byte
	footer       string
	changes      *[leftOut + 1]change
}

// leftOut follows the kinds of change that package marc makes.
const leftOut = marc.ChangeKinds

// A change is one kind of departure from the input. It is told once, by the first record that needed it.
type change struct {
	text    string
	message int
	path    string
	records int
}

func (x *exportFormat) count(c *change, text string, m *pipeline.Message, n tree.Node) {
	first := change{text: text, message: m.Index, path: n.Path()}
	x.inOrder(func() {
		if c.records == 0 {
			*c = first
		}
		c.records++
	})
}

func newExport(p *Printer, appendRecord func(*marc.Record, []byte) []byte, footer string) format {
	return &exportFormat{bareFormat{p}, appendRecord, footer, new([leftOut + 1]change)}
}

func (x *exportFormat) fork(part *Printer) format {
	forked := *x
	forked.Printer = part
	return &forked
}

func startMARCXML(p *Printer) format {
	if p.Series.isFirst() {
		p.put(marc.XMLHeader)
	}
	return newExport(p, (*marc.Record).AppendXML, marc.XMLFooter)
}

func startMARCJSON(p *Printer) format {
	return newExport(p, (*marc.Record).AppendJSONLine, "")
}

func startISO2709(p *Printer) format {
	return newExport(p, (*marc.Record).AppendISO2709, "")
}

func (x *exportFormat) Message(m *pipeline.Message, b *pipeline.Builder, findings []finding.Finding) {
	for id := range b.Tree.Entries {
		n := tree.Node{Tree: &b.Tree, ID: tree.ID(id)}
		if !b.IsRecord(n) {
			continue
		}
		record := b.Record(n)
		if !record.IsExportable() {
			x.count(&x.changes[leftOut], "Not one field of the record could be read, so it was left out.", m, n)
			continue
		}
		x.b = x.appendRecord(record, x.b)
		for kind, text := range record.Changes() {
			x.count(&x.changes[kind], text, m, n)
		}
		x.Records++
		x.flushIfFull()
	}
	x.findings(findings)
}

func (x *exportFormat) end(*source.Info, pipeline.Tally) {
	if x.Series.isLast() {
		x.put(x.footer)
	}
	for _, c := range x.changes {
		x.tell(c)
	}
	if x.Records == 0 && x.Findings != nil {
		_, _ = io.WriteString(x.Findings, "The input holds no MARC record to export.\n")
	}
}

func (x *exportFormat) tell(c change) {
	if c.records == 0 {
		return
	}
	f := finding.MARCExport.New("%s", c.text)
	if c.records > 1 {
		f.Text += " The like was done to " + english.Count(c.records-1, "more record") + "."
	}
	f.Message, f.Path = c.message, c.path
	x.Warnings++
	x.Finding(f)
}
