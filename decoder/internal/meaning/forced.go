package meaning

import (
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// examineForced reports the first text outside a MARC record that the user's character set garbles.
func (r *Reader) examineForced() []finding.Finding {
	const maxShown = 160
	for id := range tree.ID(len(r.Tree.Entries)) {
		n := tree.Node{Tree: &r.Tree, ID: id}
		isText := n.Kind().IsText() || n.Kind() == schema.OctetString && r.HoldsText(n)
		if !isText || n.First().Exists() || n.Has(tree.Secret|tree.Cut) || r.IsRecord(n) || r.charsetOf(n) != r.Forced {
			continue
		}
		actual := r.actualCharset(n.Bytes())
		if charset.Agree(actual, r.Forced, n.Bytes()) {
			continue
		}
		right, _ := actual.Decode(n.Bytes())
		right = quote.Shorten(right, maxShown)
		readings := []finding.Reading{
			{Label: "As " + r.Forced.Name() + ", which you chose", Text: quote.Shorten(r.Text(n), maxShown)},
			{Label: "As " + actual.Name(), Text: right, Right: true},
		}
		f := finding.MARCCharset.New(
			"The text is read as %s, as you asked, but the bytes are %s, in which it reads %q.",
			r.Forced.Name(), actual.Name(), right)
		f = f.Advise("Leave out --charset, or name %s.", actual.Name())
		return []finding.Finding{Pin(f.Plainly(finding.WrongSetting(r.Forced.Name(), actual.Name(), readings)), n)}
	}
	return nil
}

// actualCharset returns the user's set, unless the bytes are clearly against it.
func (r *Reader) actualCharset(text []byte) *charset.Charset {
	isUTF8 := utf8.Valid(text)
	switch {
	case r.Forced.Wide() && (!isUTF8 || !LooksLikeText(text)), !r.Forced.Wide() && charset.IsASCII(text):
		return r.Forced
	case isUTF8:
		return charset.UTF8
	}
	return charset.Weigh(text, r.Forced).Best
}
