package apdulog

import (
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/internal/testkit"
)

// An inspector holds what a reader passes on to the promises of its boundary.
type inspector struct {
	trial
	t                 *testing.T
	limits            limit.Limits
	lines, lastLine   int
	streams, open     int
	partial, exceeded int
}

func (o *inspector) Limits() limit.Limits { return o.limits.OrDefaults() }

func (o *inspector) Connect(string, string, bool) int {
	o.streams++
	o.open++
	return o.streams - 1
}

func (o *inspector) Disconnect(int, wire.Side) { o.open-- }

func (o *inspector) Finding(f finding.Finding) {
	if f.Line < 1 || f.Line > o.lines {
		o.t.Errorf("a finding on line %d of %d", f.Line, o.lines)
	}
	if f.Code == finding.Limit.Code {
		o.exceeded++
	}
}

func (o *inspector) Message(m reconstruct.Message) {
	// Unless it is partial, the encoder demands every required field.
	if _, _, err := (encode.Encoder{}).Reconstruct(m.Type, &m.Value, m.Partial); err != nil {
		o.t.Errorf("line %d: %v", m.Line, err)
	}
	if m.Line < o.lastLine || m.Line > o.lines {
		o.t.Errorf("a message on line %d of %d, after one on line %d", m.Line, o.lines, o.lastLine)
	}
	if m.Stream != finding.None && (m.Stream != o.streams-1 || o.open != 1) {
		o.t.Errorf("a message on connection %d of %d, with %d open", m.Stream, o.streams, o.open)
	}
	if m.Partial {
		o.partial++
	}
	o.lastLine = m.Line
	o.pdus++
}

func inspect(t *testing.T, text string, limits limit.Limits) *inspector {
	lines := strings.Split(text, "\n")
	out := &inspector{t: t, lines: len(lines), limits: limits}
	r := newReader(out)
	for i, line := range lines {
		r.Line(line, i+1)
	}
	r.End()
	return out
}

func FuzzAPDULog(f *testing.F) {
	for _, name := range testkit.Fixtures(f, "conversations/*.apdu.log") {
		for pdu := range strings.SplitAfterSeq(string(testkit.Fixture(f, name)), "\n}\n") {
			f.Add(pdu[:min(len(pdu), 1500)])
			f.Add(pdu[len(pdu)-min(len(pdu)/2, 1000):])
		}
	}
	f.Fuzz(func(t *testing.T, text string) { inspect(t, text, limit.Limits{}) })
}

func TestLimits(t *testing.T) {
	const next = "close {\n  closeReason 0\n}\n"
	for name, c := range map[string]struct {
		body   string
		limits limit.Limits
	}{
		"nodes":   {"databaseNames {\n" + strings.Repeat("'a'\n", 30) + "}\n", limit.Limits{Nodes: 100}},
		"depth":   {strings.Repeat("{\n", 30) + strings.Repeat("}\n", 30), limit.Limits{Depth: 20}},
		"message": {"referenceId OCTETSTRING(len=60) " + strings.Repeat("ab\n", 21), limit.Limits{Message: 40}},
	} {
		text := "scanRequest {\n" + c.body + "}\n" + next
		if out := inspect(t, text, c.limits); out.exceeded != 1 || out.pdus != 2 || out.partial != 1 {
			t.Errorf("%s: %d findings on limits, %d PDUs, %d partial", name, out.exceeded, out.pdus, out.partial)
		}
		if out := inspect(t, text, limit.Limits{}); out.exceeded != 0 {
			t.Errorf("%s: the default limits are exceeded", name)
		}
	}
}

func (o *inspector) Conceal(int, int, string) {}
