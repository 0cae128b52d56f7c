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
	changes      [marc.ChangeKinds]change
	leftOut      change
}

// A change is one kind of departure from the input. It is told once, by the first record that needed it.
type change struct {
	text    string
	message int
	path    string
	records int
}

func (c *change) count(text string, m *pipeline.Message, n tree.Node) {
	if c.records == 0 {
		c.text, c.message, c.path = text, m.Index, n.Path()
	}
	c.records++
}

func startMARCXML(p *Printer) format {
	if p.Series.isFirst() {
		p.put(marc.XMLHeader)
	}
	return &exportFormat{bareFormat: bareFormat{p}, appendRecord: (*marc.Record).AppendXML, footer: marc.XMLFooter}
}

func startMARCJSON(p *Printer) format {
	return &exportFormat{bareFormat: bareFormat{p}, appendRecord: (*marc.Record).AppendJSONLine}
}

func startISO2709(p *Printer) format {
	return &exportFormat{bareFormat: bareFormat{p}, appendRecord: (*marc.Record).AppendISO2709}
}

func (x *exportFormat) Message(m *pipeline.Message, b *pipeline.Builder, findings []finding.Finding) {
	for id := range b.Tree.Entries {
		n := tree.Node{Tree: &b.Tree, ID: tree.ID(id)}
		if !b.IsRecord(n) {
			continue
		}
		record := b.Record(n)
		if !record.IsExportable() {
			x.leftOut.count("Not one field of the record could be read, so it was left out.", m, n)
			continue
		}
		x.b = x.appendRecord(record, x.b)
		for kind, text := range record.Changes() {
			x.changes[kind].count(text, m, n)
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
	for _, c := range append(x.changes[:], x.leftOut) {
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
