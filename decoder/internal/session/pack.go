package session

import (
	"bytes"
	"slices"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/source"
)

// Pack returns a file that opens to the same messages and findings, edits included. It first reads all that is left.
// With an index other than -1, the file holds that message alone.
func (s *Session) Pack(index int, redact bool) ([]byte, error) {
	s.index.Finish()
	s.done = true
	p := packer{session: s, config: s.config, only: index, originals: map[int]*source.Original{}}
	if err := s.checkIndex(index); err != nil && p.isAlone() {
		return nil, err
	}
	p.config.Redact = redact
	overwrites := redact && s.index.HasSecrets
	if overwrites {
		p.builder = pipeline.NewBuilder(&p.config)
		p.secrets = s.index.Secrets
	}
	packed := p.pack()
	if !overwrites && !p.isAlone() && !p.hadOriginals {
		return packed, nil
	}
	// Asterisks may read differently from what they stand for, and a message alone from one in its conversation.
	config := s.config
	config.Mode = source.Auto
	pipeline.NewRun(bytes.NewReader(packed), &config, (*packChecker)(&p)).Finish()
	if len(p.originals) > 0 {
		packed = p.pack()
	}
	return packed, nil
}

// A packer is a source.Sink that passes the log on to a PackWriter.
type packer struct {
	*source.PackWriter
	session *Session
	config  pipeline.Config
	only    int // The index of the message that is packed alone, or finding.None.
	next    int // The index of the next message.

	builder *pipeline.Builder // Nil if there is nothing to overwrite.
	secrets [][]byte
	marker  secret.Marker

	originals    map[int]*source.Original // By the index in the session.
	hadOriginals bool                     // The input was a pack with some.
}

func (p *packer) isAlone() bool { return p.only != finding.None }

func (p *packer) pack() []byte {
	var out bytes.Buffer
	if p.isAlone() {
		p.writeAlone(&out)
	} else {
		p.writeAll(&out)
	}
	p.Close()
	return out.Bytes()
}

func (p *packer) writeAll(out *bytes.Buffer) {
	log := p.session.index.Log
	p.PackWriter = source.NewPackWriter(out, log.Info)
	var ranges []lineRange
	for i := 0; i < log.Len() && log.Lines.Len() > 0; i++ {
		ranges = appendRanges(ranges, log.Message(i).Text)
	}
	p.writeLines(ranges)
	p.next = 0
	for step := log.Player(p); step(); {
	}
}

// writeAlone writes a message as one from the middle of its connection, so that nothing is missed around it.
func (p *packer) writeAlone(out *bytes.Buffer) {
	x := p.session.index
	m := x.Log.Message(p.only)
	info := source.Info{Kind: x.Info().Kind, IsSplit: x.Info().IsSplit}
	info.Bytes, info.Packets = int64(len(m.Data)), len(m.Frames)
	p.PackWriter = source.NewPackWriter(out, &info)
	ranges := appendRanges(nil, m.Text)
	p.writeLines(ranges)
	for i := 0; i < x.Findings.Len() && m.Text != nil; i++ {
		if f := *x.Findings.At(i); isOnText(&f, ranges) {
			p.Finding(f)
		}
	}
	if m.Stream != finding.None {
		stream := *x.Log.Streams.At(m.Stream)
		stream.FromStart = false
		p.Stream(stream)
		m.Stream = 0
	}
	p.Lost(m.Stream)
	if m.Cut != nil {
		m.Cut = new(p.moved(*m.Cut))
	}
	decoded := x.Message(p.only)
	m.Packed = &source.Packed{Setting: decoded.Inherited()}
	p.next = p.only
	p.Message(&m)
}

// isOnText reports whether a finding says that a text is decoded, or is on one of these lines of it.
func isOnText(f *finding.Finding, ranges []lineRange) bool {
	if f.Message != finding.None || f.Stream != finding.None {
		return false
	}
	for _, r := range ranges {
		if r.first <= f.Line && f.Line <= r.last {
			return true
		}
	}
	return f.Line == 0 && (f.Code == finding.InputDecoded.Code || f.Code == finding.InputAPDULog.Code)
}

func (p *packer) writeLines(ranges []lineRange) {
	kept := &p.session.index.Log.Lines
	for _, at := range p.session.keptIn(ranges) {
		if p.config.Redact {
			text := kept.Redacted(at)
			p.Line(kept.Number(at), text, text)
		} else {
			p.Line(kept.Number(at), kept.Text(at), kept.Concealed(at))
		}
	}
}

func (p *packer) Finding(f finding.Finding) { p.PackWriter.Finding(p.masked(f)) }

// masked returns a finding of the source, which was worded before any secret was known, without them.
func (p *packer) masked(f finding.Finding) finding.Finding {
	f.Text = p.marker.MaskQuotes(f.Text, p.secrets)
	return f
}

func (p *packer) Message(logged *source.Message) {
	m := *logged
	p.hadOriginals = p.hadOriginals || m.Original() != nil
	m.Packed = &source.Packed{Setting: m.Setting(), Original: p.originals[p.next]}
	if p.builder != nil {
		p.overwrite(&m)
	}
	if m.Cut != nil {
		m.Cut = new(p.masked(*m.Cut))
	}
	p.PackWriter.Message(&m)
	p.next++
}

// overwrite takes the secrets out of the next message, and keeps what only they told: its sender and its type.
func (p *packer) overwrite(m *source.Message) {
	decoded := p.session.index.Stored(p.next)
	p.builder.Rebuild(&decoded)
	if len(p.builder.Secrets()) == 0 {
		return
	}
	m.Data, m.From = slices.Clone(p.builder.Tree.Message()), decoded.From
	if decoded.Protocol == nil || p.config.Type != nil || m.EncodedAs != nil {
		return
	}
	anew := decoded
	anew.Data, anew.Type = m.Data, nil
	p.builder.Rebuild(&anew)
	if anew.Type == decoded.Type {
		return
	}
	name := decoded.Type.FullName() // A stand-in type cannot be found by it.
	if t, _ := p.config.Catalog.Lookup(name); t == decoded.Type || p.config.Protocols.OwnType(name) == decoded.Type {
		m.EncodedAs = decoded.Type
	}
}

// moved returns a finding of the message that is packed alone, which is then the first of the first stream.
func (p *packer) moved(f finding.Finding) finding.Finding {
	f.Stream = min(f.Stream, 0)
	places := f.Related
	f.Related = nil
	for _, place := range places {
		if place.Message == p.only {
			place.Message = 0
			f.Related = append(f.Related, place)
		}
	}
	return f
}

// A packChecker is a packer as a pipeline.Sink. It notes the messages whose result in the pack is not their own.
type packChecker packer

func (*packChecker) Stream(capture.Stream)   {}
func (*packChecker) Finding(finding.Finding) {}

func (c *packChecker) Message(m *pipeline.Message, _ *pipeline.Builder, findings []finding.Finding) {
	p, x := (*packer)(c), c.session.index
	index := max(c.only, m.Index)
	original := &source.Original{Name: x.Name(index), Summary: x.Message(index).Summary}
	original.Replaces = source.Fingerprint(m.Summary, findings)
	own := x.FindingsOf(index)
	if !p.isAlone() { // The end of its connection gives the late ones again.
		own = own[:len(own)-x.LateFindings(index)]
	}
	for _, f := range own {
		if p.isAlone() {
			f = new(p.moved(*f))
		}
		original.Findings = append(original.Findings, *f)
	}
	if !original.Equal(&source.Original{Name: m.Name, Summary: m.Summary, Findings: findings}) {
		c.originals[index] = original
	}
}
