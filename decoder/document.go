package decoder

import (
	"bytes"
	"io"
	"sync"
	"time"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
)

// A Document is all that an input holds.
type Document struct {
	Input    Input
	Streams  []Stream
	Messages []*Message // In the order in which they were completed.
	Findings []Finding
	Verdict  Verdict
}

// A Verdict answers an input in a sentence or two: the cause of the trouble, or what was checked.
type Verdict struct {
	Severity     string // "error", "warning" or "note".
	Text, Advice string
	Findings     []int // Indexes of Document.Findings: the first few that it rests on.
	Clear        bool  // Nothing is wrong, and all of the input was understood.
}

// Input says how the input was read.
type Input struct {
	Kind    string   // Such as "hex", "xxd", "pcapng" or "iso2709".
	Within  []string // The layers around it, outermost first, such as "base64" and "gzip".
	Bytes   int64
	Packets int
}

// A Stream is a connection. Its addresses are empty if the input does not give them.
type Stream struct{ Client, Server, Transport string }

// None stands in an index or an offset that does not apply.
const None = finding.None

// A Message is one PDU, value or record.
type Message struct {
	Name         string // The PDU alternative, the type's name, "marc" or "ber".
	Protocol     string // One of [Protocols], or "" for plain BER, a lone value or a record.
	Summary      string
	Stream       int    // An index of Document.Streams, or None.
	From         string // "client", "server" or "".
	Time         time.Time
	Frames       []int
	Request      int // The index of the message that this one answers, or None.
	ResponseTime time.Duration
	// Reconstructed says that the bytes were made from a log, a transcript or other decoded text.
	Reconstructed bool

	root func() Node
}

// Root returns the message's tree, which is built at the first call.
func (m *Message) Root() Node { return m.root() }

// Bytes returns the message as it was sent, or redacted. It must not be changed.
func (m *Message) Bytes() []byte { return m.Root().node.Tree.Message() }

// A Finding is something that is wrong with an input, or worth knowing. docs/findings.md lists the codes.
type Finding struct {
	Code         string
	Severity     string // "error", "warning" or "note".
	Text, Advice string
	Place
	Stream              int // Or None.
	Frame, Line, Column int // Each counts from 1, and is 0 if it does not apply.
	Related             []Place
}

// A Place is a node of a message, or a range of the input.
type Place struct {
	Message        int // Or None.
	Path           string
	Offset, Length int // Offset may be None.
}

// Decode reads pasted text or the bytes of any file.
func Decode(input []byte, o Options) (*Document, error) {
	d, err := New(o)
	if err != nil {
		return nil, err
	}
	return d.Read(bytes.NewReader(input)), nil
}

// Read reads an input to its end, and keeps its messages in memory. An error of reading becomes a finding.
func (d *Decoder) Read(input io.Reader) *Document {
	index := pipeline.NewIndex(input, &d.config)
	index.Finish()
	info := index.Info()
	doc := &Document{Input: Input{Kind: info.Kind, Within: info.Within, Bytes: info.Bytes, Packets: info.Packets}}
	for i := range index.Streams {
		s := index.Log.Streams.At(i)
		doc.Streams = append(doc.Streams, Stream{Client: s.Client, Server: s.Server, Transport: s.Transport})
	}
	for i := range index.Messages {
		doc.Messages = append(doc.Messages, d.publicMessage(index.Message(i)))
	}
	for i := range index.Findings.Len() {
		doc.Findings = append(doc.Findings, publicFinding(index.Findings.At(i)))
	}
	v := index.Verdict(true)
	doc.Verdict = Verdict{
		Severity: v.Severity.String(), Text: v.Text, Advice: v.Advice, Findings: v.Findings, Clear: v.Clear,
	}
	return doc
}

func (d *Decoder) publicMessage(m pipeline.Message) *Message {
	return &Message{
		Name:          m.Name,
		Protocol:      m.ProtocolName(),
		Summary:       m.Summary,
		Stream:        m.Stream,
		From:          m.From.String(),
		Time:          m.Time,
		Frames:        m.Frames,
		Request:       m.Request,
		ResponseTime:  m.Elapsed,
		Reconstructed: m.Text != nil,
		root: sync.OnceValue(func() Node {
			b := pipeline.NewBuilder(&d.config)
			b.Rebuild(&m)
			return Node{b.Outline(), &b.Reader}
		}),
	}
}

func publicFinding(f *finding.Finding) Finding {
	public := Finding{
		Code:     f.Code,
		Severity: f.Severity.String(),
		Text:     f.Text,
		Advice:   f.Advice,
		Place:    Place{Message: f.Message, Path: f.Path, Offset: f.Offset, Length: f.Length},
		Stream:   f.Stream,
		Frame:    f.Frame,
		Line:     f.Line,
		Column:   f.Column,
	}
	for _, place := range f.Related {
		public.Related = append(public.Related, Place(place))
	}
	return public
}
