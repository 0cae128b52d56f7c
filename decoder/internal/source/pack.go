package source

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"time"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/schema"
)

// A pack holds what a Source delivered, so that it is decoded and checked anew to the same result.
// It is the signature, the version, and entries: a letter, the size of the fields, and the fields.
// A number is a zigzag varint, and a text is its size and its bytes. A list is its count and its items.
// Seconds, frames, line numbers and marks are distances from the one before.
// testdata/packs holds files of version 1, which must keep opening. The entries and their fields are:
//
//	i  first: kind, bytes, packets, whether the messages are text; the layers; other traffic as name and packets
//	t  a line: number, text, and the text with secrets masked if that differs
//	s  a connection: client, server, transport, whether its start was seen
//	m  flags, connection, sender, form, protocol, type, character set, bytes, seconds, nanoseconds, frames; then, as
//	   the flags say, the finding that cuts it, its origin and line marks, its setting, and its original result
//	l  the connection of which messages may be missing
//	e  connection, how it ended, by whom, frame, whether bytes were lost, seconds, nanoseconds
//	f  code, text, advice, path, severity, connection, offset, length, frame, line, column, related places, and
//	   words for the verdict
//	z  last: the CRC-32 of all before it
//
// A message has its original result if it reads otherwise once it is redacted or alone. That stands until the
// message is edited, or a setting changes what it reads as.

const (
	packSignature = "\x89berlens\n"
	packVersion   = 1
)

// The letters of the entries.
const (
	entryInfo    = 'i'
	entryLine    = 't'
	entryStream  = 's'
	entryMessage = 'm'
	entryLost    = 'l'
	entryEnd     = 'e'
	entryFinding = 'f'
	entryLast    = 'z'
)

// The parts that a message may have.
const (
	hasTimeOfDay = 1 << iota
	hasBuiltinType
	hasCut
	hasOrigin
	hasSetting
	hasOriginal
)

// A Setting is what a message that was packed alone took from those before it.
type Setting struct {
	Text, Records *charset.Charset // As the peers agreed.
	Evidence      charset.Evidence
}

// An Original is the result that a message had in its input. A pack holds it where the message has another by
// itself, since its secrets are overwritten or its partner is left out.
type Original struct {
	// Replaces is the [Fingerprint] of that other result. Under settings that give a third, the Original is not used.
	Replaces      uint32
	Name, Summary string
	Findings      []finding.Finding
}

// Fingerprint tells the results of one message apart.
func Fingerprint(summary string, findings []finding.Finding) uint32 {
	for i := range findings {
		summary += " " + findings[i].Code
	}
	return crc32.ChecksumIEEE([]byte(summary))
}

// Equal reports whether the two have the same name, summary and findings.
func (o *Original) Equal(other *Original) bool {
	var a, b PackWriter
	a.result(o)
	b.result(other)
	return string(a.fields) == string(b.fields)
}

// A PackWriter is a Sink that writes a pack. It leaves errors of writing to its Writer.
type PackWriter struct {
	w        io.Writer
	fields   []byte // Of the entry at hand.
	checksum uint32

	// Times, frames and lines are written as the distance from the one before, which is small.
	seconds     int64
	frame, line int

	lastType  *schema.Type
	isBuiltin bool // Of lastType.
}

// NewPackWriter starts a pack. [PackWriter.Close] ends it.
func NewPackWriter(w io.Writer, info *Info) *PackWriter {
	p := &PackWriter{w: w}
	p.write(append([]byte(packSignature), packVersion))
	p.text(info.Kind)
	p.wide(info.Bytes)
	p.numbers(info.Packets, flag(info.IsSplit, 1), len(info.Within))
	for _, layer := range info.Within {
		p.text(layer)
	}
	p.numbers(len(info.Other))
	for _, other := range info.Other {
		p.text(other.What)
		p.numbers(other.Packets)
	}
	p.entry(entryInfo)
	return p
}

func flag(isSet bool, bit int) int {
	if isSet {
		return bit
	}
	return 0
}

func (p *PackWriter) write(data []byte) {
	p.checksum = crc32.Update(p.checksum, crc32.IEEETable, data)
	_, _ = p.w.Write(data)
}

// entry writes the fields that have been gathered.
func (p *PackWriter) entry(letter byte) {
	p.write(binary.AppendUvarint([]byte{letter}, uint64(len(p.fields))))
	p.write(p.fields)
	p.fields = p.fields[:0]
}

func (p *PackWriter) wide(n int64) { p.fields = binary.AppendVarint(p.fields, n) }

func (p *PackWriter) numbers(all ...int) {
	for _, n := range all {
		p.wide(int64(n))
	}
}

func (p *PackWriter) text(all ...string) {
	for _, text := range all {
		p.numbers(len(text))
		p.fields = append(p.fields, text...)
	}
}

func (p *PackWriter) time(t time.Time) {
	p.wide(t.Unix() - p.seconds)
	p.numbers(t.Nanosecond())
	p.seconds = t.Unix()
}

func (p *PackWriter) charsets(sets ...*charset.Charset) {
	for _, set := range sets {
		if set == nil {
			p.text("")
		} else {
			p.text(set.Name())
		}
	}
}

