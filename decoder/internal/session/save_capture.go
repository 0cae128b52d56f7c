package session

import (
	"cmp"
	"io"
	"time"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// saveCapture writes the messages as packets, with the gaps between them and the ends of their connections.
func (s *Session) saveCapture(w io.Writer, redact bool) {
	config := s.config
	config.Redact = redact
	saver := &captureSaver{pcap: capture.NewWriter(w, config.Protocols.Wire)}
	saver.replay = pipeline.NewReceiver(&config, (*packetSink)(saver))
	for step := s.index.Log.Player(saver); step(); {
	}
}

// A captureSaver is a source.Sink. Messages pass through the pipeline first, which overwrites their secrets.
type captureSaver struct {
	replay      source.Sink
	pcap        *capture.Writer
	connections []savedConnection
}

type savedConnection struct {
	capture.Stream
	call     *capture.Call     // Nil before its first packet.
	losses   []finding.Finding // They wait for the time of what follows them.
	failure  string            // The code of the finding that it was never made.
	hasOther bool              // It has bytes that are no messages, and so are not saved.
	latest   wire.Side         // Who sent the last message.
}

func (s *captureSaver) Message(m *source.Message) { s.replay.Message(m) }
func (s *captureSaver) Lost(stream int)           { s.replay.Lost(stream) }

func (s *captureSaver) Stream(stream capture.Stream) {
	s.connections = append(s.connections, savedConnection{Stream: stream})
	s.replay.Stream(stream)
}

func (s *captureSaver) Finding(f finding.Finding) {
	if f.Stream == finding.None {
		return
	}
	switch c := &s.connections[f.Stream]; f.Code {
	case finding.TCPGap.Code, finding.CaptureSnaplen.Code:
		c.losses = append(c.losses, f)
	case finding.StreamHTTP.Code, finding.StreamTLS.Code, finding.StreamSASL.Code, finding.StreamOther.Code:
		c.hasOther = true
	case finding.ConnectionRefused.Code, finding.ConnectionUnanswered.Code:
		c.failure = f.Code
	}
}

// resume returns a connection that has been started, and whose losses so far have been written.
func (s *captureSaver) resume(c *savedConnection, at time.Time) *capture.Call {
	switch {
	case c.call != nil:
	case c.FromStart:
		c.call = s.pcap.Connect(c.Client, c.Server, at)
	default:
		c.call = s.pcap.Join(c.Client, c.Server)
	}
	for i := range c.losses {
		from, size := capture.MissingBytes(&c.losses[i])
		writeLoss(c.call, c.losses[i].Code, from, at, size)
	}
	c.losses = nil
	return c.call
}

func writeLoss(call *capture.Call, code string, from wire.Side, at time.Time, size int) {
	const maxGap = 1 << 20 // A reader takes a much larger one for another connection.
	if code == finding.TCPGap.Code {
		call.Skip(from, at, min(size, maxGap))
	} else {
		call.Lose(from, at)
	}
}

func (s *captureSaver) End(end capture.End) {
	s.replay.End(end)
	c := &s.connections[end.Stream]
	if c.hasOther && c.latest == wire.Client { // Without a gap in their place, the server would seem to be silent.
		c.call.Skip(wire.Server, end.Time, 1)
	}
	switch {
	case c.failure == finding.ConnectionRefused.Code:
		s.pcap.Refuse(c.Client, c.Server, end.Time)
	case c.failure != "":
		s.pcap.Attempt(c.Client, c.Server, end.Time)
		s.pcap.Attempt(c.Client, c.Server, end.Time)
	case end.How == capture.Closed:
		s.resume(c, end.Time).Close(end.By, end.Time)
	case end.How == capture.Reset:
		s.resume(c, end.Time).Reset(end.By, end.Time)
	case c.call != nil && !end.Time.IsZero(): // It shows how long the silence lasted.
		s.resume(c, end.Time).Idle(wire.Client, end.Time)
	}
}

// A packetSink is a captureSaver as a pipeline.Sink.
type packetSink captureSaver

func (*packetSink) Stream(capture.Stream)   {}
func (*packetSink) Finding(finding.Finding) {}

func (s *packetSink) Message(m *pipeline.Message, b *pipeline.Builder, _ []finding.Finding) {
	if m.Stream == finding.None { // It has no place in a capture.
		return
	}
	c, from := &s.connections[m.Stream], cmp.Or(m.From, wire.Client)
	call := (*captureSaver)(s).resume(c, m.Time)
	data := b.Tree.Message()
	call.Send(from, m.Time, data)
	c.latest = from
	switch {
	case m.Form == source.Fragment:
	case m.Cut == nil && b.Tree.Root().Has(tree.Cut): // The next message must not be taken for its rest.
		call.Lose(from, m.Time)
	case m.Cut != nil && !isLeftUnfinished(m.Cut.Code):
		writeLoss(call, m.Cut.Code, from, m.Time, missingOf(data))
	}
}

// isLeftUnfinished reports whether a message is cut by what follows it: an end, or another message.
func isLeftUnfinished(code string) bool {
	return code == finding.Truncated.Code || code == finding.WrongLength.Code || code == finding.CaptureTruncated.Code
}

// missingOf returns how many bytes a message that is cut short lacks, or 1 if it does not say.
func missingOf(data []byte) int {
	h, err := ber.ReadHeader(data)
	if err != nil || h.Length == ber.Indefinite {
		return 1
	}
	return max(int(int32(h.Length))+h.Size-len(data), 1)
}
