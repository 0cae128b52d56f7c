package protocol

import (
	"time"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/verdict"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// A Connection says how much can be known of a conversation.
type Connection struct {
	// Watched means that messages come from one connection, in order, rather than from a paste of unknown origin.
	Watched bool
	// FromStart means that the connection's opening was seen.
	FromStart bool
	Shared    *Shared
}

// A Conversation pairs and checks the messages of one connection.
// A check that rests on the absence of a message runs only if nothing can have been missed.
type Conversation interface {
	// Check takes the next message, reports what is wrong with it, and returns the request that it answers.
	Check(m *Message) Pairing
	// Lost says that messages may be missing from here on.
	Lost()
	// End returns the findings on requests that were never answered.
	End(Ending) []finding.Finding
}

// A Negotiator is a [Conversation] whose peers agree on character sets.
type Negotiator interface {
	Charsets() meaning.Charsets
}

// A Joiner is a [Conversation] in which a record may come in fragments, over several messages.
type Joiner interface {
	// Join takes the fragments of a message that is yet to be checked, and returns the records that they complete.
	Join(m *Message) []Joined
	// Concerns reports whether Join would do anything with the message. It changes nothing.
	Concerns(m *Message) bool
	// Abandon drops the record that is under way, since bytes are missing.
	Abandon()
}

// Joined is a record that came in fragments.
type Joined struct {
	Final  tree.ID // The node of its last fragment.
	Data   []byte
	Syntax *tree.OID
}

// An Ending says how a connection ended.
type Ending struct {
	How   string    // As in "the server resets the connection". It is empty if the end proves nothing.
	By    wire.Side // Who closed or reset it, if that is known.
	Time  time.Time
	Lossy bool
}

// A Message is a message with its tree, and the findings on it so far.
type Message struct {
	*meaning.Reader
	Description
	Index, Stream int
	Time          time.Time
	From          wire.Side
	Sound         bool // It has no fault of BER or the schema, so that what it lacks was not sent.
	// Line is where the message starts in the text that it was reconstructed from, or 0. Its bytes are then
	// not those that were sent, so their size proves nothing. With Partial, any absent field may have been sent.
	Line    int
	Partial bool
	// TellsOutcome says that a partial response lacks none of its diagnostics.
	TellsOutcome bool
	Redacted     bool // Its secrets are overwritten.
	Findings     []finding.Finding
	Outcome      verdict.Outcome
}

// Report adds a finding on a node, or on the whole message if the node is absent.
func (m *Message) Report(f finding.Finding, n tree.Node, related ...finding.Place) {
	if !n.Exists() {
		n = m.Tree.Root()
	}
	f.Related = related
	m.Findings = append(m.Findings, meaning.Pin(f, n))
}

// IsFull reports whether the message has more findings than are shown.
func (m *Message) IsFull() bool { return len(m.Findings) > m.Limits.Findings }

// PlaceOf returns the place of a node of the message with that index.
func PlaceOf(index int, n tree.Node) finding.Place {
	offset, length := n.Span()
	return finding.Place{Message: index, Path: n.Path(), Offset: offset, Length: length}
}
