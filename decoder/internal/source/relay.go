package source

import (
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/fault"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// A Relay is a Source on a goroutine of its own, which hands out what it reads in batches.
// Its methods are safe for concurrent use.
type Relay struct {
	// Info is complete once Next has returned nil, unless the Relay was stopped.
	Info *Info
	// Stop ends the reading, once a Read that is under way has returned.
	Stop func()

	full, free chan *Batch
	stopped    chan struct{}
	sent       atomic.Int64 // How many batches.
	fault      *fault.Panic // Set before full is closed.
}

// A Batch is a run of messages, with the events among them.
type Batch struct {
	Number   int // Its place among the batches.
	First    int // The index of its first message.
	Messages []Message

	events   []event
	data     []byte
	frames   []int
	returned chan struct{} // Set if a message is lent from the Source.
}

// Bounds on a batch. It also ends wherever the input is read.
const (
	batchSize = 64 << 10
	maxEvents = 2048
	// MaxCopied is the size of the largest message that is copied. Reading waits until a larger one is released.
	MaxCopied = 256 << 10
)

// NewRelay starts reading, at most a number of batches ahead of their release, with at most maxMessages in each.
func NewRelay(r io.Reader, config Config, batches, maxMessages int) *Relay {
	relay := &Relay{
		full:    make(chan *Batch, batches),
		free:    make(chan *Batch, batches),
		stopped: make(chan struct{}),
	}
	relay.Stop = sync.OnceFunc(func() { close(relay.stopped) })
	for range batches - 1 {
		relay.free <- &Batch{}
	}
	s := &sender{relay: relay, input: r, batch: &Batch{}, maxMessages: maxMessages}
	source := New(s, config, s)
	s.source = source
	relay.Info = &source.Info
	go func() {
		defer close(relay.full)
		relay.fault = fault.Catch(func() {
			for !s.stopped && source.Step() {
			}
			s.send()
		})
	}()
	return relay
}

// Next waits for the next batch. It returns nil at the end of the input, and once the Relay is stopped.
func (r *Relay) Next() *Batch {
	select {
	case <-r.stopped:
		return nil
	default:
	}
	select {
	case <-r.stopped:
		return nil
	case b, more := <-r.full:
		if !more && r.fault != nil {
			panic(r.fault)
		}
		return b
	}
}

// IsLatest reports whether no batch follows yet, so that the next may be long in coming.
func (r *Relay) IsLatest(b *Batch) bool { return r.sent.Load() == int64(b.Number+1) }

// Release takes back a batch that is no longer in use.
func (r *Relay) Release(b *Batch) {
	if b.returned != nil {
		close(b.returned)
	}
	clear(b.Messages)
	clear(b.events)
	*b = Batch{Messages: b.Messages[:0], events: b.events[:0], data: b.data[:0], frames: b.frames[:0]}
	r.free <- b
}

// Size returns the bytes of the messages that were copied.
func (b *Batch) Size() int { return len(b.data) }

// Play hands the batch to a sink.
func (b *Batch) Play(sink Sink) {
	events := b.events
	for i := 0; i <= len(b.Messages); i++ {
		for ; len(events) > 0 && events[0].after == i; events = events[1:] {
			events[0].play(sink)
		}
		if i < len(b.Messages) {
			sink.Message(&b.Messages[i])
		}
	}
}

// A sender is the Source's reader and sink.
type sender struct {
	relay   *Relay
	source  *Source // Nil while it reads its first bytes.
	input   io.Reader
	batch   *Batch
	stopped bool

	maxMessages int
}

// send passes on the batch at hand, unless it is empty, and waits for a free one.
func (s *sender) send() {
	b := s.batch
	if s.stopped || len(b.Messages)+len(b.events) == 0 {
		return
	}
	number, first := b.Number+1, b.First+len(b.Messages)
	s.relay.sent.Store(int64(number))
	s.relay.full <- b
	select {
	case s.batch = <-s.relay.free:
		s.batch.Number, s.batch.First = number, first
	case <-s.relay.stopped:
		s.batch, s.stopped = &Batch{}, true
	}
}

// Read passes on what there is first, since a live pipe may keep it waiting.
func (s *sender) Read(p []byte) (int, error) {
	s.send()
	if s.stopped {
		return 0, io.EOF
	}
	if reporter, ok := s.input.(Reporter); ok {
		return s.readAndReport(reporter, p)
	}
	if s.source != nil && s.source.analyzer != nil && s.source.analyzer.Waiting() {
		return s.readOrStopWaiting(p)
	}
	return s.input.Read(p)
}

// A Reporter is an input with findings of its own. Its Read returns no bytes and no error when it has only those.
type Reporter interface {
	io.Reader
	TakeFindings() []finding.Finding
}

func (s *sender) readAndReport(input Reporter, p []byte) (n int, err error) {
	for n == 0 && err == nil {
		n, err = input.Read(p)
		for _, f := range input.TakeFindings() {
			s.Finding(f)
		}
		s.send()
	}
	return n, err
}

// readOrStopWaiting reads, and passes on the messages behind a gap if a live capture stays silent meanwhile.
func (s *sender) readOrStopWaiting(p []byte) (n int, err error) {
	const silence = time.Second
	done := make(chan struct{})
	go func() {
		defer close(done)
		n, err = s.input.Read(p)
	}()
	select {
	case <-done:
	case <-time.After(silence):
		s.source.analyzer.StopWaiting()
		s.send()
		<-done
	}
	return n, err
}

func (s *sender) event(play func(Sink)) {
	s.batch.events = append(s.batch.events, event{after: len(s.batch.Messages), play: play})
	if len(s.batch.events) >= maxEvents {
		s.send()
	}
}

func (s *sender) Stream(stream capture.Stream) { s.event(func(sink Sink) { sink.Stream(stream) }) }
func (s *sender) Lost(stream int)              { s.event(func(sink Sink) { sink.Lost(stream) }) }
func (s *sender) End(end capture.End)          { s.event(func(sink Sink) { sink.End(end) }) }

func (s *sender) Finding(f finding.Finding) {
	_, reports := s.input.(Reporter)
	if reports && f.Code == finding.CaptureNoMessages.Code && s.source.Info.Packets == 0 {
		return // It has said why, if there is a reason.
	}
	s.event(func(sink Sink) { sink.Finding(f) })
}

func (s *sender) Message(m *Message) {
	if len(m.Data) > MaxCopied {
		s.lend(m)
		return
	}
	b, kept := s.batch, *m
	if m.Cut != nil {
		kept.Cut = new(*m.Cut)
	}
	dataStart, framesStart := len(b.data), len(b.frames)
	b.data = append(b.data, m.Data...)
	b.frames = append(b.frames, m.Frames...)
	kept.Data, kept.Frames = slices.Clip(b.data[dataStart:]), b.frames[framesStart:]
	b.Messages = append(b.Messages, kept)
	if len(b.data) >= batchSize || len(b.Messages) >= s.maxMessages {
		s.send()
	}
}

// lend sends a large message without copying it, so reading cannot go on until it is released.
func (s *sender) lend(m *Message) {
	returned := make(chan struct{})
	s.batch.Messages, s.batch.returned = append(s.batch.Messages, *m), returned
	s.send()
	select {
	case <-returned:
	case <-s.relay.stopped:
		// The message may still be in use, and the Source would go on to change its bytes.
		runtime.Goexit()
	}
}
