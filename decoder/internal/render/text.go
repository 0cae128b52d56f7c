package render

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// textFormat writes the text and summary formats: a line for each message, and in the first its tree.
// People count messages and connections from 1.
type textFormat struct {
	*Printer
	trees   bool   // False in the summary format.
	margin  string // Before each line of a tree.
	started bool   // Whether a paragraph has been written.
}

func startText(p *Printer, trees bool) format {
	t := &textFormat{Printer: p, trees: trees}
	if !p.Series.isFirst() {
		t.put("\n")
	}
	if p.Series != nil {
		t.styled(bold, "==> "+p.Series.Title()+" <==")
		t.put("\n")
	}
	return t
}

func (t *textFormat) fork(part *Printer) format {
	return &textFormat{Printer: part, trees: t.trees, started: true}
}

// Styles of a terminal.
const (
	bold   = "\x1b[1m"
	dim    = "\x1b[2m"
	red    = "\x1b[1;31m"
	green  = "\x1b[32m"
	yellow = "\x1b[1;33m"
	blue   = "\x1b[34m"
	cyan   = "\x1b[36m"
	plain  = "\x1b[0m"
)

// style switches the terminal to a style, if colour is on.
func (t *textFormat) style(style string) {
	if t.Colour {
		t.put(style)
	}
}

// styled writes text that may come from the input.
func (t *textFormat) styled(style, text string) {
	t.style(style)
	t.b = quote.AppendLine(t.b, text)
	t.style(plain)
}

// enclosed is styled with words of our own around the text.
func (t *textFormat) enclosed(style, before, text, after string) {
	t.style(style)
	t.put(before)
	t.b = quote.AppendLine(t.b, text)
	t.put(after)
	t.style(plain)
}

func (t *textFormat) number(n int) { t.b = strconv.AppendInt(t.b, int64(n), 10) }

// paragraph sets what follows apart from the tree before it.
func (t *textFormat) paragraph() {
	if t.trees && t.started {
		t.put("\n")
	}
	t.started = true
}

func (t *textFormat) Stream(s capture.Stream) {
	if t.trees && s.Client != "" {
		t.paragraph()
		t.styled(dim, formatConnection(s))
		t.put("\n")
	}
}

func formatConnection(s capture.Stream) string {
	return "Connection " + strconv.Itoa(s.Index+1) + ": client " + s.Client + ", server " + s.Server
}

var arrows = [...]string{wire.Unknown: "  ", wire.Client: "→ ", wire.Server: "← "}

func (t *textFormat) Message(m *pipeline.Message, b *pipeline.Builder, findings []finding.Finding) {
	t.paragraph()
	t.headline(m)
	if t.trees || t.FullFindings {
		t.put("\n")
		if t.trees {
			t.tree(b, b.Tree.Root(), 0)
		}
		for i := range findings {
			t.finding(&findings[i], false)
		}
	} else {
		t.codes(findings)
		t.put("\n")
	}
	t.flushIfFull()
}

func (t *textFormat) headline(m *pipeline.Message) {
	t.style(dim)
	start := len(t.b)
	t.put("#")
	t.number(m.Index + 1)
	t.put(" ")
	const numberWidth = len("#100 ") // The summary's lines are aligned.
	for !t.trees && len(t.b)-start < numberWidth {
		t.put(" ")
	}
	if !m.Time.IsZero() {
		t.clock(m.Time)
		t.put(" conn ")
		t.number(m.Stream + 1)
		t.put(" ")
	}
	t.style(plain)
	// Either side may send some messages. If it is not known which did, spaces keep the summary aligned.
	needsPadding := !t.trees && m.Protocol != nil
	if m.From != wire.Unknown || needsPadding {
		t.put(arrows[m.From])
	}
	if t.trees {
		t.styled(bold, m.Summary)
	} else {
		t.b = quote.AppendLine(t.b, m.Summary)
	}
	if m.Timed {
		t.style(dim)
		t.put(" (")
		t.b = appendDuration(t.b, m.Elapsed)
		t.put(")")
		t.style(plain)
	}
}

// clock writes the time of day in UTC. It is on every line, and time.Format is slow.
func (t *textFormat) clock(at time.Time) {
	hour, minute, second := at.Clock()
	milli := at.Nanosecond() / 1e6
	digit := func(n int) byte { return byte('0' + n%10) }
	t.b = append(t.b,
		digit(hour/10), digit(hour), ':',
		digit(minute/10), digit(minute), ':',
		digit(second/10), digit(second), '.',
		digit(milli/100), digit(milli/10), digit(milli))
}

// appendDuration appends milliseconds or seconds, rounded to one decimal place.
func appendDuration(dst []byte, d time.Duration) []byte {
	if d < 0 {
		dst = append(dst, '-')
		d = max(-d, 0) // The smallest duration has no positive counterpart.
	}
	var tenths int64
	var unit string
	if d < time.Second {
		tenths, unit = (d.Microseconds()+50)/100, " ms"
	} else {
		tenths, unit = (d.Milliseconds()+50)/100, " s"
	}
	dst = strconv.AppendInt(dst, tenths/10, 10)
	dst = append(dst, '.', byte('0'+tenths%10))
	return append(dst, unit...)
}

func (t *textFormat) end(info *source.Info, tally pipeline.Tally) {
	if t.trees {
		t.paragraph()
		t.styled(dim, formatTotals(info, tally))
		t.put("\n")
		t.verdict(t.answer)
	}
}

// formatTotals says how the input was read, and what it held.
func formatTotals(info *source.Info, tally pipeline.Tally) string {
	text := "Read " + english.Count(info.Bytes, "byte") + " as " + info.Kind
	for _, layer := range slices.Backward(info.Within) {
		text += " in " + layer
	}
	text += ": "
	if info.Packets > 0 {
		text += english.Count(info.Packets, "packet") + ", "
	}
	text += english.Count(tally.Messages, "message") + ", "
	text += english.Count(tally.Errors, "error") + ", "
	text += english.Count(tally.Warnings, "warning") + "."

	var others []string
	for _, other := range info.Other {
		others = append(others, other.What+" ("+english.Count(other.Packets, "packet")+")")
	}
	if len(others) > 0 {
		text += " Other traffic: " + strings.Join(others, ", ")
	}
	return text
}
