package marc

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// This file finds the traces of an earlier conversion in single values. Where one trace may be chance, it is a note.

func (r *Record) reportValue(f finding.Finding, value span) {
	path, _ := r.place(r.fieldAt(value.start), value.start)
	r.report(f, path, value)
}

// quoteValue returns words such as `field 245 $a has "…"`.
func (r *Record) quoteValue(value span, text string) string {
	_, place := r.place(r.fieldAt(value.start), value.start)
	return "field " + place + " has " + strconv.Quote(text)
}

// checkLostWords looks for words of another script that have become question marks, as in "????? ? ???".
func (r *Record) checkLostWords() {
	const minAlone = 4 // Fewer are a cataloguer's own.
	var doubtful span
	for i := range r.fields {
		f := &r.fields[i]
		tag := r.tagOf(f)
		isCoded := tag < "100" || tag >= "900" || r.flavour == unimarc && tag < "200"
		if isCoded {
			continue
		}
		for _, it := range r.itemsOf(f) {
			words, marks := charset.CountLostWords(r.bytes(it.value))
			if words >= 2 {
				r.reportLostWords(it.value, finding.Warning)
				return
			}
			isTitle := tag == "880" || strings.Contains(r.flavour.titles, tag)
			if marks >= minAlone && doubtful.size() == 0 && isTitle {
				doubtful = it.value
			}
		}
	}
	if doubtful.size() > 0 {
		r.reportLostWords(doubtful, finding.Note)
	}
}

func (r *Record) reportLostWords(value span, severity finding.Severity) {
	f := finding.MARCLostCharacters.New("An earlier conversion seems to have turned letters into question marks: %s.",
		r.quoteValue(value, excerpt(r.text(value.upTo(maxFieldLength)))))
	f = f.Advise("No character set brings them back. Export or fetch the record again, in UTF-8.")
	r.reportValue(f.As(severity), value)
}

// checkGarbledValues judges each value by itself, as a pasted title would be.
func (r *Record) checkGarbledValues() {
	const maxTries = 8
	tries := 0
	for _, it := range r.items {
		if it.indicator > 0 || tries == maxTries || !charset.HasTraceOfGarbling(r.bytes(it.value)) {
			continue
		}
		tries++
		text := r.text(it.value.upTo(maxFieldLength))
		if repair, ok := charset.Ungarble(text); ok {
			r.reportGarbledValue(it.value, text, repair)
			return
		}
	}
}

func (r *Record) reportGarbledValue(value span, text string, repair charset.Repair) {
	kind := finding.MARCWrongConversion
	if repair.Actual == charset.UTF8 {
		kind = finding.MARCDoubleEncoding
	}
	how := "text seems to be " + repair.Actual.Name() + " that was converted as if it were " + repair.Assumed.Name()
	f := kind.New("The %s: %s for %q.", how, r.quoteValue(value, excerpt(text)), excerpt(repair.Text))
	if countUnprintable([]byte(text)) <= len("â") { // One odd letter may be right in some language.
		f = f.As(finding.Note)
	}
	garbled, right := aroundDifference(text, repair.Text)
	r.reportValue(f.Plainly(finding.Plain{Text: "The " + how, Readings: []finding.Reading{
		{Label: "As it stands", Text: garbled}, {Label: "As it should read", Text: right, Right: true},
	}}), value)
}

// checkCharacterCodes looks for the likes of &#x0E25; that are still there once the text is decoded.
func (r *Record) checkCharacterCodes() {
	if !mayHaveCharacterCode(r.data) {
		return
	}
	for _, it := range r.items {
		if it.indicator > 0 || bytes.IndexByte(r.bytes(it.value), '&') < 0 || contains(r.bytes(it.value), "://") {
			continue
		}
		text, _ := r.decode(it.value)
		for at, c := range text {
			if c != '&' {
				continue
			}
			if size, isSound := characterCode(text[at+1:]); size > 0 {
				r.reportCharacterCode(it.value, string(text[at:at+1+size]), isSound)
				return
			}
		}
	}
}

func (r *Record) reportCharacterCode(value span, code string, isSound bool) {
	if r.fieldAt(value.start) == nil {
		return
	}
	format, severity := "The text is garbled: %s, a malformed code for a character.", finding.Warning
	if isSound {
		format, severity = "The text shows a code in place of a character: %s.", finding.Note
	}
	r.reportValue(finding.MARCCharacterCodes.New(format, r.quoteValue(value, code)).As(severity), value)
}

func mayHaveCharacterCode(data []byte) bool {
	for {
		at := bytes.IndexByte(data, '&')
		if at < 0 {
			return false
		}
		data = bytes.TrimPrefix(data[at+1:], []byte("amp;"))
		if size, _ := characterCode(data); size > 0 {
			return true
		}
	}
}

// characterCode returns the size of a reference to a character, of which text lacks the &; or 0.
func characterCode(text []byte) (size int, isSound bool) {
	const maxSize = len("#x10FFFF%x;")
	end := bytes.IndexByte(text[:min(len(text), maxSize)], ';')
	if end < len("#10") {
		return 0, false
	}
	if digits, isHex := bytes.CutPrefix(text[:end], []byte("#x")); isHex {
		rest := bytes.TrimLeft(digits, "0123456789abcdefABCDEF")
		if len(digits)-len(rest) < 2 {
			return 0, false
		}
		return end + 1, len(rest) == 0
	}
	const accents = " uml acute grave circ tilde cedil ring slash zlig caron "
	name := text[1:end]
	if text[0] == '#' && allDigits(name) || isAlphanumeric(text[0]) && strings.Contains(accents, " "+string(name)+" ") {
		return end + 1, true
	}
	return 0, false
}
