package render

import (
	"strconv"
	"time"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/source"
)

// jsonFormat writes the document. Messages come first, since the rest is complete only at the end.
type jsonFormat struct {
	*Printer
	nodes             NodeWriter
	streams, findings *spool
}

func startJSON(p *Printer) format {
	if p.Series.hasSeveral() && p.Series.isFirst() {
		p.put("[")
	}
	j := JSON{B: p.b}
	j.Raw(`{"format":1`)
	if p.Series != nil {
		j.Key("files").Strings(p.Series.Files)
	}
	p.b = append(j.B, `,"messages":[`...)
	return &jsonFormat{
		Printer:  p,
		nodes:    newNodeWriter(p),
		streams:  &spool{printer: p},
		findings: &spool{printer: p},
	}
}

func (d *jsonFormat) fork(part *Printer) format {
	return &jsonFormat{Printer: part, nodes: newNodeWriter(part), streams: d.streams, findings: d.findings}
}

func (d *jsonFormat) Message(m *pipeline.Message, b *pipeline.Builder, findings []finding.Finding) {
	if m.Index > 0 {
		d.put(",")
	}
	d.nodes.B = append(d.b, '\n')
	b.ExpandBriefly(b.Limits.Nodes) // The tree has no other use.
	d.nodes.Message(m, b)
	d.b = d.nodes.B
	for _, f := range findings {
		d.Finding(f)
	}
}

// appendJSONItem adds an item of a JSON array to the spool, on a line of its own.
func (s *spool) appendJSONItem(write func(*JSON)) {
	if s.count > 0 {
		s.put(",")
	}
	j := JSON{B: append(s.b, '\n')}
	write(&j)
	s.b = j.B
	s.added()
}

func (d *jsonFormat) Stream(s capture.Stream) {
	d.inOrder(func() { d.streams.appendJSONItem(func(j *JSON) { j.Stream(s) }) })
}

func (d *jsonFormat) Finding(f finding.Finding) {
	d.inOrder(func() { d.findings.appendJSONItem(func(j *JSON) { j.Finding(&f) }) })
}

func (d *jsonFormat) end(info *source.Info, _ pipeline.Tally) {
	if d.streams.count > 0 {
		d.put("],\n\"streams\":[")
		d.streams.drain()
	}
	d.put("],\n\"findings\":[")
	d.findings.drain()
	j := JSON{B: d.b}
	j.Raw("],\n\"input\":").Input(info)
	j.Raw(",\n\"verdict\":{").VerdictHead(d.answer).Raw("}")
	d.b = append(j.B, '}')
	switch {
	case !d.Series.isLast():
		d.put(",")
	case d.Series.hasSeveral():
		d.put("]")
	}
	d.put("\n")
}

// Message appends a message with the tree that b holds.
func (w *NodeWriter) Message(m *pipeline.Message, b *pipeline.Builder) {
	w.Reader = &b.Reader
	w.Raw("{").MessageHead(m)
	w.Key("hex").Hex(b.Tree.Message()).Key("root")
	w.Node(b.Outline())
	w.Raw("}")
}

// MessageHead appends the members of a message but for its bytes and its tree.
func (j *JSON) MessageHead(m *pipeline.Message) {
	j.Text("name", m.Name).Text("protocol", m.ProtocolName()).Key("summary").String(m.Summary)
	j.IntFrom(0, "stream", m.Stream).Text("from", m.From.String())
	j.Flag("reconstructed", m.Text != nil)
	if !m.Time.IsZero() && !m.TimeOfDay {
		j.Key("time").Raw(`"`)
		j.B = m.Time.AppendFormat(j.B, time.RFC3339Nano)
		j.Raw(`"`)
	}
	if len(m.Frames) > 0 {
		j.Key("frames").Raw("[")
		for _, frame := range m.Frames {
			j.Next().Number(int64(frame))
		}
		j.Raw("]")
	}
	j.IntFrom(0, "request", m.Request)
	if m.Timed {
		j.Key("responseTime")
		seconds := float64(m.Elapsed) / float64(time.Second)
		j.B = strconv.AppendFloat(j.B, seconds, 'f', -1, 64)
	}
}

// Stream appends a stream.
func (j *JSON) Stream(s capture.Stream) {
	j.Raw("{").Text("client", s.Client).Text("server", s.Server).Text("transport", s.Transport).Raw("}")
}

// Input appends how the input was read.
func (j *JSON) Input(info *source.Info) {
	j.Raw("{").Key("kind").String(info.Kind)
	if len(info.Within) > 0 {
		j.Key("within").Strings(info.Within)
	}
	j.Key("bytes").Number(info.Bytes)
	isCapture := info.Kind == "pcap" || info.Kind == "pcapng"
	if isCapture || info.Packets > 0 {
		j.Int("packets", info.Packets)
	}
	if len(info.Other) > 0 {
		j.Key("other").Raw("[")
		for _, other := range info.Other {
			j.Next().Raw("{").Text("what", other.What).Int("packets", other.Packets).Raw("}")
		}
		j.Raw("]")
	}
	j.Raw("}")
}

// Finding appends a finding.
func (j *JSON) Finding(f *finding.Finding) { j.Raw("{").FindingHead(f).Raw("}") }

// FindingHead appends the members of a finding.
func (j *JSON) FindingHead(f *finding.Finding) *JSON {
	j.Text("code", f.Code).Text("severity", f.Severity.String()).Text("text", f.Text).Text("advice", f.Advice)
	j.IntFrom(0, "message", f.Message).IntFrom(0, "stream", f.Stream).Text("path", f.Path)
	if f.Offset != finding.None {
		j.Int("offset", f.Offset).Int("length", f.Length)
	}
	j.IntFrom(1, "frame", f.Frame).IntFrom(1, "line", f.Line).IntFrom(1, "column", f.Column)
	if len(f.Related) > 0 {
		j.Key("related").Raw("[")
		for _, place := range f.Related {
			j.Next().Raw("{").Int("message", place.Message).Text("path", place.Path)
			j.Int("offset", place.Offset).Int("length", place.Length).Raw("}")
		}
		j.Raw("]")
	}
	return j
}
