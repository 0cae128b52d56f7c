package pipeline

import (
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/source"
)

// concealSecrets masks the secrets of a reconstructed message in the lines that it was made from.
func concealSecrets(lines *source.Lines, m *Message, b *Builder) {
	lines.Learn(b.known)
	if m.Text.Edited {
		return
	}
	for _, s := range b.Secrets() {
		start, stop := b.Tree.Locate(s.Start, s.Stop)
		text := m.Data[start:stop] // The tree's may be overwritten.
		if secret.IsOverwritten(text) {
			continue
		}
		first, last, isTold := m.Text.LinesOf(int(start), int(stop))
		// One that is short or also a name could be told from what else is masked with it.
		found := lines.Conceal(first, last, text, !secret.Contains(b.known, text))
		isThere := isTold || !m.IsPartial()
		if isThere && !found || isTold && first < last { // It is spelt with escapes, or over several lines.
			lines.Withhold(first, last)
		}
	}
}
