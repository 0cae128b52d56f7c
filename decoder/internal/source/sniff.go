package source

import (
	"bufio"
	"bytes"
	"cmp"
	"io"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/filetype"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/paste"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
)

const (
	sniffBytes        = 64 << 10
	captureHeaderSize = 24
	maxLayers         = 6 // Of gzip and of text around a file.
)

// A peeker shows the start of an input without using it up.
type peeker struct {
	seen []byte
	rest io.Reader
}

// peek returns at least n bytes, unless the input is shorter.
func (p *peeker) peek(n int) []byte {
	for len(p.seen) < n && p.rest != nil {
		if len(p.seen) == cap(p.seen) {
			p.seen = append(make([]byte, 0, max(512, 8*len(p.seen))), p.seen...)
		}
		got, err := p.rest.Read(p.seen[len(p.seen):cap(p.seen)])
		p.seen = p.seen[:len(p.seen)+got]
		if err != nil {
			p.rest = nil
		}
	}
	return p.seen
}

func (p *peeker) Read(into []byte) (int, error) {
	if len(p.seen) > 0 {
		n := copy(into, p.seen)
		p.seen = p.seen[n:]
		return n, nil
	}
	if p.rest == nil {
		return 0, io.EOF
	}
	return p.rest.Read(into)
}

// open looks at the start of r, and sets the step that reads it.
func (s *Source) open(r io.Reader, mode Mode) {
	input := &peeker{rest: r}
	prefix := input.peek(captureHeaderSize)
	isForcedText := mode == Hex || mode == Base64
	// A live pipe may stay silent for long, so a capture or a message is told from the bytes at hand.
	known, _ := wire.Recognise(s.Protocols.Wire, prefix)
	if isForcedText || !capture.Sniff(prefix) && known == nil {
		prefix = input.peek(sniffBytes)
	}
	switch {
	case len(prefix) == 0:
		s.Info.Kind = "empty"
		s.sink.Finding(finding.InputEmpty.New("the input is empty"))
	case isGzip(prefix) && s.mayOpenLayer():
		s.openGzip(input, mode)
	case isPack(prefix): // The mode was that of the input that it was made from.
		s.openPack(input)
	case isForcedText:
		s.openText(input, mode)
	case capture.Sniff(prefix):
		s.openCapture(bufio.NewReaderSize(input, sniffBytes))
	default:
		s.openContent(input, prefix, mode, known)
	}
}

// openContent reads an input that is no capture, and has no layer around it.
// starter is the protocol whose message it starts with, or nil.
func (s *Source) openContent(input *peeker, prefix []byte, mode Mode, starter wire.Protocol) {
	startsMessage := starter != nil
	var form *reconstruct.Form
	if mode == Auto && !startsMessage {
		s.noteOff(cmp.Or(s.Protocols.OffStarting(prefix), s.Protocols.OffInText(prefix)))
		form = s.chooseForm(prefix, false) // Before records, since a log may hold some.
	}
	if form == nil && mode == Auto && s.Type == nil {
		opened := s.openIfSplit(input, starter)
		if opened {
			return
		}
	}
	if form != nil {
		s.openDecoded(input, form)
		return
	}
	s.openFile(input, prefix, mode, startsMessage)
}

// openFile reads an input that is neither a log nor the text of messages.
func (s *Source) openFile(input io.Reader, prefix []byte, mode Mode, startsMessage bool) {
	opened := !startsMessage && s.openIfSmallUnframed(prefix)
	switch {
	case opened:
	case isCallFile(prefix):
		s.openCallFile(input, prefix)
	case marc.Sniff(prefix):
		s.openRecords(input, "iso2709", marc.Split, nil)
	case s.holdsMARCXML(prefix):
		s.openMARCXML(input, prefix)
	case mode == Auto:
		s.openUnmarked(input, prefix, startsMessage)
	default:
		s.openBytes(input)
	}
}

// openUnmarked reads an input that is neither a capture nor records: as text, as BER, or not at all.
func (s *Source) openUnmarked(input io.Reader, prefix []byte, startsMessage bool) {
	named, isNamed := filetype.BySignature(prefix)
	switch {
	case isNamed:
		s.refuse(named)
	case paste.IsText(prefix, s.Protocols.Wire):
		s.openText(input, Auto)
	case startsMessage, s.Type != nil, paste.MayBeBER(prefix, s.Protocols.Wire), s.startsFilledRecords(prefix):
		s.openBytes(input)
	default:
		f, ok := filetype.ByRecords(string(prefix))
		if !ok {
			f = finding.InputUnknown.New("the file's format is not known: it is not text, BER, a capture or MARC")
		}
		s.refuse(f)
	}
}

// noteOff says that the input holds a protocol that is off, unless p is nil.
func (s *Source) noteOff(p protocol.Protocol) {
	if p != nil && s.Type == nil {
		s.sink.Finding(protocol.Unnamed(p))
	}
}

func (s *Source) refuse(f finding.Finding) {
	s.Info.Kind = "binary"
	s.sink.Finding(f.At(0, 0))
}

func (s *Source) mayOpenLayer() bool { return len(s.Info.Within) < maxLayers }

// isFile reports whether bytes that were written as text are a file of their own, rather than BER.
func (s *Source) isFile(data []byte) bool {
	prefix := data[:min(len(data), sniffBytes)]
	return isGzip(prefix) || isPack(prefix) || capture.Sniff(prefix) || marc.Sniff(prefix) ||
		isCallFile(prefix) ||
		paste.IsText(prefix, s.Protocols.Wire) && (marc.SniffXML(prefix) || bytes.HasPrefix(prefix, []byte("<?xml")))
}
