package decoder

import (
	"bytes"
	"io"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/render"
)

// A NamedInput is one of the inputs of [Decoder.PrintAll].
type NamedInput struct {
	// Files names it. Give several names if it is joined from files that hold one message each.
	Files []string
	io.Reader
}

// IsOneValue reports whether data is one whole BER value by its lengths, so that it can be joined with others.
func IsOneValue(data []byte) bool {
	size, err := ber.Measure(data)
	return err == nil && size == len(data)
}

// PrintAll is [Decoder.Print] for inputs that are decoded one after another, each by itself, into one output.
// The documents of json get the key "files", and stand in an array if there are several. An export or a script
// covers all inputs. The other formats, and the findings, name each input. It returns a tally for each that it read.
func (d *Decoder) PrintAll(w io.Writer, inputs []NamedInput, o PrintOptions) ([]Tally, error) {
	var tallies []Tally
	findings := o.Findings
	o.series = &render.Series{Inputs: len(inputs)}
	for i, input := range inputs {
		o.series.Index, o.series.Files = i, input.Files
		if len(input.Files) == 0 {
			o.series.Files = []string{"-"}
		}
		if findings != nil {
			o.Findings = labelledWriter{findings, quote.Line(o.series.Title()) + ": "}
		}
		tally, err := d.Print(w, input.Reader, o)
		tallies = append(tallies, tally)
		if err != nil {
			return tallies, err
		}
	}
	return tallies, nil
}

// A labelledWriter takes whole lines, and puts its label before those that are not indented.
type labelledWriter struct {
	w     io.Writer
	label string
}

func (l labelledWriter) Write(text []byte) (int, error) {
	var labelled []byte
	for line := range bytes.Lines(text) {
		if line[0] != ' ' {
			labelled = append(labelled, l.label...)
		}
		labelled = append(labelled, line...)
	}
	if _, err := l.w.Write(labelled); err != nil {
		return 0, err
	}
	return len(text), nil
}
