package marc

import (
	"bytes"
	"strings"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// This file names characters that are valid, but that show as boxes or stray arcs in many programs.

// findValue returns the first value whose decoded text passes a test. It skips those that are plain ASCII.
func (r *Record) findValue(test func(text []byte) bool) (value span, ok bool) {
	for _, it := range r.items {
		if raw := r.bytes(it.value); it.indicator > 0 || isPrintable(raw) && !hasReference(raw) {
			continue
		}
		if text, _ := r.decode(it.value); test(text) {
			return it.value, true
		}
	}
	return span{}, false
}

func hasReference(data []byte) bool { return contains(data, "&#") }

//go:noinline
func contains(data []byte, text string) bool { return bytes.Contains(data, []byte(text)) }

// doubleMarks span two letters. Unicode writes each as one mark after the first letter, or as a half after each.
var doubleMarks = [...]struct{ name, whole, left, right string }{
	{"ligature", "\u0361", "\ufe20", "\ufe21"},
	{"double tilde", "\u0360", "\ufe22", "\ufe23"},
}

func (r *Record) checkLigatures() {
	const halfPrefix = "\xef\xb8" // U+FE20 to U+FE23 start with it.
	if !contains(r.data, halfPrefix) && !r.hasXMLReferences() {
		return
	}
	for _, mark := range doubleMarks {
		isUnpaired := func(text []byte) bool {
			return bytes.Count(text, []byte(mark.left)) != bytes.Count(text, []byte(mark.right))
		}
		value, ok := r.findValue(isUnpaired)
		if !ok {
			continue
		}
		path, place := r.place(r.fieldAt(value.start), value.start)
		text := r.text(value)
		f := finding.MARCHalfLigature.New("A %s in field %s lacks one of its halves, %U and %U: %q.",
			mark.name, place, firstRune(mark.left), firstRune(mark.right), excerpt(text)).As(finding.Note)
		if strings.Contains(text, mark.whole) {
			f = finding.MARCHalfLigature.New(
				"A %s in field %s was half converted: it has the whole mark %U, and a half of the older pair too: %q.",
				mark.name, place, firstRune(mark.whole), excerpt(text))
		}
		r.report(f, path, value)
		return
	}
}

func firstRune(text string) rune { return []rune(text)[0] }

func (r *Record) hasXMLReferences() bool { return r.form == marcXML && hasReference(r.data) }

// nonSortingMarks are the pairs that enclose words which filing skips: those of MARC 21, and of ISO 6630.
var nonSortingMarks = [...]struct{ start, end string }{{"\u0098", "\u009c"}, {"\u0088", "\u0089"}}

func (r *Record) mayHaveNonSortingMarks() bool {
	switch r.set {
	case charset.UTF8:
		return contains(r.data, "\u009c") || contains(r.data, "\u0089") || r.hasXMLReferences()
	case charset.MARC8, charset.ISO5426, charset.Latin1:
		return contains(r.data, "\x9c") || contains(r.data, "\x89")
	}
	return false
}

func (r *Record) checkNonSortingMarks() {
	if !r.mayHaveNonSortingMarks() {
		return
	}
	for _, marks := range nonSortingMarks {
		var skipped []byte
		value, ok := r.findValue(func(text []byte) (closed bool) {
			_, rest, _ := bytes.Cut(text, []byte(marks.start))
			skipped, _, closed = bytes.Cut(rest, []byte(marks.end))
			return closed
		})
		if !ok {
			continue
		}
		words := excerpt(string(skipped))
		path, place := r.place(r.fieldAt(value.start), value.start)
		f := finding.MARCNonSortingMarks.New("Field %s has the non-sorting marks %U and %U around %q.",
			place, firstRune(marks.start), firstRune(marks.end), words)
		r.report(f, path, value)
		return
	}
}
