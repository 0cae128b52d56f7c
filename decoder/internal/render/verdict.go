package render

import (
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/verdict"
)

// VerdictHead appends the members of the document's verdict.
func (j *JSON) VerdictHead(v *verdict.Verdict) *JSON {
	j.Text("severity", v.Severity.String()).Text("text", v.Text).Text("advice", v.Advice).Key("findings").Raw("[")
	for _, index := range v.Findings {
		j.Next().Number(int64(index))
	}
	return j.Raw("]").Flag("clear", v.Clear)
}

func (t *textFormat) verdict(v *verdict.Verdict) {
	style := severityStyles[v.Severity]
	if v.Clear {
		style = green
	}
	t.styled(style, "Verdict:")
	t.put(" " + quote.Line(v.Text) + "\n")
	if v.Advice != "" {
		t.put("  " + quote.Line(v.Advice) + "\n")
	}
}

func (d *markdownFormat) verdict(v *verdict.Verdict) {
	d.put("**Verdict:** " + codeSpan(v.Text) + "\n")
	if v.Advice != "" {
		d.put("\n**Advice:** " + codeSpan(v.Advice) + "\n")
	}
}
