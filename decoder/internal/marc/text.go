package marc

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/markup"
)

// decode returns s as UTF-8 that is not yet normalised, and the offsets of its undecodable bytes.
// The text is valid until the next call.
func (r *Record) decode(s span) (text []byte, bad []int) {
	text = r.decoded[:0]
	if r.scripts.values != nil && r.scripts.cover(s) {
		r.decoded, bad = r.scripts.sets.AppendRaw(text, r.bytes(s))
		for i := range bad {
			bad[i] += s.start
		}
		return r.decoded, bad
	}
	add := func(run markup.Span, char rune) {
		var places []int
		text, places = r.set.AppendRaw(text, run.In(r.data))
		for _, place := range places {
			bad = append(bad, run.Start+place)
		}
		if char != markup.NoChar {
			text = utf8.AppendRune(text, char)
		}
	}
	whole := markup.Span{Start: s.start, End: s.end}
	if r.form == marcXML {
		markup.EachRun(r.data, whole, add)
	} else {
		add(whole, markup.NoChar)
	}
	r.decoded = text
	return text, bad
}

// readable returns s in NFC, with \xNN for whatever XML cannot hold. It is valid until the next call.
func (r *Record) readable(s span) []byte {
	text, _ := r.decode(s)
	if isPrintable(text) {
		return text
	}
	const noncharacterPrefix = "\xef\xbf" // U+FFFE and U+FFFF start with it.
	if slices.ContainsFunc(text, isControl) || bytes.Contains(text, []byte(noncharacterPrefix)) {
		text = escapeControls(text)
	}
	if norm.NFC.QuickSpan(text) == len(text) {
		return text
	}
	r.normal = norm.NFC.Append(r.normal[:0], text...)
	return r.normal
}

// isPlain reports whether s needs neither decoding nor escaping in XML.
func (r *Record) isPlain(s span) bool {
	return isPlainText(r.bytes(s)) && r.scripts.values == nil && !r.set.Wide()
}

// exportable is readable without the placeholders that a converter left among EACC. They are
// not text of the record, and YAZ leaves them out too; the outline and a finding show them.
func (r *Record) exportable(s span) []byte {
	if r.isPlain(s) {
		return r.bytes(s)
	}
	if r.set != charset.MARC8 || bytes.IndexByte(r.bytes(s), '{') < 0 {
		return r.readable(s)
	}
	_, bad := r.decode(s)
	text := r.readable(s)
	for _, at := range bad {
		if raw := r.data[at:s.end]; charset.IsPlaceholder(raw) {
			var shown []byte
			for _, b := range raw[:charset.PlaceholderSize] {
				shown = charset.AppendByteEscape(shown, b)
			}
			text = bytes.Replace(text, shown, nil, 1)
		}
	}
	return text
}

func escapeControls(text []byte) (escaped []byte) {
	for _, char := range string(text) {
		if isControlRune(char) || char == 0xfffe || char == 0xffff {
			for _, b := range []byte(string(char)) {
				escaped = charset.AppendByteEscape(escaped, b)
			}
		} else {
			escaped = utf8.AppendRune(escaped, char)
		}
	}
	return escaped
}

func (r *Record) text(s span) string { return string(r.readable(s)) }

// code returns a subfield code or an indicator. In ASCII it stands for itself whatever the character set.
func (r *Record) code(s span) []byte {
	if raw := r.bytes(s); isPrintable(raw) && (r.form != marcXML || len(raw) == 1) {
		return raw
	}
	return r.readable(s)
}

// name returns a tag or a code for use in paths and sentences: short, and with no control character.
func (r *Record) name(s span) string {
	const maxName = 12
	s = s.upTo(maxName)
	raw := r.bytes(s)
	switch {
	case len(raw) == 0:
		return "?"
	case isPrintable(raw) && (r.form != marcXML || raw[0] != '&'):
		return string(raw)
	case r.set != nil:
		raw = r.readable(s)
	}
	quoted := fmt.Sprintf("%q", raw)
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\\`, `\`)
}

func (r *Record) tagOf(f *field) string { return r.name(f.tag) }
