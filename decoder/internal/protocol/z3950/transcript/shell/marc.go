package shell

import (
	"bytes"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/marc/textform"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// A marcRecord is one in line form. A field may go on over several lines, since mail programs wrap them.
type marcRecord struct {
	builder        textform.Builder
	field          string // The first line of the last field, which is not yet in the builder.
	wrapped        []byte // Its further lines, each after a blank.
	line, lastLine int    // Of that field.
}

func (m *marcRecord) add(line string, number int) bool {
	var trial textform.Builder
	bare := strings.TrimSpace(line)
	switch {
	case bare == "" || IsElision(bare) || strings.HasPrefix(bare, "```"):
		m.endField()
		return false
	case m.field == "" && m.builder.IsEmpty() && textform.IsLeader(line):
		m.builder.At(number, number)
		return m.builder.Line(line)
	case trial.Line(line) && trial.Fields() > 0:
		m.endField()
		m.field, m.line, m.lastLine = line, number, number
		return true
	case m.field == "":
		m.builder.At(number, number)
		return m.builder.Line(line) // It may be a remark of YAZ's.
	case line[0] == '(' && trial.Line(line):
		return true
	}
	if len(m.wrapped) > 0 || !strings.HasSuffix(m.field, " ") {
		m.wrapped = append(bytes.TrimRight(m.wrapped, " "), ' ')
	}
	m.wrapped, m.lastLine = append(m.wrapped, line...), number
	return true
}

func (m *marcRecord) endField() {
	if m.field != "" {
		m.builder.At(m.line, m.lastLine)
		m.builder.Line(m.field + string(m.wrapped))
	}
	m.field, m.wrapped = "", m.wrapped[:0]
}

func (m *marcRecord) hasFields() bool { return m.field != "" || m.builder.Fields() > 0 }

// IsElision reports whether a line says that some were left out.
func IsElision(line string) bool {
	switch strings.Trim(line, " \t[]()<>") {
	case "...", "....", "…", "snip", "etc.":
		return true
	}
	return false
}

// marcOctets returns the record as an OCTET STRING that knows the lines of its fields.
func (r *Record) marcOctets(out reconstruct.Output) jsonvalue.Value {
	data := r.marcBytes(out)
	octets := Octets(string(data))
	octets.Line = r.Line
	text := octets.Member("text")
	for _, mark := range r.marc.builder.Marks(len(data)) {
		text.Items = append(text.Items, jsonvalue.Value{Offset: mark.Offset, Line: mark.Line, LastLine: mark.LastLine})
		octets.LastLine = mark.Last()
	}
	return octets
}

func (r *Record) marcBytes(out reconstruct.Output) []byte {
	const codingAt = 9 // In the leader of MARC 21.
	if len(r.marc.wrapped) > 0 {
		r.marc.wrapped, r.marc.lastLine = nil, r.marc.line
		const text = "this record lacks its end; what follows the first line of its last field is left out"
		Report(out, finding.InputLinesSkipped.New(text), r.Line)
	}
	r.marc.endField()
	data := r.marc.builder.Bytes()
	isMARC21 := strings.HasPrefix(r.syntax, syntaxes+"10")
	if r.ToUTF8 && isMARC21 && data[codingAt] == ' ' && !IsASCII(string(data)) {
		data[codingAt] = 'a'
		const text = "the client converted this record to UTF-8 for display, " +
			"so leader/09 is shown as a; the server sent a blank"
		note := finding.InputDecoded.New(text).As(finding.Note)
		Report(out, note.Advise("To check the character set, save the record with yaz-client -m FILE."), r.Line)
	}
	return data
}
