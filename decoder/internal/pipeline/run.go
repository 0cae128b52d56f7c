// Package pipeline takes an input through every step: source, tree, meanings and checks.
//
// It holds one message at a time, or with [RunInParallel] a few batches.
// What it hands to a [Sink] is reused, and must be copied to be kept.
package pipeline

import (
	"cmp"
	"io"
	"slices"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/verdict"
)

// A Sink receives the results of a [Run].
type Sink interface {
	Stream(capture.Stream)
	// Message takes a message, a Builder that holds its tree, and the findings known of it so far.
	Message(*Message, *Builder, []finding.Finding)
	// Finding takes a finding on the input, on a stream or on an earlier message.
	Finding(finding.Finding)
}

// A Run decodes one input.
type Run struct {
	Tally

	config  *Config
	sink    Sink
	step    func() bool
	info    *source.Info
	shared  *protocol.Shared
	streams map[int]*stream
	judge   verdict.Judge
	noted   []string // The notes on protocols that are off.

	toldSchemaFaults bool

	current decoding
}

// A Tally counts what a Run has delivered.
type Tally struct {
	Messages, Streams, Errors, Warnings, Notes int
	Diagnosed                                  bool // A finding answers the input, even if there is no message.
}

// IsEmpty reports whether there was no message, and no connection whose fate explains that.
func (t Tally) IsEmpty() bool { return t.Messages == 0 && t.Streams == 0 }

// Unreadable reports whether nothing came of the input, not even a diagnosis.
func (t Tally) Unreadable() bool { return t.IsEmpty() && !t.Diagnosed }

// isDiagnosis reports whether a finding says what is wrong in a text that was understood.
func isDiagnosis(code string) bool {
	switch code {
	case finding.InputGarbled.Code, finding.QuerySyntax.Code, finding.ClientError.Code,
		finding.ServerUnreachable.Code, finding.Diagnostic.Code:
		return true
	}
	return false
}

func (t *Tally) count(severity finding.Severity) {
	switch severity {
	case finding.Error:
		t.Errors++
	case finding.Warning:
		t.Warnings++
	case finding.Note:
		t.Notes++
	}
}

// NewRun returns a Run that has read nothing yet.
func NewRun(input io.Reader, config *Config, sink Sink) *Run {
	r := newRun(config, sink)
	r.open(input, (*receiver)(r), nil)
	return r
}

// NewLoggedRun is NewRun, and keeps the input's messages and events in a log.
func NewLoggedRun(input io.Reader, log *source.Log, config *Config, sink Sink) *Run {
	r := newRun(config, sink)
	r.open(input, log.Tee((*receiver)(r)), &log.Lines)
	log.Info = r.info
	return r
}

// NewReplay returns a Run over what a log holds.
func NewReplay(log *source.Log, config *Config, sink Sink) *Run {
	r := newRun(config, sink)
	r.step, r.info = log.Player((*receiver)(r)), log.Info
	return r
}

// NewReceiver returns a sink that decodes what it is given.
func NewReceiver(config *Config, sink Sink) source.Sink { return (*receiver)(newRun(config, sink)) }

func newRun(config *Config, sink Sink) *Run {
	r := &Run{
		config:  config,
		sink:    sink,
		current: decoding{config: config, builder: NewBuilder(config)},
		shared:  protocol.NewShared(config.Config),
	}
	// Messages that come without a connection form one stream too.
	r.streams = map[int]*stream{finding.None: newStream(protocol.Connection{Shared: r.shared})}
	r.streams[finding.None].peers.Index = finding.None
	return r
}

func (r *Run) sourceConfig() source.Config {
	c := r.config
	return source.Config{Protocols: c.Protocols, Mode: c.Mode, Limits: c.Limits, Catalog: c.Catalog, Type: c.Type}
}

func (r *Run) open(input io.Reader, sink source.Sink, lines *source.Lines) {
	config := r.sourceConfig()
	config.Lines = lines
	s := source.New(input, config, sink)
	r.step, r.info = s.Step, &s.Info
}

// Step reads about one packet or one message, and reports whether there is more.
func (r *Run) Step() bool {
	more := r.step()
	if !more {
		r.reportSchemaFaults()
	}
	return more
}

// reportSchemaFaults tells them once. It waits for a message or the end, by when a sink knows what the input is.
func (r *Run) reportSchemaFaults() {
	if r.toldSchemaFaults {
		return
	}
	r.toldSchemaFaults = true
	for _, f := range r.config.SchemaFaults() {
		(*receiver)(r).Finding(f)
	}
}

// Finish reads all that is left.
func (r *Run) Finish() {
	for r.Step() {
	}
}

// Info says how the input was read.
func (r *Run) Info() *source.Info { return r.info }

// A receiver is a Run in its part as a source.Sink.
type receiver Run

func (r *receiver) Stream(s capture.Stream) {
	r.streams[s.Index] = newStream(protocol.Connection{Watched: true, FromStart: s.FromStart, Shared: r.shared})
	r.streams[s.Index].peers = verdict.Connection{Index: s.Index, Client: s.Client, Server: s.Server}
	r.Streams++
	r.sink.Stream(s)
}

func (r *receiver) Message(m *source.Message) {
	(*Run)(r).reportSchemaFaults()
	(*Run)(r).decode(m)
}

func (r *receiver) Finding(f finding.Finding) {
	if f.Code == finding.ProtocolOff.Code {
		if slices.Contains(r.noted, f.Text) {
			return
		}
		r.noted = append(r.noted, f.Text)
	}
	s := cmp.Or(r.streams[f.Stream], r.streams[finding.None])
	if s.peers.Index == f.Stream {
		f.Text = r.current.builder.marker.MaskQuotes(f.Text, s.state.context.Secrets)
	}
	if r.config.ForPage {
		f.Advice = finding.ForPage(f.Advice)
	}
	r.judge.Finding(&f, &s.peers)
	r.count(f.Severity)
	r.Diagnosed = r.Diagnosed || isDiagnosis(f.Code)
	r.sink.Finding(f)
}

func (r *receiver) Lost(index int) {
	if s := r.streams[index]; s != nil {
		s.loseBytes()
	}
}

func (r *receiver) End(end capture.End) {
	s := r.streams[end.Stream]
	if s == nil {
		return
	}
	delete(r.streams, end.Stream)
	for _, f := range s.end(end) {
		f.Stream = end.Stream
		r.Finding(f)
	}
}
