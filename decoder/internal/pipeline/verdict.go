package pipeline

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/verdict"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// Verdict answers what has been read. Unless that is the whole input, it is no all-clear.
func (r *Run) Verdict(isWhole bool) *verdict.Verdict {
	given := verdict.Circumstances{Unfinished: !isWhole}
	if r.config.Charset != nil {
		given.Charset = r.config.Charset.Name()
	}
	if isWhole {
		given.Unread = unreadTraffic(r.info)
	}
	v := r.judge.Verdict(given)
	if r.config.ForPage {
		v.Advice = finding.ForPage(v.Advice)
	}
	return &v
}

func unreadTraffic(info *source.Info) string {
	const maxListed = 3
	var kinds []string
	for _, other := range info.Other {
		if other.MayHideMessages() && len(kinds) < maxListed {
			kinds = append(kinds, other.What+" ("+english.Count(other.Packets, "packet")+")")
		}
	}
	return strings.Join(kinds, ", ")
}

// weigh hands the message to the judge.
func (d *decoding) weigh(judge *verdict.Judge, s *stream) {
	m := &d.message
	judged := verdict.Message{
		Outcome: d.checked.Outcome, Connection: &s.peers, Name: m.Name, Request: m.Request, Previous: s.previous,
		Records: d.builder.RecordCount, IsRecord: m.Form == source.Record, IsPlainBER: m.Name == plainBER,
		FromClient: m.From == wire.Client, FromServer: m.From == wire.Server, Reconstructed: m.Text != nil,
	}
	if m.Protocol != nil {
		judged.Family = m.Protocol
	} else if d.config.Type != nil && m.Form == source.BER {
		judged.Overruled = d.overruledProtocol()
	}
	judge.Message(&judged, d.builder.findings)
	s.previous = m.Index
}

// overruledProtocol returns the title of the protocol whose message is read as the user's type instead, or "".
func (d *decoding) overruledProtocol() string {
	for _, p := range d.config.Protocols.On {
		if p.Starts(d.message.Data) == wire.Yes {
			return p.Title()
		}
	}
	return ""
}

// blameType points to the user's choice of type where a message does not fit it.
func (d *decoding) blameType() {
	b, m := d.builder, &d.message
	if d.config.Type == nil || m.Form != source.BER || m.Protocol != nil || b.Tree.Root().Has(tree.Cut) {
		return
	}
	for i := range b.findings {
		if f := &b.findings[i]; f.IsMisfit() {
			f.Plain = &finding.Plain{
				Text:     english.Explain("A value does not fit the type that you chose, "+d.config.Type.Name, f.Text),
				Advice:   "Leave out --type, or check that it names the right one.",
				Role:     finding.Setting,
				Remedies: []finding.Remedy{finding.DropType},
			}
		}
	}
}
