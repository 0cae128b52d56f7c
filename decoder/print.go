package decoder

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/render"
	"github.com/berlens/berlens/decoder/internal/source"
)

// PrintOptions say how [Decoder.Print] writes.
type PrintOptions struct {
	// Format is one of [Formats]; empty means "text".
	Format string
	// Colour styles text and summary for a terminal.
	Colour bool
	// Findings takes warnings and errors as text, in formats that have no place for them. It may be nil.
	Findings io.Writer
	// FullFindings makes summary give each finding in full, and not only its code.
	FullFindings bool
	// ProtocolsOf names a format whose default protocols apply, in place of those of Format.
	ProtocolsOf string
	// MostHeld bounds the bytes that json and markdown hold back for their end; beyond it, Print
	// fails with [ErrTooLong]. With 0 there is no bound, and a temporary file takes what is large.
	MostHeld int
	// Parallel spreads a long input over the processors; the output is the same. Other goroutines then
	// read and write, but never two at once to w and Findings, and none writes after Print has returned.
	// After an error of writing, one Read may still be under way when Print returns.
	Parallel bool

	series *render.Series // Set by PrintAll.
}

// ErrTooLong says that [PrintOptions.MostHeld] was passed.
var ErrTooLong = render.ErrTooLong

// A Tally counts what an input held.
type Tally struct {
	Messages, Streams, Errors, Warnings, Notes int
	// Diagnosed says that a finding answers the input even if there is no message, as for a garbled title.
	Diagnosed bool
}

// Unreadable reports whether the input yielded no message, no connection whose fate explains that, and no diagnosis.
func (t Tally) Unreadable() bool { return pipeline.Tally(t).Unreadable() }

// Formats returns the names of the output formats.
func Formats() []string { return render.Formats(protocols) }

func (d *Decoder) newPrinter(w io.Writer, o PrintOptions) (*render.Printer, error) {
	if o.Format == "" {
		o.Format = "text"
	}
	options := render.Options{
		Colour:       o.Colour,
		Findings:     o.Findings,
		FullFindings: o.FullFindings,
		MaxHeld:      o.MostHeld,
		Series:       o.series,
	}
	printer := render.New(o.Format, d.config.Protocols, w, options)
	if printer == nil {
		return nil, fmt.Errorf("unknown format %q; choose from %s", o.Format, strings.Join(Formats(), ", "))
	}
	return printer, nil
}

// Print decodes input and writes it to w as it goes, in memory that does not grow with the input.
// It stops at the first error of writing.
func (d *Decoder) Print(w io.Writer, input io.Reader, o PrintOptions) (Tally, error) {
	printer, err := d.newPrinter(w, o)
	if err != nil {
		return Tally{}, err
	}
	config := d.config
	if render.IsForPeople(cmp.Or(o.ProtocolsOf, o.Format, "text"), d.config.Protocols) {
		config.Protocols = d.forPeople
	}
	var run *pipeline.Run
	if o.Parallel && runtime.GOOS != "js" { // As a constant, it keeps the code out of the wasm.
		run = pipeline.RunInParallel(input, &config, printer)
	} else {
		run = pipeline.NewRun(flushingReader{input, printer}, &config, printer)
		for printer.Err == nil && run.Step() {
		}
	}
	if printer.Err != nil {
		// The goroutine that reads may still be changing run.Info.
		return Tally(run.Tally), printer.Close(&source.Info{}, run.Tally, run.Verdict(false))
	}
	err = printer.Close(run.Info(), run.Tally, run.Verdict(true))
	tally := Tally(run.Tally)
	tally.Warnings += printer.Warnings
	return tally, err
}

// A flushingReader writes what is decoded before it waits for more, so that a live pipe shows messages as they come.
type flushingReader struct {
	r       io.Reader
	printer *render.Printer
}

func (f flushingReader) Read(p []byte) (int, error) {
	f.printer.Flush()
	return f.r.Read(p)
}
