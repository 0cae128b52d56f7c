package apdulog

// A piece is a run of entries whose heading was cut off. Where its last fields fit only one PDU, they become that
// PDU. Otherwise the queries, diagnostics and records in it stand by themselves.

import (
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/schema"
)

const module = "Z39-50-APDU-1995."

// maxTailTries bounds how often the rest of a piece is read as a PDU, so that time grows in line.
const maxTailTries = 8

func (r *reader) flushPiece() {
	p := parser{entries: r.entries}
	tries := 0
	for p.at < len(p.entries) {
		if tries < maxTailTries && r.mayStartTail(&p) {
			tries++
			if r.sendTail(p.entries[p.at:]) {
				break
			}
		}
		start := p.at
		r.sendValue(&p)
		if p.at > start {
			continue
		}
		if e := p.next(); e.name != "" && e.kind != choice || e.text != "" {
			p.misfits = append(p.misfits, e.line)
		}
		p.at++
	}
	r.reportMisfits(p.misfits)
	if len(r.entries) > 1 { // One line may be anything.
		r.sessions.lost()
	}
}

// mayStartTail reports whether the next entry may be a field of a PDU itself, and not of something inside one.
func (r *reader) mayStartTail(p *parser) bool {
	last := r.entries[len(r.entries)-1]
	if p.next().indent > maxStep && (last.kind != closing || p.next().indent-last.indent > maxStep) {
		return false
	}
	for _, pdu := range apdu.Type().Fields {
		if p.find(pdu.Type.Fields, p.at) >= 0 {
			return true
		}
	}
	return false
}

// sendTail sends the entries as the last fields of a PDU, if they fit just one.
func (r *reader) sendTail(entries []entry) bool {
	var only *schema.Field
	var fields jsonvalue.Value
	for _, pdu := range apdu.Type().Fields {
		v, fits := tailOf(pdu, entries)
		if !fits {
			continue
		}
		if only != nil {
			return false
		}
		only, fields = pdu, v
	}
	// One field is little to go by. And the rest of a PDU that broke off is not a second one.
	if len(fields.Items) < 2 || only == r.cutPDU {
		return false
	}
	const text = "the text starts inside a message here; its fields show it to be a %s"
	r.out.Finding(finding.InputValueUntold.New(text, only.Name).AtLine(entries[0].line, 0))
	r.sessions.lost()
	r.send(only, fields, entries[0].line, true)
	return true
}

// tailOf reads all the entries as the fields of a PDU, from any field on.
func tailOf(pdu *schema.Field, entries []entry) (v jsonvalue.Value, fits bool) {
	p := parser{entries: entries}
	first := p.find(pdu.Type.Fields, 0)
	if first < 0 {
		return v, false
	}
	v = p.components(pdu.Type.Fields[first:])
	p.close()
	v.LastLine = p.lastLine()
	return v, len(p.misfits) == 0 && !p.hasGap && p.at == len(entries)
}

// sendValue reads and sends the value that starts at the next entry, if it means something by itself.
func (r *reader) sendValue(p *parser) {
	e := p.next()
	m := reconstruct.Message{Line: e.line, Stream: finding.None}
	known := false
	p.partial = false
	switch {
	case e.kind == opening && (e.name == "type_1" || e.name == "type_101" || e.name == "type_104"):
		m.Type = schema.MustType(module + "Query")
		m.Value, known = p.value(m.Type)
	case e.kind == oid && e.name == "diagnosticSetId":
		m.Type = schema.MustType(module + "DefaultDiagFormat")
		m.Value = p.components(m.Type.Fields)
		known = !misleadsIfCut(m.Type, &m.Value)
		p.close()
	case e.kind == oid && p.entryAt(p.at+1).name == "databaseRecord":
		if isRecord(p.entryAt(p.at + 2).text) {
			p.at += 2 // It is read next, as a record by itself.
			return
		}
		m.Type = schema.UniversalType(uint64(schema.External))
		m.Value = p.external(m.Type)
		known = m.Value.Member("encoding") != nil
	case e.kind == octets && isRecord(e.text):
		r.out.Record([]byte(e.text), e.line)
		p.at++
		return
	}
	if known {
		m.Value.Line, m.Value.LastLine = e.line, p.lastLine()
		m.Partial = p.partial
		r.out.Message(m)
	}
}
