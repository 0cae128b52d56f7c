package textform

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// A collector builds one record after another, and reports the faults that ISO 2709 cannot carry to the checks.
type collector struct {
	Builder
	out    reconstruct.Output
	start  int // The line on which the record starts, or 0 between records.
	faults int // Of this record.
}

// at says which line the text to come is on.
func (c *collector) at(line int) {
	c.At(line, line)
	if c.start == 0 {
		c.start = line
	}
}

// fault reports the first few of each record.
func (c *collector) fault(f finding.Finding) {
	const maxFaults = 10
	c.faults++
	if c.faults <= maxFaults {
		c.out.Finding(f.AtLine(c.line, 0))
	}
}

// takeLeader is for the forms that keep a leader's blanks.
func (c *collector) takeLeader(text string) {
	if !c.setLeader(text) && strings.TrimSpace(text) != "" {
		f := finding.MARCLeader.New("the leader has %s instead of 24", english.Count(len(text), "character"))
		c.fault(f.Advise("Give the record a leader of 24 characters, with its blanks. If it was pasted " +
			"from a web page, blanks may have been lost there.").As(finding.Warning))
	}
}

// takeTag reports whether a field with that tag can be added.
func (c *collector) takeTag(tag string) bool {
	if len(tag) != tagSize || strings.ContainsAny(tag, "\x1d\x1e") {
		c.fault(finding.MARCField.New("a field is left out, since its tag is not three letters or digits"))
		return false
	}
	return true
}

// takeDataField starts a field of JSON or XML, in which a blank indicator may be empty or absent.
func (c *collector) takeDataField(tag string, indicator func(number string) string) {
	var indicators []byte
	for n := range c.indicatorCount() {
		text := indicator("123456789"[n : n+1])
		if len(text) > 1 {
			c.fault(finding.MARCField.New("an indicator of field %q is not one letter, digit or blank", tag))
			text = unknownIndicators
		}
		indicators = append(indicators, (text + " ")[0])
	}
	c.addField(tag, string(indicators))
}

// takeSubfield adds a subfield of JSON or XML, whose code may be of any length.
func (c *collector) takeSubfield(code, text string) {
	isStated := c.leader != "" && len(code) == int(counts(c.leader)[1]-'1')
	if len([]rune(code)) != 1 && !isStated {
		c.fault(finding.MARCField.New("a subfield's code is not one character, and is shown as ?"))
		code = "?"
	}
	c.addSubfield(code, text)
}

// flush hands on the record, if there is one.
func (c *collector) flush() {
	if c.full {
		f := finding.Limit.New("the record is longer than the limit of %d bytes; the rest of it is not read", MaxSize)
		c.out.Finding(f.Advise("Convert it to MARCXML, whose limits can be raised.").AtLine(c.start, 0))
	}
	if !c.IsEmpty() {
		data := c.Bytes()
		c.out.Record(data, c.start, c.Marks(len(data))...)
	}
	c.Reset()
	c.start, c.faults = 0, 0
}
