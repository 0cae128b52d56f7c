package sru

import (
	"bytes"
	"iter"

	"github.com/berlens/berlens/decoder/internal/markup"
)

// An element is an XML element. Namespaces are not followed, since servers get them wrong and copies lose them.
type element struct {
	name         []byte // Without its prefix.
	whole, inner span
	closed       bool
}

// elements yields the outermost elements of a range. One that is not closed takes the rest.
func elements(data []byte, s span) iter.Seq[element] {
	return func(yield func(element) bool) {
		data := data[:s.End]
		for t := markup.NextTag(data, s.Start); t.Kind != markup.Truncated; {
			next := t.End
			if t.Opens() {
				e := readElement(data, t)
				if !yield(e) {
					return
				}
				next = e.whole.End
			}
			t = markup.NextTag(data, next)
		}
	}
}

// readElement counts only tags of the same name, so that bad nesting inside a record stays inside it.
func readElement(data []byte, start markup.Token) element {
	name := start.Name.Local().In(data)
	if start.Kind != markup.StartTag {
		return element{name: name, whole: start.Span, inner: between(start.End, start.End), closed: true}
	}
	end, closed := markup.FindEndTag(data, start.Name.In(data), start.End)
	return element{name, between(start.Start, end.End), between(start.End, end.Start), closed}
}

func hasTag(data []byte, s span) bool { return markup.NextTag(data[:s.End], s.Start).IsTag() }

// firstTag returns the name of the first tag in a range without its prefix, or "".
func firstTag(data []byte, s span) string {
	return string(markup.NextTag(data[:s.End], s.Start).Name.Local().In(data))
}

// textOf returns the text of the first element with a name, at any depth and in any case, or "".
func textOf(data []byte, name string) string {
	for t := markup.NextTag(data, 0); t.Kind != markup.Truncated; t = markup.NextTag(data, t.End) {
		if t.Kind != markup.StartTag || !bytes.EqualFold(t.Name.Local().In(data), []byte(name)) {
			continue
		}
		text := markup.AppendText(nil, data, between(t.End, markup.NextTag(data, t.End).Start))
		return string(bytes.Join(bytes.Fields(text), []byte(" ")))
	}
	return ""
}

// trim returns a range without the white space around it.
func trim(data []byte, s span) span {
	for s.Size() > 0 && markup.IsSpace(data[s.Start]) {
		s.Start++
	}
	for s.Size() > 0 && markup.IsSpace(data[s.End-1]) {
		s.End--
	}
	return s
}
