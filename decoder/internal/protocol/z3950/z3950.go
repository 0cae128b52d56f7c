// Package z3950 is Z39.50 as a [protocol.Protocol]. This file shows all that it offers; its folders do the work:
//
//	apdu       tags, ports, and how a PDU starts
//	describe   summaries, queries, diagnostics, dates and cards
//	diagnose   pairing, fragments, and the checks of a conversation
//	rules      what the comments of the ASN.1 demand, as a table
//	secrets    where passwords, tickets and card numbers stand
//	pqf        the prefix query format, read and written
//	shorthand  PQF and dates in the value form
//	replay     command files for yaz-client
package z3950

import (
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/diagnose"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/replay"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/rules"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/secrets"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/shorthand"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Protocol is Z39.50, versions 1 to 3.
type Protocol struct {
	apdu.Wire
	describe.Vocabulary
	secrets.Finder
}

var _ interface {
	protocol.Protocol
	protocol.Recogniser
	protocol.Labeller
	protocol.TagReader
	protocol.Quirky
	protocol.ValueChecker
	protocol.TextReader
	protocol.ShorthandReader
	protocol.Replayer
	meaning.Vocabulary
	secret.EchoFinder
} = Protocol{}

// Type returns the CHOICE of the PDUs.
func (Protocol) Type() *schema.Type { return apdu.Type() }

// Owns reports whether t is that CHOICE.
func (Protocol) Owns(t *schema.Type) bool { return t.Origin == apdu.Origin }

// MessageOf returns the type of the PDU with that tag.
func (Protocol) MessageOf(tag schema.Tag) *schema.Type {
	if pdu := apdu.Type().Alternative(tag); pdu != nil {
		return pdu.Type
	}
	return nil
}

// Read binds data as a PDU.
func (Protocol) Read(b *bind.Binder, into *tree.Tree, data []byte) { b.Bind(into, data, apdu.Type()) }

// Describe names a PDU by its alternative.
func (p Protocol) Describe(r *meaning.Reader) protocol.Description {
	d, _ := p.Label(r)
	d.Summary = describe.Summary(r)
	return d
}

// Label returns the name and the sender. A summary quotes the first diagnostic and the first title.
func (Protocol) Label(r *meaning.Reader) (protocol.Description, bool) {
	pdu := r.Tree.Root()
	d := protocol.Description{Name: pdu.Name(), Sender: apdu.TagOf(pdu).Sender()}
	return d, len(r.Diagnostics) == 0 && r.FirstTitle == ""
}

// Follow starts a conversation.
func (Protocol) Follow(c protocol.Connection) protocol.Conversation { return diagnose.New(c) }

// CheckValue reports the diagnostics and the broken rules in a value that is no PDU.
func (Protocol) CheckValue(m *protocol.Message) {
	diagnose.CheckValue(m)
	rules.Check(m, rules.Context{})
}

// Shorthands returns PQF, and ISO 8601 or TEI.
func (Protocol) Shorthands() []encode.Shorthand { return shorthand.All() }

// ScriptFormat returns "yaz-client".
func (Protocol) ScriptFormat() string { return "yaz-client" }

// NewScript returns an empty command file.
func (Protocol) NewScript() protocol.Script { return replay.New() }

// Quirks returns what the modules do not say.
func (Protocol) Quirks() bind.Quirks {
	const dateFlags = "UserInfoFormat-dateTime.Z3950Date.flags"
	implicitEra := bind.Erratum{
		Origin:  dateFlags + ".era",
		Owner:   dateFlags,
		OldTag:  schema.NewTag(schema.Context, 3), // That of millennium, which then stood bare.
		Finding: finding.DateTimeImplicitEra,
		Text: "era is tagged implicitly, as before the correction of 17 February 1999: " +
			"expected a constructed [2] around decade, century or millennium, found a primitive %s",
	}
	return bind.Quirks{
		Envelopes:   []string{apdu.Origin},
		Fragments:   []string{"externallyTagged", "notExternallyTagged"},
		Recommended: []string{"Z39-50-APDU-1995.IdAuthentication"},
		Errata:      []bind.Erratum{implicitEra},
	}
}
