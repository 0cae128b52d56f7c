package session

import (
	"fmt"
	"slices"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/render"
)

// Record returns the record at a node as a file in "iso2709", "marcxml" or "text", and what that changes in it.
func (s *Session) Record(index, id int, format string, redact bool) (file, conversion []byte, err error) {
	v, err := s.view(index, redact)
	if err != nil {
		return nil, nil, err
	}
	n, err := v.node(id)
	if err != nil {
		return nil, nil, err
	}
	if !v.IsRecord(n) || !v.Record(n).IsExportable() {
		return nil, nil, fmt.Errorf("%s is no MARC record that has a field to save", n.Path())
	}
	record := v.Record(n)
	switch format {
	case "iso2709":
		file = record.AppendISO2709(nil)
	case "marcxml":
		file = append(record.AppendXML([]byte(marc.XMLHeader)), marc.XMLFooter...)
	case "text":
		file = record.AppendLines(nil)
	default:
		return nil, nil, fmt.Errorf("a record is saved as iso2709, marcxml or text, not as %q", format)
	}
	var c converter
	c.count(record)
	return file, c.json(), nil
}

// Conversion says what [Session.Write] changes in the records. Only the formats that export them change any.
func (s *Session) Conversion(format string) []byte {
	var c converter
	switch format {
	case "iso2709":
		c.export = (*marc.Record).AppendISO2709
	case "marcxml":
		c.export = (*marc.Record).AppendXML
	case "marcjson":
		c.export = (*marc.Record).AppendJSONLine
	}
	if c.export != nil {
		s.replay(&c, s.config.Redact)
	}
	return c.json()
}

// A converter is a pipeline.Sink that exports records only to count what that changes.
type converter struct {
	export  func(*marc.Record, []byte) []byte
	scratch []byte

	conversions []change
	repairs     [marc.ChangeKinds]change
	leftOut     int
}

// A change is worded by the first record that needed it.
type change struct {
	text    string
	records int
}

func (*converter) Finding(finding.Finding) {}
func (*converter) Stream(capture.Stream)   {}

func (c *converter) Message(_ *pipeline.Message, b *pipeline.Builder, _ []finding.Finding) {
	for n := range b.Tree.Nodes() {
		if !b.IsRecord(n) {
			continue
		}
		record := b.Record(n)
		if !record.IsExportable() {
			c.leftOut++
			continue
		}
		c.scratch = c.export(record, c.scratch[:0])
		c.count(record)
	}
}

// count takes a record that has just been exported.
func (c *converter) count(record *marc.Record) {
	for _, text := range [...]string{record.Misfit(), record.Conversion()} {
		if text == "" {
			continue
		}
		at := slices.IndexFunc(c.conversions, func(known change) bool { return known.text == text })
		if at < 0 {
			at = len(c.conversions)
			c.conversions = append(c.conversions, change{text: text})
		}
		c.conversions[at].records++
	}
	for kind, text := range record.Changes() {
		if c.repairs[kind].records == 0 {
			c.repairs[kind].text = text
		}
		c.repairs[kind].records++
	}
}

func (c *converter) json() []byte {
	var changes []string
	suffix := ""
	for _, conversion := range c.conversions {
		changes = append(changes, recordsAre(conversion.records, conversion.text))
		suffix = "-utf8"
	}
	for _, repair := range c.repairs {
		if repair.records > 1 {
			repair.text += " The like was done to " + english.Count(repair.records-1, "more record") + "."
		}
		if repair.records > 0 {
			changes = append(changes, repair.text)
		}
	}
	if c.leftOut > 0 {
		changes = append(changes, recordsAre(c.leftOut, "left out, since not one field could be read"))
	}
	if len(changes) > len(c.conversions) {
		suffix += "-repaired"
	}
	var j render.JSON
	return j.Raw("{").Key("changes").Strings(changes).Key("suffix").String(suffix).Raw("}").B
}

func recordsAre(count int, what string) string {
	return english.CountAs(count, "record is ", "records are ") + what + "."
}
