// Package session serves a viewer: it keeps an input's messages, and builds one tree at a time.
// Its answers are JSON in the shapes of wasm/src/session.ts.
package session

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/render"
)

// A Session is an input that is open for browsing. It is not safe for concurrent use.
type Session struct {
	config  pipeline.Config
	index   *pipeline.Index
	done    bool
	groups  groups
	shown   view // The message that is being looked at.
	scratch view // Any other.
}

// Open returns a Session that has read nothing yet.
func Open(input io.Reader, config pipeline.Config) *Session {
	s := &Session{config: config}
	s.index = pipeline.NewIndex(input, &s.config)
	s.index.DeferSummaries()
	return s
}

// Redacts reports whether the session was opened to overwrite secrets.
func (s *Session) Redacts() bool { return s.config.Redact }

// How many messages pass between two looks at the clock, which is slow in wasm. Cheaper work looks less often.
const (
	searchClockInterval = 16
	readClockInterval   = 64
	indexClockInterval  = 4096
)

// newTimer returns a function that reports whether there is time left. It looks at the clock once in interval calls.
func newTimer(budget time.Duration, interval int) (timeLeft func() bool) {
	start := time.Now()
	calls := 0
	return func() bool {
		calls++
		return calls%interval != 0 || time.Since(start) < budget
	}
}

// Step reads on for about that long, and reports whether all has been read.
func (s *Session) Step(budget time.Duration) (done bool) {
	timeLeft := newTimer(budget, readClockInterval)
	for !s.done && timeLeft() {
		s.done = !s.index.Step()
	}
	return s.done
}

// Overview says what has been read.
func (s *Session) Overview() []byte {
	var j render.JSON
	x := s.index
	j.Raw("{").Bool("done", s.done).Key("input").Input(x.Info())
	j.Int("messages", x.Messages).Int("streams", x.Streams).Int("records", x.Records).Bool("secrets", x.HasSecrets)
	j.Flag("diagnosed", x.Diagnosed)
	j.Key("findings").Raw("{").Int("note", x.Notes).Int("warning", x.Warnings).Int("error", x.Errors).Raw("}")
	j.Key("names").Raw("{")
	names := x.Names()
	for _, name := range slices.Sorted(maps.Keys(names)) {
		j.Next().String(name).Raw(":").Number(int64(names[name]))
	}
	return j.Raw("}}").B
}

// Bytes returns how much of the input has been read.
func (s *Session) Bytes() int64 { return s.index.Info().Bytes }

// Len returns the number of messages that have been read.
func (s *Session) Len() int { return s.index.Messages }

func (s *Session) checkIndex(index int) error {
	if index < 0 || index >= s.Len() {
		return fmt.Errorf("there is no message %d; the input has %d", index, s.Len())
	}
	return nil
}

// Rows returns messages without their trees.
func (s *Session) Rows(indexes []int) ([]byte, error) {
	j := render.JSON{B: []byte("[")}
	for _, index := range indexes {
		if err := s.checkIndex(index); err != nil {
			return nil, err
		}
		m := s.index.Message(index)
		j.Next().Raw("{").Int("index", index).MessageHead(&m)
		if m.Name == "marc" {
			j.Text("title", meaning.TitleIn(m.Summary))
		}
		j.Int("bytes", len(m.Data)).Text("severity", s.index.Severity(index).String()).Raw("}")
	}
	return j.Raw("]").B, nil
}

// Message returns a message with its whole tree.
func (s *Session) Message(index int, redact bool) ([]byte, error) {
	v, err := s.view(index, redact)
	if err != nil {
		return nil, err
	}
	var w render.NodeWriter
	w.Message(&v.message, v.Builder)
	return w.B, nil
}

// Streams returns a page of the streams.
func (s *Session) Streams(start, count int) []byte {
	if start < 0 {
		return []byte("[]")
	}
	j := render.JSON{B: []byte("[")}
	streams := &s.index.Log.Streams
	for i := start; i < streams.Len() && i-start < count; i++ {
		j.Next().Stream(*streams.At(i))
	}
	return j.Raw("]").B
}

// Rank returns the types that accept a message's tag, best first.
func (s *Session) Rank(index int) ([]byte, error) {
	if err := s.checkIndex(index); err != nil {
		return nil, err
	}
	j := render.JSON{B: []byte("[")}
	for _, fit := range pipeline.NewBuilder(&s.config).Rank(s.index.Log.Message(index).Data) {
		j.Next().Raw("{").Text("type", fit.Type.FullName()).Bool("fits", fit.Errors == 0)
		j.Int("errors", fit.Errors).Int("fields", fit.Matched).Raw("}")
	}
	return j.Raw("]").B, nil
}
