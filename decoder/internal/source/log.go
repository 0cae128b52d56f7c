package source

import (
	"encoding/binary"
	"time"

	"github.com/berlens/berlens/decoder/internal/arena"
	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A Log keeps what a Source found, compactly, so that it can be looked up and played again.
type Log struct {
	Info    *Info
	Streams arena.List[capture.Stream]
	Lines   Lines

	messages arena.List[logged]
	bytes    arena.Bytes
	cuts     map[int]*finding.Finding
	packed   map[int]*Packed
	origins  arena.Set[origin]
	events   arena.List[event]
}

type logged struct {
	seconds      int64
	nanoseconds  int32
	stream       int32
	data, frames arena.Ref
	origin       uint32
	text         *reconstruct.Origin
}

// An origin is what many messages have in common.
type origin struct {
	charset   *charset.Charset
	expected  protocol.Protocol
	encodedAs *schema.Type
	from      wire.Side
	form      Form
	timeOfDay bool
}

// An event is anything but a message.
type event struct {
	after int // How many messages came before it.
	play  func(Sink)
}

// Len returns the number of messages.
func (l *Log) Len() int { return l.messages.Len() }

// Stream returns the stream of a message.
func (l *Log) Stream(i int) int { return int(l.messages.At(i).stream) }

// Message returns a message, whose Data must not be changed.
func (l *Log) Message(i int) Message {
	e := l.messages.At(i)
	o := &l.origins.Values[e.origin]
	m := Message{
		Data: l.bytes.Get(e.data), Time: time.Unix(e.seconds, int64(e.nanoseconds)).UTC(), Stream: int(e.stream),
		Cut: l.cuts[i], Charset: o.charset, Expected: o.expected, EncodedAs: o.encodedAs,
		From: o.from, Form: o.form, TimeOfDay: o.timeOfDay, Text: e.text, Packed: l.packed[i],
	}
	for rest, frame := l.bytes.Get(e.frames), 0; len(rest) > 0; {
		distance, size := binary.Uvarint(rest)
		rest = rest[size:]
		frame += int(distance)
		m.Frames = append(m.Frames, frame)
	}
	return m
}

// Replace gives a message other bytes. What was known of the old ones no longer holds.
func (l *Log) Replace(i int, data []byte) {
	e := l.messages.At(i)
	e.data = l.bytes.Add(data)
	if e.text != nil {
		edited := *e.text
		edited.Edited, edited.Marks = true, nil
		e.text = &edited
	}
	if packed := l.packed[i]; packed != nil {
		l.packed[i] = &Packed{Setting: packed.Setting}
	}
}

// Try gives a message other bytes for as long as look runs.
func (l *Log) Try(i int, data []byte, look func()) {
	e, packed := *l.messages.At(i), l.packed[i]
	l.Replace(i, data)
	look()
	*l.messages.At(i) = e
	if packed != nil {
		l.packed[i] = packed
	}
}

// Player returns a function that hands the next message or event to a sink, and reports whether there was one.
func (l *Log) Player(sink Sink) func() bool {
	messages, events := 0, 0
	return func() bool {
		switch {
		case events < l.events.Len() && l.events.At(events).after == messages:
			l.events.At(events).play(sink)
			events++
		case messages < l.Len():
			m := l.Message(messages)
			sink.Message(&m)
			messages++
		default:
			return false
		}
		return true
	}
}

// Tee returns a sink that logs everything and passes it on.
func (l *Log) Tee(next Sink) Sink { return &tee{Log: l, next: next} }

type tee struct {
	*Log
	next    Sink
	scratch []byte
}

func (t *tee) event(play func(Sink)) {
	t.events.Add(event{t.Len(), play})
	play(t.next)
}

func (t *tee) Stream(s capture.Stream) {
	log, index := t.Log, t.Streams.Len()
	log.Streams.Add(s)
	t.event(func(sink Sink) { sink.Stream(*log.Streams.At(index)) })
}

func (t *tee) Lost(stream int)           { t.event(func(sink Sink) { sink.Lost(stream) }) }
func (t *tee) End(end capture.End)       { t.event(func(sink Sink) { sink.End(end) }) }
func (t *tee) Finding(f finding.Finding) { t.event(func(sink Sink) { sink.Finding(f) }) }

func (t *tee) Message(m *Message) {
	t.scratch = t.scratch[:0]
	last := 0 // Frames are kept as the distances between them, which are small.
	for _, frame := range m.Frames {
		t.scratch = binary.AppendUvarint(t.scratch, uint64(frame-last))
		last = frame
	}
	if m.Cut != nil {
		if t.cuts == nil {
			t.cuts = map[int]*finding.Finding{}
		}
		cut := *m.Cut
		t.cuts[t.Len()] = &cut
	}
	if m.Packed != nil {
		if t.packed == nil {
			t.packed = map[int]*Packed{}
		}
		t.packed[t.Len()] = m.Packed
	}
	common := origin{m.Charset, m.Expected, m.EncodedAs, m.From, m.Form, m.TimeOfDay}
	t.messages.Add(logged{
		seconds: m.Time.Unix(), nanoseconds: int32(m.Time.Nanosecond()), stream: int32(m.Stream),
		data: t.bytes.Add(m.Data), frames: t.bytes.Add(t.scratch), text: m.Text,
		origin: t.origins.NumberByHint(common, uint(m.From)),
	})
	t.next.Message(m)
}
