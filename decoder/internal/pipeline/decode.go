package pipeline

import (
	"cmp"
	"slices"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// decode takes one message through the steps that docs/architecture.md draws.
func (r *Run) decode(from *source.Message) {
	s := r.streams[from.Stream]
	r.read(from, s)
	r.mask(s)
	c := s.follow(r.message.Protocol)
	r.join(c)
	r.examine(s)
	r.describe()
	r.check(s, c)
	if original := from.Original(); original != nil {
		r.restore(original)
	}
	r.unmask()
	r.deliver(s)
}

// read builds the tree, and settles the message's type and protocol.
func (r *Run) read(from *source.Message, s *stream) {
	b, m := r.builder, &r.message
	*m = Message{Message: *from, Index: r.Messages, Context: s.context, Evidence: s.evidence}
	if setting := from.Setting(); setting != nil {
		m.adoptSetting(setting)
	}
	switch m.Form {
	case source.BER:
		m.Type = cmp.Or(r.config.Type, m.EncodedAs)
	case source.Encoded:
		m.Type = m.EncodedAs
	}
	// Without a connection, a message that starts like the one before it is taken for the same protocol's.
	if m.Stream == finding.None && s.latest != nil && wire.Continues(s.latest, m.Data) != wire.No {
		m.Expected = s.latest
	}
	b.bind(m)
	if m.Type != nil {
		m.Protocol = r.protocolOf(m.Type)
		b.findings = b.binder.AppendFindings(b.findings)
	}
	if p := b.offProtocol(); p != nil {
		(*receiver)(r).Finding(protocol.Unnamed(p))
	}
}

// protocolOf returns the protocol of the message that was read as t, or nil.
func (r *Run) protocolOf(t *schema.Type) protocol.Protocol {
	tookNoAlternative := t.Kind == schema.Choice && len(r.builder.Tree.Root().Steps()) == 0
	if tookNoAlternative {
		return nil
	}
	return r.config.Protocols.OfType(t)
}

// mask overwrites the secrets, whether that was asked for or not. So no summary
// or finding can quote one, and none depends on whether the output is redacted.
func (r *Run) mask(s *stream) {
	b, m := r.builder, &r.message
	known, changed := b.findSecrets(m.Context)
	if changed {
		s.context = &Context{Charsets: s.context.Charsets, Secrets: known}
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
	r.blameType()
	r.checked = b.ForProtocol(m)
	isWhole := m.Form != source.Fragment && m.Cut == nil && !m.IsPartial()
	r.checked.Sound = isWhole && !slices.ContainsFunc(b.findings, isError)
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

// join adds the records that the message's fragments complete.
func (r *Run) join(c *conversation) {
	if c == nil || c.joiner == nil {
		return
	}
	b, m := r.builder, &r.message
	r.checked.Findings = b.findings
	joined := c.joiner.Join(&r.checked)
	b.findings = r.checked.Findings
	if joined != nil {
		m.Context = &Context{Charsets: m.Context.Charsets, Secrets: m.Context.Secrets, Joined: joined}
		b.attach(joined)
	}
}

// examine checks records, dates and other values by themselves.
func (r *Run) examine(s *stream) {
	b, m := r.builder, &r.message
	known, maxFindings := len(b.findings), r.config.Limits.Findings+1
	b.findings = b.Examine(b.findings, maxFindings)
	if m.Type != nil && b.binder.Derailed {
		b.findings = b.findings[:known]
		return
	}
	s.evidence = b.Learnt
	// What one record shows about the character set holds for the others and the holdings in the same message.
	// The evidence soon stops changing, so few messages are examined twice.
	if s.evidence != m.Evidence && m.Form != source.Record {
		m.Evidence = s.evidence
		b.UseEvidence(m.Evidence)
		b.findings = b.Examine(b.findings[:known], maxFindings)
	}
}

// describe gives the message its name and summary, and its sender where the input names none.
func (r *Run) describe() {
	const maxSummary = 240
	b, m := r.builder, &r.message
	var d protocol.Description
	if m.Protocol != nil {
		d = m.Protocol.Describe(&b.Reader)
	} else {
		d = protocol.Description{Name: r.valueName(), Summary: b.Summarise(m.Text == nil)}
	}
	if b.binder.HasGuest {
		d.Summary = english.Join("; ", d.Summary, r.config.Protocols.DescribeCarried(&b.Reader))
	}
	d.Summary = quote.Shorten(d.Summary, maxSummary)
	if b.Tree.Root().Has(tree.Cut) {
		d.Summary += " (cut short)"
	}
	m.Name, m.Summary = d.Name, d.Summary
	m.From = cmp.Or(m.From, d.Sender)
	r.checked.Description, r.checked.From = d, m.From
}

// plainBER is the name of a message of no known type.
const plainBER = "ber"

// valueName names a message that is of no protocol.
func (r *Run) valueName() string {
	t := r.message.Type
	if r.message.Form == source.Record {
		return "marc"
	}
	if t == nil || t.Name == "" {
		return plainBER
	}
	if p := r.config.Protocols.OfType(t); p != nil && p.Type() == t { // It is none of the protocol's messages.
		return plainBER
	}
	return t.Name
}

// check pairs the message, and holds it against the conversation so far.
func (r *Run) check(s *stream, c *conversation) {
	b, m := r.builder, &r.message
	r.checked.Findings = b.findings
	if c != nil {
		m.Pairing = c.Check(&r.checked)
		s.adoptCharsets(c)
	} else {
		m.Pairing = protocol.Unpaired
		r.checkValue()
	}
	r.reportCleartext()
	b.findings = r.checked.Findings
}

func (r *Run) checkValue() {
	for _, p := range r.config.Protocols.On {
		if checker, ok := p.(protocol.ValueChecker); ok {
			checker.CheckValue(&r.checked)
		}
	}
}

func (r *Run) reportCleartext() {
	for _, s := range r.builder.Secrets() {
		if s.What != "" {
			r.checked.Report(finding.CleartextCredentials.New("a %s is sent in the clear", s.What), s.Node)
			return
		}
	}
}

// unmask puts the secrets back, unless they are to be redacted.
func (r *Run) unmask() {
	if b := r.builder; r.config.Redact {
		b.marker.DropInner()
	} else {
		b.marker.Restore(&b.Tree)
	}
}

// withinLimit returns as many findings as the limit allows, and one for the rest.
func (r *Run) withinLimit(findings []finding.Finding) []finding.Finding {
	if maxFindings := r.config.Limits.Findings; len(findings) > maxFindings {
		const text = "the message has more than the limit of %d findings; the rest are left out"
		rest := finding.Limit.New(text, maxFindings).Advise("%s", limit.Advice("findings"))
		rest.Plain = &finding.Plain{Role: finding.Effect}
		findings = append(findings[:maxFindings], rest.As(findings[maxFindings].Severity))
	}
	return findings
}

// deliver hands the message to the sink.
func (r *Run) deliver(s *stream) {
	m, findings := &r.message, r.withinLimit(r.builder.findings)
	for i := range findings {
		findings[i].Message, findings[i].Stream = m.Index, m.Stream
		if m.Text != nil {
			findings[i].Line = m.Text.LineAt(findings[i].Offset)
		}
		if r.config.ForPage {
			findings[i].Advice = finding.ForPage(findings[i].Advice)
		}
		r.count(findings[i].Severity)
	}
	r.weigh(s, findings)
	r.Messages++
	r.sink.Message(m, r.builder, findings)
}
