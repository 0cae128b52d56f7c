// Package source tells what an input is, takes off its layers, and cuts it into messages.
//
// It reads no more than it must, so that a pipe is decoded as it flows. The bytes
// that it hands out are reused, and must be copied to be kept.
package source

import (
	"io"
	"time"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A Mode narrows what the input is taken for.
type Mode uint8

// The modes.
const (
	Auto Mode = iota
	Binary
	Hex
	Base64
)

// Config says how to read.
type Config struct {
	Protocols *protocol.Set
	Mode      Mode
	Limits    limit.Limits // With every field set.
	Catalog   *schema.Catalog
	Type      *schema.Type // Of every message, if the user named one.
	Lines     *Lines       // Takes the lines of decoded text, unless it is nil.
}

// A Form says what a message's bytes are.
type Form uint8

// The forms.
const (
	BER      Form = iota
	Encoded       // A value that was encoded from text.
	Record        // ISO 2709 or MARCXML.
	Fragment      // Bytes that do not start where a message starts.
)

// A Message is one top-level value of the input.
type Message struct {
	Data      []byte
	Frames    []int
	Time      time.Time
	Stream    int                 // Or finding.None.
	Cut       *finding.Finding    // Says why bytes are missing, if that is known.
	Charset   *charset.Charset    // That the file around a record declares.
	Expected  protocol.Protocol   // That its stream is known to speak, or nil.
	EncodedAs *schema.Type        // The type of an Encoded value, or of BER that a pack has overwritten.
	Text      *reconstruct.Origin // Set if the bytes were made from decoded text. It never changes.
	Packed    *Packed             // Set only in a pack.
	From      wire.Side
	Form      Form
	TimeOfDay bool // Time has no date.
}

// Packed is what a pack tells of a message beside its bytes. Either part may be nil.
type Packed struct {
	Setting  *Setting
	Original *Original
}

// Setting returns that of a message which was packed alone, or nil.
func (m *Message) Setting() *Setting {
	if m.Packed == nil {
		return nil
	}
	return m.Packed.Setting
}

// Original returns the result that a pack holds for the message, or nil.
func (m *Message) Original() *Original {
	if m.Packed == nil {
		return nil
	}
	return m.Packed.Original
}

// IsPartial reports whether the message was made from a text that does not tell all its fields.
func (m *Message) IsPartial() bool { return m.Text != nil && m.Text.Partial }

// HasTranscribedRecords reports whether its records were made from text that does not tell their bytes.
func (m *Message) HasTranscribedRecords() bool {
	return m.Text != nil && (m.Text.Partial || m.Form == Record)
}

// Line returns where the message starts in the text that it was made from, or 0.
func (m *Message) Line() int {
	if m.Text == nil {
		return 0
	}
	return m.Text.Line
}

// A Sink receives what a [Source] finds. A stream is announced before anything refers to it.
type Sink interface {
	Stream(capture.Stream)
	Message(*Message)
	// Lost says that whole messages of a stream may be missing at this point.
	Lost(stream int)
	End(capture.End)
	Finding(finding.Finding)
}

// Info says how the input was read.
type Info struct {
	Kind    string
	Within  []string // The layers around it, outermost first.
	Bytes   int64
	Packets int
	IsSplit bool            // The messages are text, and stand in the input as they are.
	Other   []capture.Count // Traffic that is not BER.
}

// A Source reads one input.
type Source struct {
	Config
	// Info is complete once Step has returned false.
	Info Info

	sink      Sink
	step      func() bool
	hasFiller bool
	analyzer  *capture.Analyzer // Set if the input is a capture.
}

// New returns a Source that has read nothing yet.
func New(r io.Reader, config Config, sink Sink) *Source {
	s := &Source{Config: config, sink: sink}
	s.step = func() bool {
		s.step = nil
		s.open(&counter{r: r, source: s}, config.Mode)
		return s.step != nil
	}
	return s
}

// Step reads about one packet or one message, and reports whether there is more.
func (s *Source) Step() bool {
	if s.step != nil && !s.step() {
		s.step = nil
	}
	return s.step != nil
}

// A counter counts the input, and turns an error of reading into a finding and an end.
type counter struct {
	r      io.Reader
	source *Source
	ended  bool
}

func (c *counter) Read(p []byte) (int, error) {
	if c.ended {
		return 0, io.EOF
	}
	n, err := c.r.Read(p)
	c.source.Info.Bytes += int64(n)
	if err == nil {
		return n, nil
	}
	c.ended = true
	if err != io.EOF {
		c.source.sink.Finding(finding.InputRead.New("reading stopped: %v", err).At(int(c.source.Info.Bytes), 0))
	}
	return n, io.EOF
}
