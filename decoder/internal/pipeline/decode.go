package pipeline

import (
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/source"
)

// decode takes one message through the steps that docs/architecture.md draws.
func (r *Run) decode(from *source.Message) {
	r.decodeInTurn(&r.current, from)
	r.sink.Message(&r.current.message, r.current.builder, r.current.builder.findings)
}

// decodeInTurn takes every step up to the sink.
func (r *Run) decodeInTurn(d *decoding, from *source.Message) {
	s := r.streams[from.Stream]
	d.state = s.state
	d.read(from, r.Messages)
	if p := d.builder.offProtocol(); p != nil {
		(*receiver)(r).Finding(protocol.Unnamed(p))
	}
	d.mask()
	c := s.follow(d.message.Protocol)
	d.join(c)
	d.examine()
	d.describe()
	r.conclude(d, s, c)
}

// conclude takes the steps that follow the description.
func (r *Run) conclude(d *decoding, s *stream, c *conversation) {
	s.state = d.state
	d.check(s, c)
	if original := d.message.Original(); original != nil {
		d.restore(original)
	}
	d.unmask()
	r.account(d, s)
}

// join adds the records that the message's fragments complete.
func (d *decoding) join(c *conversation) {
	if c == nil || c.joiner == nil {
		return
	}
	b, m := d.builder, &d.message
	d.checked.Findings = b.findings
	joined := c.joiner.Join(&d.checked)
	b.findings = d.checked.Findings
	if joined != nil {
		m.Context = &Context{Charsets: m.Context.Charsets, Secrets: m.Context.Secrets, Joined: joined}
		b.attach(joined)
	}
}

// check pairs the message, and holds it against the conversation so far.
func (d *decoding) check(s *stream, c *conversation) {
	b, m := d.builder, &d.message
	d.checked.Findings = b.findings
	if c != nil {
		m.Pairing = c.Check(&d.checked)
		s.adoptCharsets(c)
	} else {
		m.Pairing = protocol.Unpaired
		d.checkValue()
	}
	d.reportCleartext()
	b.findings = d.checked.Findings
}

func (d *decoding) checkValue() {
	for _, p := range d.config.Protocols.On {
		if checker, ok := p.(protocol.ValueChecker); ok {
			checker.CheckValue(&d.checked)
		}
	}
}

func (d *decoding) reportCleartext() {
	for _, s := range d.builder.Secrets() {
		if s.What != "" {
			d.checked.Report(finding.CleartextCredentials.New("a %s is sent in the clear", s.What), s.Node)
			return
		}
	}
}

// unmask puts the secrets back, unless they are to be redacted.
func (d *decoding) unmask() {
	if b := d.builder; d.config.Redact {
		b.marker.DropInner()
	} else {
		b.marker.Restore(&b.Tree)
	}
}

// withinLimit returns as many findings as the limit allows, and one for the rest.
func (d *decoding) withinLimit(findings []finding.Finding) []finding.Finding {
	if maxFindings := d.config.Limits.Findings; len(findings) > maxFindings {
		const text = "the message has more than the limit of %d findings; the rest are left out"
		rest := finding.Limit.New(text, maxFindings).Advise("%s", limit.Advice("findings"))
		rest.Plain = &finding.Plain{Role: finding.Effect}
		findings = append(findings[:maxFindings], rest.As(findings[maxFindings].Severity))
	}
	return findings
}

// account completes the message's findings, and hands them to the tally and the judge.
func (r *Run) account(d *decoding, s *stream) {
	m, findings := &d.message, d.withinLimit(d.builder.findings)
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
	d.builder.findings = findings
	d.weigh(&r.judge, s)
	r.Messages++
}
