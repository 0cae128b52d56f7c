package source

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"io"
	"unicode"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

func isPack(prefix []byte) bool { return bytes.HasPrefix(prefix, []byte(packSignature)) }

// A packReader plays the entries of a pack to the sink.
type packReader struct {
	packFields // Of the entry at hand.
	source     *Source
	r          *bufio.Reader
	buffer     bytes.Buffer
	offset     int // Of the next entry.
	checksum   uint32

	inputBytes        int64 // Of the input that was packed.
	streams, messages int
	open              map[int]bool
	types             map[string]*schema.Type
	seconds           int64
	frame, line       int
	stopped           bool
}

func (s *Source) openPack(input io.Reader) {
	s.Info.Kind = "pack"
	p := &packReader{source: s, r: bufio.NewReader(input), open: map[int]bool{}, types: map[string]*schema.Type{}}
	head := make([]byte, len(packSignature)+1)
	_, err := io.ReadFull(p.r, head)
	p.pass(head)
	switch version := head[len(packSignature)]; {
	case err != nil:
		p.stop(cutPack())
	case version != packVersion:
		f := finding.InputUnreadable.New("this link or pack is of version %d, which is not known here", version)
		p.stop(f.Advise("Open it with a newer berlens."))
	default:
		s.step = p.step
	}
}

func cutPack() finding.Finding {
	f := finding.InputUnreadable.New("this link or pack stops before its end, so messages and findings may be missing")
	return f.Advise("Copy the whole link, or ask for it again.")
}

func damagedPack() finding.Finding {
	f := finding.InputUnreadable.New("this link or pack is damaged, so what is shown may be wrong or incomplete")
	return f.Advise("Ask for it again, or for the input that it was made from.")
}

func (p *packReader) stop(why finding.Finding) {
	p.stopped = true
	p.source.sink.Finding(why.At(p.offset, 0))
}

// pass counts bytes that have been read.
func (p *packReader) pass(data []byte) {
	p.offset += len(data)
	p.checksum = crc32.Update(p.checksum, crc32.IEEETable, data)
}

func (p *packReader) step() (more bool) {
	letter, _ := p.r.ReadByte() // At the end of the input, the size fails too.
	size, err := binary.ReadUvarint(p.r)
	if err != nil {
		p.stop(cutPack())
		return false
	}
	const maxSizeFactor = 2 // A message comes with its frames and marks.
	if maxSize := p.source.Limits.Message; size > maxSizeFactor*uint64(maxSize)+sniffBytes {
		f := finding.Limit.New("this link or pack is damaged, or holds a message past the limit of %d bytes", maxSize)
		p.stop(f.Advise("%s", limit.Advice("message")))
		return false
	}
	p.buffer.Reset() // It grows with the bytes that come, whatever the size says.
	if got, _ := p.buffer.ReadFrom(io.LimitReader(p.r, int64(size))); got < int64(size) {
		p.stop(cutPack())
		return false
	}
	p.rest = p.buffer.Bytes()
	p.entry(letter)
	if p.damaged {
		p.stop(damagedPack())
	}
	p.pass(binary.AppendUvarint([]byte{letter}, size))
	p.pass(p.buffer.Bytes())
	return !p.stopped
}

func (p *packReader) entry(letter byte) {
	isFirst := p.offset == len(packSignature)+1
	p.require(isFirst == (letter == entryInfo))
	switch letter {
	case entryInfo:
		p.readInfo()
	case entryLine:
		p.readLine()
	case entryStream:
		p.readStream()
	case entryMessage:
		p.readMessage()
	case entryLost:
		if stream := p.after(0, finding.None, p.streams-1); !p.damaged {
			p.source.sink.Lost(stream)
		}
	case entryEnd:
		p.readEnd()
	case entryFinding:
		if f := p.finding(p.streams, p.messages); !p.damaged {
			p.source.sink.Finding(f)
		}
	case entryLast:
		p.readLast()
	default:
		p.require(false)
	}
}

func (p *packReader) readInfo() {
	info := Info{Kind: p.word(), Bytes: p.source.Info.Bytes}
	p.inputBytes = p.wide()
	info.Packets, info.IsSplit = p.number(), p.isSet()
	for range p.upTo(maxLayers) {
		info.Within = append(info.Within, p.word())
	}
	for range p.count(2) {
		info.Other = append(info.Other, capture.Count{What: p.text(), Packets: p.number()})
	}
	p.require(p.inputBytes >= 0)
	if !p.damaged {
		p.source.Info = info
	}
}

func (p *packReader) readLast() {
	p.require(p.wide() == int64(p.checksum))
	_, err := p.r.ReadByte()
	p.require(err != nil)
	p.stopped = true
	if !p.damaged {
		p.source.Info.Bytes = p.inputBytes // Until now it has told how far reading has come.
	}
}

func (p *packReader) readLine() {
	p.line = p.after(p.line, p.line+1, maxPackNumber)
	text, masked := p.text(), p.bytes()
	p.require(len(masked) == 0 || len(masked) == len(text))
	if lines := p.source.Lines; lines != nil && !p.damaged {
		lines.add(p.line, text)
		if len(masked) > 0 {
			copy(lines.maskedCopy(lines.Len()-1), masked)
		}
	}
}

