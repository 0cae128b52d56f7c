package render

import (
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/source"
)

// markdownFormat writes a report for a ticket or a mail. Text from the input stands
// only in indented code and in code spans, where no renderer takes it for markup.
type markdownFormat struct {
	*Printer
	list     spool // A line for each connection and message.
	trees    spool // The trees of the messages that deserve a closer look.
	findings spool // They stand behind the verdict, which is known last.
}

const (
	maxTrees   = 10
	codeIndent = "    " // It makes a line a code block.
)

func startMarkdown(p *Printer) format {
	p.Colour = false
	return &markdownFormat{Printer: p, list: spool{printer: p}, trees: spool{printer: p}, findings: spool{printer: p}}
}

// appendText lets the text format write to a spool.
func (s *spool) appendText(write func(*textFormat)) {
	s.w = s
	t := textFormat{Printer: &Printer{output: s.output}, margin: codeIndent}
	write(&t)
	s.output = t.output
	s.added()
}

func (d *markdownFormat) Stream(s capture.Stream) {
	if s.Client != "" {
		d.list.put(codeIndent + quote.Line(formatConnection(s)) + "\n")
		d.list.added()
	}
}

func (d *markdownFormat) Message(m *pipeline.Message, b *pipeline.Builder, findings []finding.Finding) {
	d.list.appendText(func(t *textFormat) {
		t.put(t.margin)
		t.Message(m, b, findings)
	})
	deservesTree := m.Stream == finding.None || slices.ContainsFunc(findings, isWarningOrError)
	if deservesTree && d.trees.count < maxTrees {
		d.trees.appendText(func(t *textFormat) {
			t.put("\n## Message " + strconv.Itoa(m.Index+1) + "\n\n")
			t.tree(b, b.Tree.Root(), 0)
		})
	}
	for _, f := range findings {
		d.Finding(f)
	}
}

func isWarningOrError(f finding.Finding) bool { return f.Severity > finding.Note }

func (d *markdownFormat) Finding(f finding.Finding) {
	list := &d.findings
	codeAndPlace := codeSpan(f.Code + formatPlace(&f, true))
	list.put("- **" + f.Severity.String() + "** " + codeAndPlace + ": " + codeSpan(f.Text) + "\n")
	for _, place := range f.Related {
		list.put("  - See " + codeSpan("#"+strconv.Itoa(place.Message+1)+" "+quote.ShortPath(place.Path)) + "\n")
	}
	if f.Advice != "" {
		list.put("  - Advice: " + codeSpan(f.Advice) + "\n")
	}
	list.added()
}

// codeSpan fences text with more backticks than it has in a row.
func codeSpan(text string) string {
	text = quote.Line(text)
	longest, run := 0, 0
	for _, c := range text {
		if c == '`' {
			run++
		} else {
			run = 0
		}
		longest = max(longest, run)
	}
	if longest > 0 {
		text = " " + text + " "
	}
	fence := strings.Repeat("`", longest+1)
	return fence + text + fence
}

func (d *markdownFormat) end(info *source.Info, tally pipeline.Tally) {
	if !d.Series.isFirst() {
		d.put("\n")
	}
	d.put("# berlens report")
	if d.Series != nil {
		d.put(" on " + codeSpan(d.Series.Title()))
	}
	d.put("\n\n")
	d.verdict(d.answer)
	d.put("\n## Findings\n\n")
	d.findings.drain()
	if d.findings.count == 0 {
		d.put("None.\n")
	}
	d.put("\n## Messages\n\n" + codeSpan(formatTotals(info, tally)) + "\n")
	if d.list.count > 0 {
		d.put("\n")
	}
	d.list.drain()
	d.trees.drain()
}
