package source

import (
	"bufio"
	"bytes"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/marc/textform"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// Decoded text is read line by line, by the form that knows most of its first lines.

// chooseForm returns the form of a text that starts with prefix, or nil.
func (s *Source) chooseForm(prefix []byte, fallback bool) (best *reconstruct.Form) {
	if len(bytes.Trim(prefix, "0123456789abcdefABCDEF \r\n")) == 0 { // The commonest paste need not start any form.
		return nil
	}
	if bytes.IndexByte(prefix, '\n') < 0 {
		prefix = bytes.ReplaceAll(prefix, []byte("\r"), []byte("\n"))
	}
	var lines []string
	for line := range strings.Lines(string(prefix)) {
		lines = append(lines, reconstruct.CleanLine(line))
	}
	bestScore := 0
	for _, form := range slices.Concat(s.Protocols.TextForms(), s.generalForms()) {
		if form.Fallback != fallback {
			continue
		}
		if score := form.Score(lines, len(prefix) < sniffBytes); score > bestScore {
			best, bestScore = &form, score
		}
	}
	return best
}

// generalForms returns the forms of decoded text that belong to no protocol.
func (s *Source) generalForms() []reconstruct.Form {
	return append(append(textform.Forms(), s.valueForms()...), s.savedForm(), garbledForm())
}

// openIfDecoded reads a text that is in memory, if it has one of the forms.
func (s *Source) openIfDecoded(text string, fallback bool) bool {
	form := s.chooseForm([]byte(text[:min(len(text), sniffBytes)]), fallback)
	if form != nil {
		s.openDecoded(strings.NewReader(text), form)
	}
	return form != nil
}

// openDecoded streams a text through the reader of its form.
func (s *Source) openDecoded(r io.Reader, form *reconstruct.Form) {
	s.Info.Kind = form.Kind
	if form.Note != nil {
		const text = "this is %s; the messages are reconstructed from it, and hold only what it tells"
		note := form.Note.New(text, form.Title).As(finding.Note)
		if form.Note == finding.InputDecoded { // Its own remedy is for views that cannot be read.
			note.Advice = "To see all that is sent, record the session with berlens tap."
		}
		s.sink.Finding(note)
	}
	out := &decodedOutput{Source: s, open: map[int]bool{}}
	reader := form.Open(out)
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, s.Limits.Message)
	splitter := lineSplitter{inPieces: form.InPieces}
	lines.Split(splitter.split)
	var skipped skippedLines
	number := 0
	s.step = func() bool {
		if !lines.Scan() {
			reader.End()
			out.end(lines.Err() != nil, number, skipped)
			return false
		}
		line := lines.Text()
		if !splitter.continues {
			number++
		}
		// A line that comes in pieces is too long to show, and saved messages are not the text that they tell of.
		isKept := s.Lines != nil && !splitter.continues && form.Kind != savedKind &&
			!(splitter.isOpen && len(line) >= pieceSize)
		if isKept {
			s.Lines.add(number, reconstruct.ShownLine(line))
		}
		if !splitter.continues && !form.Verbatim {
			line = reconstruct.CleanLine(line)
		}
		understood := reader.Line(line, number)
		if !understood && strings.TrimSpace(reconstruct.CleanLine(line)) != "" {
			skipped.add(number)
			if isKept {
				s.Lines.drop()
			}
		}
		return true
	}
}

// skippedLines counts the lines that were not understood, and keeps the numbers of the first.
type skippedLines struct {
	count int
	first []int
	last  int
}

func (s *skippedLines) add(number int) {
	const maxNamed = 10
	if number == s.last { // Another piece of the line.
		return
	}
	s.count, s.last = s.count+1, number
	if len(s.first) < maxNamed {
		s.first = append(s.first, number)
	}
}

// finding quotes no line, since one may hold a password.
func (s *skippedLines) finding() finding.Finding {
	numbers := ""
	for _, number := range s.first {
		numbers = english.Join(", ", numbers, strconv.Itoa(number))
	}
	if s.count > len(s.first) {
		numbers += ", …"
	}
	lines := english.CountAs(s.count, "line was", "lines were")
	return finding.InputLinesSkipped.New("%s not understood, and left out: %s", lines, numbers).AtLine(s.first[0], 0)
}

// A decodedOutput encodes what a reader finds, and passes it on to the sink.
type decodedOutput struct {
	*Source
	streams int
	open    map[int]bool
}

func (o *decodedOutput) Limits() limit.Limits { return o.Source.Limits }

func (o *decodedOutput) Finding(f finding.Finding) { o.sink.Finding(f) }

func (o *decodedOutput) Lost(stream int) { o.sink.Lost(stream) }

func (o *decodedOutput) Conceal(first, last int, text string) {
	if o.Lines != nil && !o.Lines.Conceal(first, last, []byte(text), false) {
		o.Lines.Withhold(first, last)
	}
}

func (o *decodedOutput) Connect(client, server string, fromStart bool) int {
	index := o.streams
	o.streams++
	o.open[index] = true
	o.sink.Stream(capture.Stream{Index: index, Client: client, Server: server, FromStart: fromStart})
	return index
}

func (o *decodedOutput) Disconnect(stream int, by wire.Side) {
	end := capture.End{Stream: stream, How: capture.Closed, By: by}
	if by == wire.Unknown { // That a text stops does not show that no answer came.
		end.How, end.Lossy = capture.CaptureEnded, true
	}
	delete(o.open, stream)
	o.sink.End(end)
}

func (o *decodedOutput) Message(m reconstruct.Message) {
	encoder := o.Protocols.Encoder(o.Catalog)
	data, marks, err := encoder.Reconstruct(m.Type, &m.Value, m.Partial)
	if err != nil { // Its words are not repeated, since they may quote a password.
		f := finding.InputUnreadable.New(
			"no message can be made of these lines: %s is not a value of its type", err.Path)
		o.sink.Finding(f.AtLine(m.Line, 0).Advise("Check that the text was copied whole and unchanged."))
		o.sink.Lost(m.Stream)
		return
	}
	o.emitBounded(&Message{
		Stream:    m.Stream,
		From:      m.From,
		Time:      m.Time,
		TimeOfDay: m.TimeOfDay,
		Form:      Encoded,
		EncodedAs: m.Type,
		Text: &reconstruct.Origin{
			Partial: m.Partial, TellsOutcome: m.TellsOutcome, Line: m.Line, Marks: marks,
		},
	}, data)
}

func (o *decodedOutput) Record(data []byte, line int, marks ...encode.LineMark) {
	origin := &reconstruct.Origin{Line: line, Marks: marks}
	o.emitBounded(&Message{Stream: finding.None, Form: Record, Text: origin}, data)
}

func (o *decodedOutput) end(tooLong bool, lines int, skipped skippedLines) {
	if tooLong {
		const text = "the line is longer than the limit of %d bytes on a message; reading stops there"
		f := finding.Limit.New(text, o.Source.Limits.Message).Advise("%s", limit.Advice("message"))
		o.sink.Finding(f.AtLine(lines+1, 0))
	}
	for _, stream := range slices.Sorted(maps.Keys(o.open)) {
		o.Disconnect(stream, wire.Unknown)
	}
	if skipped.count > 0 {
		o.sink.Finding(skipped.finding())
	}
}
