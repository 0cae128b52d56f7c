package pipeline

import (
	"cmp"
	"slices"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A decoding is one message on its way through the steps. Those in this file take nothing from earlier messages
// but the state of the stream, so that they can be taken ahead of their turn.
type decoding struct {
	config  *Config
	builder *Builder
	state   streamState // That which the message meets, until the steps make it that which it leaves.

	defersSummaries bool // The sink can ask [Builder.Summary] later.

	// The message, in the two forms that sinks and protocols take.
	message Message
	checked protocol.Message
}

// read builds the tree, and settles the message's type and protocol.
func (d *decoding) read(from *source.Message, index int) {
	b, m := d.builder, &d.message
	*m = Message{Message: *from, Index: index, Context: d.state.context, Evidence: d.state.evidence}
	if setting := from.Setting(); setting != nil {
		m.adoptSetting(setting)
	}
	switch m.Form {
	case source.BER:
		m.Type = cmp.Or(d.config.Type, m.EncodedAs)
	case source.Encoded:
		m.Type = m.EncodedAs
	}
	// Without a connection, a message that starts like the one before it is taken for the same protocol's.
	if m.Stream == finding.None && d.state.latest != nil && wire.Continues(d.state.latest, m.Data) != wire.No {
		m.Expected = d.state.latest
	}
	b.bind(m)
	if m.Type != nil {
		m.Protocol = d.protocolOf(m.Type)
		b.findings = b.binder.AppendFindings(b.findings)
	}
	if m.Stream == finding.None {
		d.state.latest = cmp.Or(m.Protocol, d.state.latest)
	}
}

// protocolOf returns the protocol of the message that was read as t, or nil.
func (d *decoding) protocolOf(t *schema.Type) protocol.Protocol {
	tookNoAlternative := t.Kind == schema.Choice && len(d.builder.Tree.Root().Steps()) == 0
	if tookNoAlternative {
		return nil
	}
	return d.config.Protocols.OfType(t)
}

// mask overwrites the secrets, whether that was asked for or not. So no summary
// or finding can quote one, and none depends on whether the output is redacted.
func (d *decoding) mask() {
	b, m := d.builder, &d.message
	known, changed := b.findSecrets(m.Context)
	if changed {
		d.state.context = &Context{Charsets: d.state.context.Charsets, Secrets: known}
	}
	b.marker.Overwrite(&b.Tree)
	for i := range b.findings { // They were worded before the secrets were known.
		b.findings[i].Text = b.marker.MaskQuotes(b.findings[i].Text, known)
	}
	if m.Cut != nil {
		cause := *m.Cut
		cause.Text = b.marker.MaskQuotes(cause.Text, known)
		b.findings = explainCut(b.findings, cause)
	}
	d.blameType()
	d.checked = b.ForProtocol(m)
	isWhole := m.Form != source.Fragment && m.Cut == nil && !m.IsPartial()
	d.checked.Sound = isWhole && !slices.ContainsFunc(b.findings, isError)
}

func isError(f finding.Finding) bool { return f.Severity == finding.Error }

// explainCut puts the cause of missing bytes in the place of the bare finding that they are missing.
func explainCut(findings []finding.Finding, cause finding.Finding) []finding.Finding {
	at := slices.IndexFunc(findings, func(f finding.Finding) bool { return f.Code == finding.Truncated.Code })
	if at < 0 {
		return slices.Insert(findings, 0, cause)
	}
	cause.Path = findings[at].Path
	findings[at] = cause.At(findings[at].Offset, findings[at].Length)
	return findings
}

// examine checks records, dates and other values by themselves.
func (d *decoding) examine() {
	b, m := d.builder, &d.message
	known, maxFindings := len(b.findings), d.config.Limits.Findings+1
	b.findings = b.Examine(b.findings, maxFindings)
	if m.Type != nil && b.binder.Derailed {
		b.findings = b.findings[:known]
		return
	}
	d.state.evidence = b.Learnt
	// What one record shows about the character set holds for the others and the holdings in the same message.
	// The evidence soon stops changing, so few messages are examined twice.
	if d.state.evidence != m.Evidence && m.Form != source.Record {
		m.Evidence = d.state.evidence
		b.UseEvidence(m.Evidence)
		b.findings = b.Examine(b.findings[:known], maxFindings)
	}
}

// describe gives the message its name and summary, and its sender where the input names none.
func (d *decoding) describe() {
	m := &d.message
	var about protocol.Description
	if d.defersSummaries {
		about, m.Unsummarised = d.label()
	}
	if !m.Unsummarised {
		about = d.fullDescription()
	}
	m.Name, m.Summary = about.Name, about.Summary
	m.From = cmp.Or(m.From, about.Sender)
	d.checked.Description, d.checked.From = about, m.From
}

// label returns the description without the summary, if a tree that is built again will give the same one.
func (d *decoding) label() (protocol.Description, bool) {
	b, m := d.builder, &d.message
	labeller, ok := m.Protocol.(protocol.Labeller)
	isPlain := len(b.findings) == 0 && len(b.Secrets()) == 0 && len(m.Context.Joined) == 0 && !b.binder.HasGuest
	if !ok || !isPlain || !d.checked.Sound || m.Packed != nil {
		return protocol.Description{}, false
	}
	return labeller.Label(&b.Reader)
}

// Summary returns that of an Unsummarised message, after [Builder.Rebuild].
func (b *Builder) Summary(m *Message) string {
	return quote.Shorten(m.Protocol.Describe(&b.Reader).Summary, maxSummary)
}

const maxSummary = 240

func (d *decoding) fullDescription() (about protocol.Description) {
	b, m := d.builder, &d.message
	if m.Protocol != nil {
		about = m.Protocol.Describe(&b.Reader)
	} else {
		about = protocol.Description{Name: d.valueName(), Summary: b.Summarise(m.Text == nil)}
	}
	if b.binder.HasGuest {
		about.Summary = english.Join("; ", about.Summary, d.config.Protocols.DescribeCarried(&b.Reader))
	}
	about.Summary = quote.Shorten(about.Summary, maxSummary)
	if b.Tree.Root().Has(tree.Cut) {
		about.Summary += " (cut short)"
	}
	return about
}

// plainBER is the name of a message of no known type.
const plainBER = "ber"

// valueName names a message that is of no protocol.
func (d *decoding) valueName() string {
	t := d.message.Type
	if d.message.Form == source.Record {
		return "marc"
	}
	if t == nil || t.Name == "" {
		return plainBER
	}
	if p := d.config.Protocols.OfType(t); p != nil && p.Type() == t { // It is none of the protocol's messages.
		return plainBER
	}
	return t.Name
}
