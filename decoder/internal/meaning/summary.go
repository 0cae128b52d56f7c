package meaning

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
)

// Masked stands for a secret that is no text.
const Masked = "***"

// Summarise returns one line on a value that is no protocol's message, after [Reader.Examine].
// Without hasSize, the bytes are not those that were sent.
func (r *Reader) Summarise(hasSize bool) string {
	root := r.Tree.Root()
	if r.IsRecord(root) {
		record := r.Record(root)
		return english.Join(" / ", strings.TrimRight(describeRecord(record), " /"), record.Author())
	}
	shown := r.AppendDisplay(nil, root)
	switch {
	case len(shown.Text) == 0, root.Has(tree.Secret), root.Kind().IsList():
		name := root.Name()
		if hasSize {
			name += ", " + english.Count(int(r.Tree.Size), "byte")
		}
		return english.Join(": ", name, r.FirstTitle)
	case root.Has(tree.Open), shown.IsText:
		return root.Name() + " " + r.Inline(root)
	}
	words := string(shown.Text)
	if notation := r.Sense(root).Notation; notation != nil {
		if name, text := notation(r, root); name != "" {
			words += "; as " + name + ": " + text
		}
	}
	return words
}

// Inline returns a value on one line: its display, or else those of the first values beneath it.
func (r *Reader) Inline(n tree.Node) string {
	const maxDepth = 3
	return r.inline(n, maxDepth)
}

func (r *Reader) inline(n tree.Node, depthLeft int) string {
	stack.Relieve()
	shown := r.AppendDisplay(nil, n)
	if shown.IsText {
		return `"` + string(shown.Text) + `"`
	}
	if len(shown.Text) > 0 || depthLeft == 0 {
		return string(shown.Text)
	}
	const maxItems = 8
	var items []string
	for child := range n.Items() {
		if len(items) == maxItems {
			break
		}
		items = append(items, r.inline(child, depthLeft-1))
	}
	return strings.Join(items, ", ")
}