// Line writes a line of decoded text, and what it is with its secrets masked. Lines come first, and in order.
func (p *PackWriter) Line(number int, text, masked string) {
	if masked == text {
		masked = ""
	}
	p.numbers(number - p.line)
	p.line = number
	p.text(text, masked)
	p.entry(entryLine)
}

// Stream writes a stream. Its index is its position among the streams.
func (p *PackWriter) Stream(s capture.Stream) {
	p.text(s.Client, s.Server, s.Transport)
	p.numbers(flag(s.FromStart, 1))
	p.entry(entryStream)
}

// Lost writes that messages may be missing.
func (p *PackWriter) Lost(stream int) {
	p.numbers(stream)
	p.entry(entryLost)
}

// End writes the end of a stream.
func (p *PackWriter) End(end capture.End) {
	p.numbers(end.Stream, int(end.How), int(end.By), end.Frame, flag(end.Lossy, 1))
	p.time(end.Time)
	p.entry(entryEnd)
}

// Finding writes a finding on the input or on a stream.
func (p *PackWriter) Finding(f finding.Finding) {
	p.finding(&f)
	p.entry(entryFinding)
}

func (p *PackWriter) finding(f *finding.Finding) {
	p.text(f.Code, f.Text, f.Advice, f.Path)
	p.numbers(int(f.Severity), f.Stream, f.Offset, f.Length, f.Frame, f.Line, f.Column, len(f.Related))
	for _, place := range f.Related {
		p.text(place.Path)
		p.numbers(place.Message, place.Offset, place.Length)
	}
	p.numbers(flag(f.Plain != nil, 1))
	if f.Plain != nil {
		p.plain(f.Plain)
	}
}

func (p *PackWriter) plain(plain *finding.Plain) {
	p.text(plain.Title, plain.Text, plain.Advice, plain.Operation)
	p.numbers(int(plain.Role), int(plain.Bearing), len(plain.Remedies))
	for _, remedy := range plain.Remedies {
		p.text(remedy.Label, remedy.Action, remedy.Value)
	}
	p.numbers(len(plain.Readings))
	for _, reading := range plain.Readings {
		p.text(reading.Label, reading.Text)
		p.numbers(flag(reading.Right, 1))
	}
}

// Message writes a message.
func (p *PackWriter) Message(m *Message) {
	typeName, protocolName := "", ""
	if m.EncodedAs != nil {
		typeName = m.EncodedAs.FullName()
	}
	if m.EncodedAs != p.lastType {
		p.lastType = m.EncodedAs
		p.isBuiltin = m.EncodedAs != nil && m.EncodedAs == findType(schema.Builtin(), typeName)
	}
	if m.Expected != nil {
		protocolName = m.Expected.Name()
	}
	parts := flag(m.TimeOfDay, hasTimeOfDay) | flag(p.isBuiltin, hasBuiltinType) | flag(m.Cut != nil, hasCut) |
		flag(m.Text != nil, hasOrigin) | flag(m.Setting() != nil, hasSetting) | flag(m.Original() != nil, hasOriginal)
	p.numbers(parts, m.Stream, int(m.From), int(m.Form))
	p.text(protocolName, typeName)
	p.charsets(m.Charset)
	p.text(string(m.Data))
	p.time(m.Time)
	p.numbers(len(m.Frames))
	for _, frame := range m.Frames {
		p.numbers(frame - p.frame)
		p.frame = frame
	}
	p.optionalParts(m)
	p.entry(entryMessage)
}

func (p *PackWriter) optionalParts(m *Message) {
	if m.Cut != nil {
		p.finding(m.Cut)
	}
	if m.Text != nil {
		p.origin(m.Text)
	}
	if s := m.Setting(); s != nil {
		p.charsets(s.Text, s.Records, s.Evidence.Set, s.Evidence.Claim)
		p.numbers(int(s.Evidence.Weight), int(s.Evidence.Substitute))
	}
	if o := m.Original(); o != nil {
		p.wide(int64(o.Replaces))
		p.result(o)
	}
}

func (p *PackWriter) origin(o *reconstruct.Origin) {
	p.numbers(flag(o.Partial, 1), flag(o.TellsOutcome, 1), flag(o.Edited, 1), o.Line, len(o.Marks))
	offset, line := 0, o.Line
	for _, mark := range o.Marks {
		p.numbers(mark.Offset-offset, mark.Line-line, mark.Last()-mark.Line)
		offset, line = mark.Offset, mark.Line
	}
}

func (p *PackWriter) result(o *Original) {
	p.text(o.Name, o.Summary)
	p.numbers(len(o.Findings))
	for i := range o.Findings {
		p.finding(&o.Findings[i])
	}
}

// Close writes the last entry, which holds the checksum of all before it.
func (p *PackWriter) Close() {
	p.wide(int64(p.checksum))
	p.entry(entryLast)
}

// findType returns the type that has that full name, or nil.
func findType(catalog *schema.Catalog, name string) *schema.Type {
	if name == schema.External.String() { // A record from a log, by itself.
		return schema.UniversalType(uint64(schema.External))
	}
	t, _ := catalog.Lookup(name)
	return t
}
