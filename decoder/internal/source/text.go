package source

import (
	"bytes"
	"io"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/paste"
	"github.com/berlens/berlens/decoder/internal/paste/clean"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/wire"
)

func (s *Source) openText(r io.Reader, mode Mode) {
	raw := s.readText(r)
	text := paste.Decode(raw)
	switch mode {
	case Hex:
		s.openPaste(text, paste.Hex)
	case Base64:
		s.openPaste(text, paste.Base64)
	default:
		s.openAnyText(text, raw)
	}
}

func (s *Source) readText(r io.Reader) []byte {
	var buffer bytes.Buffer
	maxSize := s.Limits.Text
	_, _ = buffer.ReadFrom(io.LimitReader(r, int64(maxSize)+1)) // The readers beneath report their own errors.
	if buffer.Len() > maxSize {
		buffer.Truncate(maxSize)
		f := finding.Limit.New("the text is longer than the limit of %d bytes; the rest is not read", maxSize)
		s.sink.Finding(f.Advise("%s", limit.Advice("text")).At(maxSize, 0))
	}
	return buffer.Bytes()
}

func (s *Source) openAnyText(text string, raw []byte) {
	result, isRaw := paste.ReadRaw(raw, s.Protocols.Wire)
	if isRaw {
		s.openPasted(result)
		return
	}
	if clean.IsWide(raw) || !bytes.Contains(raw, []byte("\n")) { // The forms have not seen its lines yet.
		opened := s.openIfDecoded(text, false)
		if opened {
			return
		}
	}
	// Records that get this far were in UTF-16, or they would have been told already.
	switch prefix := []byte(text[:min(len(text), sniffBytes)]); {
	case s.holdsMARCXML(prefix):
		s.checkUTF16Label(prefix, raw)
		s.openMARCXMLText(text)
		return
	case marc.Sniff(prefix):
		s.openRecords(strings.NewReader(text), "iso2709", marc.Split, nil)
		return
	}
	if found, ok := s.readWithoutBytes(text); ok {
		s.openEncoded(found)
		return
	}
	if !s.nameOtherXML(text, raw) {
		s.openPaste(text, paste.Auto)
	}
}

// openPaste reads the bytes that text spells: packets, a file of its own, or messages.
func (s *Source) openPaste(text string, mode paste.Mode) {
	opened := mode != paste.Base64 && s.openIfTrace(text)
	if opened {
		return
	}
	result := paste.Read(text, mode, s.Protocols.Wire)
	opened = s.openIfPastedUnframed(result)
	if opened {
		return
	}
	if mode == paste.Auto && len(result.Packets)+len(result.Chunks) == 0 {
		opened = s.openIfDecoded(text, true) || s.openIfRefusedUnframed(text)
		if opened {
			return
		}
	}
	if len(result.Packets)+len(result.Chunks) > 0 {
		s.noteTextBeside(text)
	}
	s.openPasted(result)
}

// noteTextBeside reports the first line that a form of decoded text knows, near either end of a text with bytes.
func (s *Source) noteTextBeside(text string) {
	const near = 2 << 10
	number, at := 0, 0
	for line := range strings.Lines(text) {
		number++
		isNear := at < near || at+len(line) > len(text)-near
		at += len(line)
		// No word of an error is spelt with the letters of hex alone. A comment describes the bytes.
		if !isNear || len(line) > near || !strings.ContainsAny(line, "inorINOR") || line[0] == '#' {
			continue
		}
		for _, form := range s.Protocols.TextForms() {
			if form.Beside == nil {
				continue
			}
			if f, ok := form.Beside(line); ok {
				s.sink.Finding(f.AtLine(number, 0))
				return
			}
		}
	}
}

func (s *Source) openPasted(result paste.Result) {
	s.Info.Kind = result.Kind
	for _, f := range result.Findings {
		s.sink.Finding(f)
	}
	switch {
	case len(result.Packets) > 0:
		s.openPastedPackets(result.Packets)
	case len(result.Chunks) == 0:
	case result.Chunks[0].From == wire.Unknown && s.isFile(result.Chunks[0].Data) && s.mayOpenLayer():
		s.Info.Within = append(s.Info.Within, result.Kind)
		var parts []io.Reader
		for _, chunk := range result.Chunks {
			parts = append(parts, bytes.NewReader(chunk.Data))
		}
		s.open(io.MultiReader(parts...), Auto)
	default:
		s.noteOff(s.Protocols.OffStarting(result.Chunks[0].Data))
		s.openChunks(result)
	}
}

// readWithoutBytes offers text to the protocols that make values from words.
func (s *Source) readWithoutBytes(text string) (protocol.Text, bool) {
	for _, p := range s.Protocols.On {
		reader, ok := p.(protocol.TextReader)
		if !ok {
			continue
		}
		if found, ok := reader.ReadText(text); ok {
			return found, true
		}
	}
	return protocol.Text{}, false
}

func (s *Source) openEncoded(text protocol.Text) {
	s.Info.Kind = text.Kind
	for _, f := range text.Findings {
		s.sink.Finding(f)
	}
	s.step = func() bool {
		data, fault, more := text.Next()
		if fault != nil {
			s.sink.Finding(*fault)
		} else if more {
			s.sink.Message(&Message{Data: data, Stream: finding.None, Form: Encoded, EncodedAs: text.Type})
		}
		return more
	}
}
