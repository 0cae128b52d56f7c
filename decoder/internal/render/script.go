package render

import (
	"cmp"
	"io"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/source"
)

// scriptFormat writes the client's side of one protocol as a script for another program.
type scriptFormat struct {
	bareFormat
	protocol protocol.Protocol
	series   *Series // It holds the script. A lone input has one of its own.
	// firstStream is the script's number for this input's first connection.
	firstStream int
}

// scriptFormats returns a row for each protocol that can be replayed.
func scriptFormats(protocols *protocol.Set) (rows []formatRow) {
	for _, p := range protocols.Known {
		replayer, ok := p.(protocol.Replayer)
		if !ok {
			continue
		}
		start := func(printer *Printer) format {
			series := cmp.Or(printer.Series, &Series{Inputs: 1})
			if series.script == nil {
				series.script = replayer.NewScript()
			}
			return &scriptFormat{
				bareFormat: bareFormat{printer}, protocol: p, series: series, firstStream: series.streams,
			}
		}
		rows = append(rows, formatRow{replayer.ScriptFormat(), start, programs})
	}
	return rows
}

func (s *scriptFormat) Stream(stream capture.Stream) {
	s.series.script.Stream(stream.Server)
	s.series.streams++
}

// streamOf returns the script's number for a message's connection.
func (s *scriptFormat) streamOf(m *pipeline.Message) int {
	if m.Stream != finding.None {
		return s.firstStream + m.Stream
	}
	if !s.series.hasSeveral() {
		return finding.None
	}
	// Messages without a connection are given one, to keep them apart from those of other inputs.
	if s.series.streams == s.firstStream {
		s.Stream(capture.Stream{})
	}
	return s.firstStream
}

func (s *scriptFormat) Message(m *pipeline.Message, b *pipeline.Builder, findings []finding.Finding) {
	if m.Protocol == s.protocol {
		message := b.ForProtocol(m)
		message.Stream = s.streamOf(m)
		s.b = s.series.script.Message(s.b, &message)
		s.flushIfFull()
	}
	s.findings(findings)
}

func (s *scriptFormat) end(*source.Info, pipeline.Tally) {
	if !s.series.isLast() {
		return
	}
	var replayed bool
	s.b, replayed = s.series.script.End(s.b)
	if !replayed && s.Findings != nil {
		_, _ = io.WriteString(s.Findings, "The input holds no "+s.protocol.Title()+" request to replay.\n")
	}
}
