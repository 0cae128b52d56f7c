package protocol

import (
	"slices"
	"strings"
	"time"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A Pairing names the request that a message answers.
type Pairing struct {
	Request int           // Or finding.None.
	Elapsed time.Duration // Valid if Timed.
	Timed   bool
}

// Unpaired is the Pairing of a message that answers none.
var Unpaired = Pairing{Request: finding.None}

// A Request is a message that waits for its response. The response carries the same Key;
// State is whatever else its protocol wants to remember.
type Request[K comparable, S any] struct {
	Key   K
	State S

	Index, Size int
	Name        string
	Time        time.Time
	Line        int // As in [Message].
	Partial     bool
	data        []byte // Nil if it was too long to keep.
}

// NewRequest returns a message as a Request.
func NewRequest[K comparable, S any](m *Message, key K, state S) Request[K, S] {
	return Request[K, S]{
		Key:     key,
		State:   state,
		Index:   m.Index,
		Size:    int(m.Tree.Size),
		Name:    m.Name,
		Time:    m.Time,
		Line:    m.Line,
		Partial: m.Partial,
	}
}

// Pair returns the Pairing of a response to r, which may be nil.
func (r *Request[K, S]) Pair(response *Message) Pairing {
	if r == nil {
		return Unpaired
	}
	sharesLogTime := response.Line > 0 && response.Time.Equal(r.Time) // A log's clock is too coarse to show no delay.
	if r.Time.IsZero() || response.Time.IsZero() || sharesLogTime {
		return Pairing{Request: r.Index}
	}
	return Pairing{Request: r.Index, Elapsed: response.Time.Sub(r.Time), Timed: true}
}

// Place returns that of the whole request.
func (r *Request[K, S]) Place() finding.Place {
	return finding.Place{Message: r.Index, Path: r.Name, Length: r.Size}
}

// Unanswered returns the finding that the request, which people call title, got no response.
func (r *Request[K, S]) Unanswered(title, instead string) finding.Finding {
	f := finding.NoResponse.New("%s is never answered: %s", title, instead).At(0, r.Size)
	f.Message, f.Path, f.Line = r.Index, r.Name, r.Line
	if !strings.HasPrefix(strings.ToLower(title), "the ") { // It is the bare name of a service.
		f.Plain = &finding.Plain{Text: "The " + title + " request is never answered: " + instead}
	}
	return f
}

// CutOff is Unanswered for a request that the end of its connection leaves waiting, with advice on who ended it.
func (r *Request[K, S]) CutOff(title string, e Ending) finding.Finding {
	f := r.Unanswered(title, e.After(r.Time))
	f.Advice = e.Advice(r.Time)
	return f
}

// Advice says what to do about a request of the client's that was waiting at the end.
func (e Ending) Advice(asked time.Time) string {
	switch {
	case e.IsHasty(asked):
		return "The client gave the server no time to answer. Look in the client's log for why it hung up, " +
			"and check that its timeout is not set to almost nothing."
	case e.By == wire.Client:
		return "The client did not wait. If it timed out, raise its timeout or try a narrower request."
	case e.By == wire.Server:
		return "The server hung up. Connect again and try a simpler request, " +
			"and ask its operator to look in the log for a crash or a time limit."
	}
	return finding.NoResponse.Remedy
}

// IsHasty reports whether the client ended the connection sooner after a request than a timeout would.
func (e Ending) IsHasty(asked time.Time) bool {
	return e.By == wire.Client && !asked.IsZero() && !e.Time.IsZero() && e.Time.Sub(asked) < time.Second
}

// After says how the connection ended, and how long after a request.
func (e Ending) After(asked time.Time) string {
	wait := e.Time.Sub(asked)
	if asked.IsZero() || wait < time.Millisecond {
		return e.How
	}
	return e.How + " " + wait.Round(time.Millisecond).String() + " later"
}

// maxPending bounds the requests that one conversation remembers.
const maxPending = 256

// Pending holds the requests of a conversation that wait for their responses.
// A pointer to one is valid until the next is added or removed.
type Pending[K comparable, S any] struct {
	Shared   *Shared
	Requests []Request[K, S] // Oldest first.
}

// Add remembers r, and a copy of its message m. It reports whether the oldest request had to make room.
func (p *Pending[K, S]) Add(r Request[K, S], m *Message) (overflowed bool) {
	overflowed = len(p.Requests) == maxPending
	if overflowed {
		p.Remove(&p.Requests[0])
	}
	r.data = p.Shared.keep(m.Tree.Message())
	p.Requests = append(p.Requests, r)
	return overflowed
}

// Find returns the oldest request with that key, or nil.
func (p *Pending[K, S]) Find(key K) *Request[K, S] {
	for i := range p.Requests {
		if p.Requests[i].Key == key {
			return &p.Requests[i]
		}
	}
	return nil
}

// Oldest returns the oldest request whose key passes a test, or nil.
func (p *Pending[K, S]) Oldest(passes func(K) bool) *Request[K, S] {
	for i := range p.Requests {
		if passes(p.Requests[i].Key) {
			return &p.Requests[i]
		}
	}
	return nil
}

// Remove forgets a request that has had its answer.
func (p *Pending[K, S]) Remove(r *Request[K, S]) {
	p.Shared.release(r.data)
	for i := range p.Requests {
		if p.Requests[i].Index == r.Index {
			p.Requests = slices.Delete(p.Requests, i, i+1)
			return
		}
	}
}

// Clear forgets all requests.
func (p *Pending[K, S]) Clear() {
	for i := range p.Requests {
		p.Shared.release(p.Requests[i].data)
	}
	p.Requests = nil
}

// Recall builds the tree of a request again, as t, with the character sets of its response. The result is
// nil if r is nil or was too long to keep, and is valid until another request is recalled.
func (p *Pending[K, S]) Recall(r *Request[K, S], t *schema.Type, response *Message) *meaning.Reader {
	if r == nil || r.data == nil {
		return nil
	}
	p.Shared.binder.Partial = r.Partial
	return p.Shared.recall(r.Index, r.data, t, response.Reader)
}

// Reread is [Pending.Recall] for a protocol whose messages are not BER.
func (p *Pending[K, S]) Reread(r *Request[K, S], by Protocol) *meaning.Reader {
	if r == nil || r.data == nil {
		return nil
	}
	return p.Shared.reread(r.Index, r.data, by)
}
