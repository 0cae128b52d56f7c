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
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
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
	saver := &saver{w: w}
	kind := s.index.Info().Kind
	switch {
	case s.index.Log.Streams.Len() > 0:
		saver.pcap = capture.NewWriter(w, s.config.Protocols.Wire)
		extension = "pcap"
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

// A saver writes messages as they are, or as packets.
type saver struct {
	w         io.Writer
	separator string // Follows each message that is written as it is.
	isText    bool   // Such a message was of a protocol that is text.
	pcap      *capture.Writer
	streams   []capture.Stream
	calls     []*capture.Call // By stream; nil before its first message.
}

func (*saver) Finding(finding.Finding) {}

func (s *saver) Stream(stream capture.Stream) {
	s.streams = append(s.streams, stream)
	s.calls = append(s.calls, nil)
}

func (s *saver) Message(m *pipeline.Message, b *pipeline.Builder, _ []finding.Finding) {
	if s.pcap == nil {
		_, isText := m.Protocol.(protocol.TextSplitter)
		s.isText = s.isText || isText
		_, _ = s.w.Write(b.Tree.Message())
		_, _ = io.WriteString(s.w, s.separator)
		return
	}
	stream := s.streams[m.Stream]
	started := s.calls[m.Stream] != nil
	if !started && stream.FromStart {
		s.calls[m.Stream] = s.pcap.Connect(stream.Client, stream.Server, m.Time)
	} else if !started {
		s.calls[m.Stream] = s.pcap.Join(stream.Client, stream.Server)
	}
	side := wire.Client
	if m.From == wire.Server {
		side = wire.Server
	}
	call := s.calls[m.Stream]
	// A gap before a fragment and after a truncated message makes the file read as the input did.
	if m.Form == source.Fragment && (started || stream.FromStart) {
		call.Lose(side, m.Time)
	}
	call.Send(side, m.Time, b.Tree.Message())
	if b.Tree.Root().Has(tree.Cut) {
		call.Lose(side, m.Time)
	}
}