func (p *packReader) readStream() {
	s := capture.Stream{Index: p.streams, Client: p.text(), Server: p.text(), Transport: p.word(), FromStart: p.isSet()}
	const minRoom = 1 << 16 // Decoded text is not bound by the limit.
	p.require(len(p.open) <= max(p.source.Limits.Connections, minRoom))
	if !p.damaged {
		p.streams++
		p.open[s.Index] = true
		p.source.sink.Stream(s)
	}
}

func (p *packReader) readEnd() {
	end := capture.End{Stream: p.number(), How: capture.How(p.upTo(int(capture.Evicted))), By: p.side()}
	end.Frame, end.Lossy, end.Time = p.number(), p.isSet(), p.time(&p.seconds)
	p.require(p.open[end.Stream])
	if !p.damaged {
		delete(p.open, end.Stream)
		p.source.sink.End(end)
	}
}

func (p *packReader) side() wire.Side { return wire.Side(p.upTo(int(wire.Server))) }

func (p *packReader) readMessage() {
	parts := p.number()
	m := Message{Stream: p.after(0, finding.None, p.streams-1), From: p.side(), Form: Form(p.upTo(int(Fragment)))}
	protocolName, typeName := p.text(), p.text()
	m.Charset, m.Data = p.charset(), p.bytes()
	m.Time, m.TimeOfDay = p.time(&p.seconds), parts&hasTimeOfDay != 0
	for range p.count(1) {
		p.frame = p.after(p.frame, 0, maxPackNumber)
		m.Frames = append(m.Frames, p.frame)
	}
	p.readOptionalParts(&m, parts)
	p.require(m.Stream == finding.None || p.open[m.Stream])
	p.require(len(m.Data) > 0 && (m.Form == BER || (m.Form == Encoded) == (typeName != "")))
	if p.damaged || !p.setType(&m, typeName, parts&hasBuiltinType != 0) || !p.setProtocol(&m, protocolName) {
		return
	}
	p.messages++
	if len(m.Data) > p.source.Limits.Message {
		p.source.emitBounded(&m, m.Data)
	} else {
		p.source.sink.Message(&m)
	}
}

func (p *packReader) readOptionalParts(m *Message, parts int) {
	if parts&hasCut != 0 {
		m.Cut = new(p.finding(p.streams, p.messages))
	}
	if parts&hasOrigin != 0 {
		m.Text = p.readOrigin(len(m.Data))
	}
	if parts&(hasSetting|hasOriginal) != 0 {
		m.Packed = &Packed{}
	}
	if parts&hasSetting != 0 {
		s := &Setting{Text: p.charset(), Records: p.charset()}
		s.Evidence = charset.Evidence{Set: p.charset(), Claim: p.charset()}
		s.Evidence.Weight, s.Evidence.Substitute = uint8(p.upTo(charset.MaxWeight)), rune(p.upTo(unicode.MaxRune))
		m.Packed.Setting = s
	}
	if parts&hasOriginal != 0 {
		const findingSize = 16
		o := &Original{Replaces: uint32(p.wide()), Name: p.word(), Summary: p.text()}
		for left := p.count(findingSize); left > 0 && !p.damaged; left-- {
			o.Findings = append(o.Findings, p.finding(p.streams, p.messages+1))
		}
		m.Packed.Original = o
	}
}

func (p *packReader) readOrigin(size int) *reconstruct.Origin {
	const markSize = 3
	o := &reconstruct.Origin{Partial: p.isSet(), TellsOutcome: p.isSet(), Edited: p.isSet(), Line: p.number()}
	mark := encode.LineMark{Line: o.Line}
	for range p.count(markSize) {
		mark.Offset = p.after(mark.Offset, mark.Offset, max(size, maxPackNumber))
		mark.Line = p.after(mark.Line, 0, maxPackNumber)
		mark.LastLine = p.after(mark.Line, mark.Line, maxPackNumber)
		o.Marks = append(o.Marks, mark)
	}
	return o
}

// setType reports whether the type that a message was encoded as is known.
func (p *packReader) setType(m *Message, name string, isBuiltin bool) bool {
	if name == "" {
		return true
	}
	s := p.source
	catalog := s.Catalog
	if isBuiltin {
		catalog = schema.Builtin()
	}
	if p.types[name] == nil {
		p.types[name] = cmp.Or(findType(catalog, name), s.Protocols.OwnType(name))
	}
	m.EncodedAs = p.types[name]
	if m.EncodedAs == nil {
		f := finding.InputUnreadable.New("this link or pack holds a value of the type %.80q, which is not known", name)
		p.stop(f.Advise("Add the ASN.1 module that defines it."))
	}
	return m.EncodedAs != nil
}

// setProtocol reports whether the message can be read. As in a capture, that of a protocol which is off can be
// only if it is BER; the secrets of any other would not be found.
func (p *packReader) setProtocol(m *Message, name string) bool {
	set := p.source.Protocols
	m.Expected = protocolNamed(set.On, name)
	off := protocolNamed(set.Off, name)
	_, isText := off.(protocol.TextSplitter)
	p.source.noteOff(off)
	return !isText
}

func protocolNamed(protocols []protocol.Protocol, name string) protocol.Protocol {
	for _, p := range protocols {
		if p.Name() == name {
			return p
		}
	}
	return nil
}
