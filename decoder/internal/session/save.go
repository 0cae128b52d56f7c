package session

import (
	"fmt"
	"io"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/render"
)

// replay sends the messages that have been read through the pipeline again, into sink.
func (s *Session) replay(sink pipeline.Sink, redact bool) *pipeline.Run {
	config := s.config
	config.Redact = redact
	run := pipeline.NewReplay(s.index.Log, &config, sink)
	run.Finish()
	return run
}

// Write writes what has been read in an output format.
func (s *Session) Write(w io.Writer, format string, redact bool) error {
	printer := render.New(format, s.config.Protocols, w, render.Options{})
	if printer == nil {
		return fmt.Errorf("unknown format %q", format)
	}
	run := s.replay(printer, redact)
	return printer.Close(run.Info(), run.Tally, run.Verdict(s.done))
}

// Save writes a file that holds the same messages, and returns the extension that suits it.
func (s *Session) Save(w io.Writer, redact bool) (extension string) {
	if s.index.Log.Len() > 0 && s.index.Log.Message(0).Text != nil {
		s.saveReconstructed(w, redact)
		return "jsonl"
	}
	if s.index.Log.Streams.Len() > 0 {
		s.saveCapture(w, redact)
		return "pcap"
	}
	saver := &saver{w: w}
	kind := s.index.Info().Kind
	switch {
	case kind == "marcxml":
		_, _ = io.WriteString(w, marc.XMLHeader)
		defer func() { _, _ = io.WriteString(w, marc.XMLFooter) }()
		extension = "xml"
	case kind == "iso2709":
		extension = "mrc"
	case s.index.Info().IsSplit:
		saver.separator = "\n\n"
		extension = "txt"
	default:
		extension = "ber"
	}
	s.replay(saver, redact)
	if saver.isText {
		return "txt"
	}
	return extension
}

// A saver writes messages as they are.
type saver struct {
	w         io.Writer
	separator string // Follows each message.
	isText    bool   // One was of a protocol that is text.
}

func (*saver) Finding(finding.Finding) {}
func (*saver) Stream(capture.Stream)   {}

func (s *saver) Message(m *pipeline.Message, b *pipeline.Builder, _ []finding.Finding) {
	_, isText := m.Protocol.(protocol.TextSplitter)
	s.isText = s.isText || isText
	_, _ = s.w.Write(b.Tree.Message())
	_, _ = io.WriteString(s.w, s.separator)
}
