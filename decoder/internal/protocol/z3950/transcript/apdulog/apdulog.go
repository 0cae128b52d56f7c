// Package apdulog reads the APDU log that YAZ's clients and servers write: each PDU as indented lines, one for a field.
//
//	reader.go    gathers the lines of one PDU
//	entry.go     reads a line, and strings.go a string that runs over several
//	values.go    makes values of them, by the schema and the names in names.go
//	piece.go     finds what it can in lines whose heading was cut off
//	sessions.go  tells the connections apart
package apdulog

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// Form returns the APDU log as a form of decoded text.
func Form() reconstruct.Form {
	return reconstruct.Form{
		Kind:     "yaz-apdu-log",
		Title:    "a YAZ APDU log",
		Note:     finding.InputAPDULog,
		Score:    score,
		Verbatim: true,
		Open:     func(out reconstruct.Output) reconstruct.Reader { return newReader(out) },
	}
}

// score reads the lines on trial. A log of two PDUs or more tells more
// than a transcript or a request log around it, so it claims their lines too.
func score(lines []string, _ bool) int {
	var found trial
	r := newReader(&found)
	understood := 0
	for i, line := range lines {
		if r.Line(line, i+1) && strings.TrimSpace(line) != "" {
			understood++
		}
		if found.pdus >= 2 {
			return len(lines) + 1
		}
	}
	r.End()
	switch {
	case found.pdus >= 2:
		return len(lines) + 1
	case found.pdus+found.values > 0:
		return understood
	}
	return 0
}

// A trial counts what a reader finds.
type trial struct {
	reconstruct.Output // No other method is called.
	pdus, values       int
}

func (t *trial) Message(m reconstruct.Message) {
	switch {
	case m.Stream == finding.None:
		t.values++
	case len(m.Value.Items[0].Items) > 0: // A heading alone may be a line of some program.
		t.pdus++
	}
}

func (t *trial) Record([]byte, int, ...encode.LineMark) { t.values++ }
func (t *trial) Connect(string, string, bool) int       { return 0 }
func (t *trial) Conceal(int, int, string)               {}
func (t *trial) Lost(int)                               {}
func (t *trial) Disconnect(int, wire.Side)              {}
func (t *trial) Finding(finding.Finding)                {}
func (t *trial) Limits() limit.Limits                   { return limit.Limits{}.OrDefaults() }
