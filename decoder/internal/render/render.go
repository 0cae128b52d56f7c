// Package render writes the results of a pipeline in each output format, as they come.
//
// Text from the input is always escaped for the format that it lands in.
package render

import (
	"io"
	"slices"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/verdict"
)

// Options say how to write.
type Options struct {
	Colour bool
	// Findings takes the findings as text, in formats that have no place for them. It may be nil.
	Findings io.Writer
	// FullFindings makes the summary give a message's findings, and not only their codes.
	FullFindings bool
	// MaxHeld is the maximum number of bytes that a format may hold back for its end, all in memory.
	// With 0 there is no maximum, and a temporary file takes what is large.
	MaxHeld int
	// Series is the output that this input is a part of. It may be nil.
	Series *Series
}

// A format writes the events of one run.
type format interface {
	pipeline.Sink
	end(*source.Info, pipeline.Tally)
}

// A divisible format can write runs of messages apart from each other.
type divisible interface {
	// fork returns the format for a part, which continues an output that already has a message.
	// What it shares with other parts, it changes only through [Printer.inOrder].
	fork(part *Printer) format
}

// A formatRow names a format. Its start function writes the opening, if there is one.
type formatRow struct {
	name   string
	start  func(*Printer) format
	reader reader
}

// A reader is whom a format is written for.
type reader uint8

const (
	programs reader = iota
	people
)

func formats(protocols *protocol.Set) []formatRow {
	rows := []formatRow{
		{"text", func(p *Printer) format { return startText(p, true) }, people},
		{"summary", func(p *Printer) format { return startText(p, false) }, people},
		{"json", startJSON, programs},
		{"value", func(p *Printer) format { return &valueFormat{bareFormat{p}} }, programs},
		{"marcxml", startMARCXML, people},
		{"marcjson", startMARCJSON, people},
		{"iso2709", startISO2709, people},
	}
	rows = append(rows, scriptFormats(protocols)...)
	return append(rows, formatRow{"markdown", startMarkdown, people})
}

// Formats returns the names of the formats.
func Formats(protocols *protocol.Set) (names []string) {
	for _, row := range formats(protocols) {
		names = append(names, row.name)
	}
	return names
}

// IsForPeople reports whether no program depends on which protocols a format names.
func IsForPeople(name string, protocols *protocol.Set) bool {
	return slices.ContainsFunc(formats(protocols), func(row formatRow) bool {
		return row.name == name && row.reader == people
	})
}

// A Printer is a [pipeline.Sink] that writes one format.
type Printer struct {
	format
	output
	Options
	// Records counts the MARC records that an export has written.
	Records int
	// Warnings counts those that the format itself has added, about what an export had to change.
	Warnings int

	answer   *verdict.Verdict // Known at the end.
	scratch  []byte
	outliner marc.Outliner
	held     int   // The bytes that the format's spools hold.
	part     *part // Set if it writes only a part of the output.
}

// New returns a Printer, or nil if there is no such format.
func New(name string, protocols *protocol.Set, w io.Writer, options Options) *Printer {
	rows := formats(protocols)
	i := slices.IndexFunc(rows, func(row formatRow) bool { return row.name == name })
	if i < 0 {
		return nil
	}
	p := &Printer{output: output{w: w}, Options: options}
	p.format = rows[i].start(p)
	return p
}

// Close writes the end of the format, and returns the first error of writing.
func (p *Printer) Close(info *source.Info, tally pipeline.Tally, v *verdict.Verdict) error {
	p.answer = v
	p.end(info, tally)
	p.Flush()
	return p.Err
}

// inOrder runs a step that must see the effects of all earlier messages. In a part, that is put off.
func (p *Printer) inOrder(step func()) {
	if p.part == nil {
		step()
	} else {
		p.part.putOff = append(p.part.putOff, step)
	}
}

// outlinerFor returns one whose memory is used again, unless the record is large.
// A part waits for its turn before it outlines that, so that there is only one at a time.
func (p *Printer) outlinerFor(record *marc.Record) *marc.Outliner {
	const maxKeptParts = 2000
	if record.PartCount() <= maxKeptParts {
		return &p.outliner
	}
	if p.part != nil {
		p.part.turn.Await()
	}
	return &marc.Outliner{}
}

// An output is a buffer that is appended to directly.
type output struct {
	b   []byte
	w   io.Writer // Nil to keep everything in b.
	Err error
	// exchange, if it is set, takes the buffer in the place of w, and returns an empty one.
	exchange func([]byte) []byte
}

// bufferSize is how much output gathers before it is written.
const bufferSize = 64 << 10

// Flush writes what is buffered.
func (o *output) Flush() {
	if o.exchange != nil {
		o.b = o.exchange(o.b)
		return
	}
	if o.w == nil {
		return
	}
	if o.Err == nil && len(o.b) > 0 {
		_, o.Err = o.w.Write(o.b)
	}
	o.b = o.b[:0]
}

// Failed reports whether there has been an error of writing.
func (o *output) Failed() bool { return o.Err != nil }

// add gathers a short text, and writes a long one without copying it.
func (o *output) add(text []byte) {
	if len(text) < bufferSize/2 {
		o.b = append(o.b, text...)
		o.flushIfFull()
		return
	}
	o.Flush()
	if o.Err == nil {
		_, o.Err = o.w.Write(text)
	}
}

func (o *output) flushIfFull() {
	if len(o.b) >= bufferSize {
		o.Flush()
	}
}

func (o *output) put(text string) { o.b = append(o.b, text...) }

// A bareFormat is embedded in the formats that have no place for streams and findings.
// It drops streams and notes, and sends warnings and errors to [Options.Findings].
type bareFormat struct{ *Printer }

func (bareFormat) Stream(capture.Stream) {}

func (bareFormat) end(*source.Info, pipeline.Tally) {}

func (b bareFormat) Finding(f finding.Finding) {
	if b.Findings == nil || !isWarningOrError(f) {
		return
	}
	text := textFormat{Printer: &Printer{}}
	text.Finding(f)
	b.inOrder(func() { _, _ = b.Findings.Write(text.b) })
}

func (b bareFormat) findings(all []finding.Finding) {
	for _, f := range all {
		b.Finding(f)
	}
}
