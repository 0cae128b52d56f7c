package render

import (
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// nodeWords are the members of a node that come from the schema, as JSON.
type nodeWords struct {
	names string // "name", "choice" and "type".
	note  string // With its comma.
}

// A wordsKey is all that the words of most nodes depend on.
type wordsKey struct {
	field, choice  *schema.Field
	declared, read *schema.Type
}

// wordsFor returns the words of a node, and keeps them if they hold for its like.
func (w *NodeWriter) wordsFor(n tree.Node) nodeWords {
	e := n.Entry()
	isItemOfKnownType := e.Role == tree.Value && n.Has(tree.Item) && e.Declared != nil && e.Declared.Kind != schema.Any
	if w.words == nil || n.ID == 0 || e.Field == nil && !isItemOfKnownType {
		return w.makeWords(n)
	}
	key := wordsKey{field: e.Field, declared: e.Declared, read: e.Type}
	if steps := n.Steps(); len(steps) > 0 {
		key.choice = steps[len(steps)-1]
	}
	words, isKept := w.words[key]
	if !isKept {
		words = w.makeWords(n)
		w.keep(key, words)
	}
	return words
}

// keep has bounds, since a protocol that is not BER may make up fields from its input.
func (w *NodeWriter) keep(key wordsKey, words nodeWords) {
	const maxKept, maxSize = 2048, 200
	if len(w.words) == maxKept {
		clear(w.words)
	}
	if len(words.names) <= maxSize {
		w.words[key] = words
	}
}

func (w *NodeWriter) makeWords(n tree.Node) nodeWords {
	j := JSON{B: w.scratch[:0]}
	j.Key("name").String(n.Name()).Text("choice", Choice(n))
	if t := n.Entry().Type; t != nil {
		j.Text("type", t.String())
	}
	namesEnd := len(j.B)
	if !w.Brief {
		j.Text("note", meaning.Note(n))
	}
	w.scratch = j.B
	both := string(j.B)
	return nodeWords{names: both[:namesEnd], note: both[namesEnd:]}
}
