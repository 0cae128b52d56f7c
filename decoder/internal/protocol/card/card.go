// Package card reads what smart cards exchange: the command and response APDUs of ISO 7816-4,
// and data objects in BER-TLV, with EMV's names.
//
// An APDU has no tag, and a response no length, so they are looked for in pastes and small files, not in captures.
package card

import (
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// Protocol is that of smart cards. It is also [protocol.Unframed] and a formatter.
type Protocol struct{}

func (Protocol) Name() string  { return "card" }
func (Protocol) Title() string { return "smart card data" }
func (Protocol) TCPOnly()      {}

// Type stands in for an ASN.1 type. It marks a tree as a card's, and no BER can be read by it.
func (Protocol) Type() *schema.Type { return messageType }

// Owns reports whether t is that type.
func (Protocol) Owns(t *schema.Type) bool { return t == messageType }

func (Protocol) Starts([]byte) wire.Verdict                             { return wire.No }
func (Protocol) Frame([]byte, bool, *wire.Progress) (int, wire.Verdict) { return 0, wire.No }
func (Protocol) Sender([]byte) wire.Side                                { return wire.Unknown }

// Recognise takes the messages of a trace, and those that prove themselves.
func (p Protocol) Recognise(b *bind.Binder, into *tree.Tree, data []byte, expected bool) *schema.Type {
	const sequence = 0x30 // By far the commonest start of other BER.
	if len(data) == 0 || !expected && (data[0] == sequence || len(data) > maxMessage || !standsAlone(data)) {
		return nil
	}
	p.Read(b, into, data)
	return messageType
}

// standsAlone reports whether data is a card's even among other values, where two bytes prove nothing.
func standsAlone(data []byte) bool {
	if len(data) <= headerSize+1 {
		return false
	}
	_, isWhole := layoutOf(data)
	hasUsualHeader := data[0] == 0 && data[2] <= 3
	mayHoldPIN := carriesPIN(data) && formOf(data) == command && !isBER(data)
	return provesItself(data) || mayHoldPIN && (isWhole || hasUsualHeader)
}

// Follow pairs each response with the command before it.
func (Protocol) Follow(protocol.Connection) protocol.Conversation {
	return &conversation{command: finding.None}
}

type conversation struct {
	command int // The index of the one that waits for its response.
	name    string
}

func (c *conversation) Check(m *protocol.Message) protocol.Pairing {
	root := m.Tree.Root()
	if root.Name() == commandRoot {
		c.command, c.name = m.Index, commandName(m.Tree.Data)
		return protocol.Unpaired
	}
	pairing, what := protocol.Unpaired, "the command"
	word := root.Child("status")
	if word.Exists() {
		pairing.Request = c.command
	}
	if c.command != finding.None && c.name != "" {
		what = c.name
	}
	if s := statusOf(word.Bytes()); s.advice != "" {
		f := finding.Diagnostic.New("the card answers %s with %s: %s", what, hex(word.Bytes()), s.words)
		m.Report(f.Advise("%s", s.advice), word)
	}
	c.command = finding.None
	return pairing
}

func (c *conversation) Lost() { c.command = finding.None }

func (c *conversation) End(protocol.Ending) []finding.Finding { return nil }

// Noun returns the verdict's word for a message.
func (Protocol) Noun(string) string { return "smart card message" }
