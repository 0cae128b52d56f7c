package pipeline

import (
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/verdict"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
)

// A stream is what a Run keeps of one connection.
type stream struct {
	connection protocol.Connection
	peers      verdict.Connection
	previous   int // Its latest message, or finding.None.
	state      streamState
	// There is a conversation for each protocol that has been seen. Only a paste has more than one.
	conversations []conversation
	// What a conversation that starts later has missed.
	missedMessages, missedBytes bool
}

// A streamState is all that the steps before the check take from the earlier messages of a stream.
type streamState struct {
	context  *Context
	evidence charset.Evidence  // Of its records so far.
	latest   protocol.Protocol // Of the latest message that had one. It is kept only where there is no connection.
}

var initialState = streamState{context: noContext}

func (s streamState) equals(other streamState) bool {
	return s.evidence == other.evidence && s.latest == other.latest && s.context.equals(other.context)
}

type conversation struct {
	protocol.Conversation
	protocol protocol.Protocol
	joiner   protocol.Joiner // Nil if it is none.
}

func newStream(c protocol.Connection) *stream {
	return &stream{connection: c, state: initialState, previous: finding.None}
}

// follow returns the conversation for the next message, or nil if that is of no protocol.
// For all other conversations, it is a message that they cannot read.
func (s *stream) follow(p protocol.Protocol) (own *conversation) {
	for i := range s.conversations {
		if c := &s.conversations[i]; c.protocol == p {
			own = c
		} else {
			c.Lost()
		}
	}
	if p != nil && own == nil {
		own = s.start(p)
	}
	s.missedMessages = true
	return own
}

func (s *stream) start(p protocol.Protocol) *conversation {
	c := conversation{Conversation: p.Follow(s.connection), protocol: p}
	c.joiner, _ = c.Conversation.(protocol.Joiner)
	if s.missedMessages {
		c.Lost()
	}
	if s.missedBytes {
		c.abandonFragments()
	}
	s.conversations = append(s.conversations, c)
	return &s.conversations[len(s.conversations)-1]
}

// hasFragmentsFor reports whether the step of joining has work to do on a message. c may be nil.
func (c *conversation) hasFragmentsFor(m *protocol.Message) bool {
	return c != nil && c.joiner != nil && c.joiner.Concerns(m)
}

func (c *conversation) abandonFragments() {
	if c.joiner != nil {
		c.joiner.Abandon()
	}
}

func (s *stream) loseBytes() {
	s.missedMessages, s.missedBytes = true, true
	for _, c := range s.conversations {
		c.Lost()
		c.abandonFragments()
	}
}

// end returns the findings on what the connection leaves unfinished.
func (s *stream) end(end capture.End) (findings []finding.Finding) {
	ending := protocol.Ending{How: endWords(end), Time: end.Time, Lossy: end.Lossy}
	if end.How == capture.Closed || end.How == capture.Reset {
		ending.By = end.By
	}
	for _, c := range s.conversations {
		c.abandonFragments()
		findings = append(findings, c.End(ending)...)
	}
	return findings
}

// endWords is empty for a connection that was only dropped to stay within a limit.
func endWords(end capture.End) string {
	switch end.How {
	case capture.Closed:
		return "the " + end.By.String() + " closes the connection"
	case capture.Reset:
		return "the " + end.By.String() + " resets the connection"
	case capture.CaptureEnded:
		return "the capture ends"
	}
	return ""
}

// adoptCharsets makes the character sets that the peers have agreed on those of later messages.
func (s *stream) adoptCharsets(c *conversation) {
	negotiator, ok := c.Conversation.(protocol.Negotiator)
	if !ok {
		return
	}
	if charsets := negotiator.Charsets(); charsets != s.state.context.Charsets {
		s.state.context = &Context{Charsets: charsets, Secrets: s.state.context.Secrets}
	}
}
