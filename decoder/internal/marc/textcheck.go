package marc

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// checkText looks for bytes that the character set cannot read, and for traces of earlier conversions.
func (r *Record) checkText() {
	isPlain := r.ascii && r.scripts.values == nil &&
		(r.set == charset.UTF8 || !r.set.Wide() && bytes.IndexByte(r.data, escape) < 0)
	r.checkCharacterCodes()
	switch {
	case r.taught.Substitute != 0:
		r.reportSubstitute(fmt.Sprintf("the byte 0x%02X", r.taught.Substitute), r.exampleValue())
		return
	case isPlain && !r.hasXMLReferences():
		r.checkQuestionMarks()
		return
	case r.set != charset.UTF8 || !r.utf8:
		r.checkBytes()
	}
	if contains(r.data, "???") {
		r.checkLostWords()
	}
	if r.set == charset.UTF8 {
		r.checkUnicode()
	} else {
		r.checkNonSortingMarks()
	}
}

func (r *Record) checkUnicode() {
	if garbled, ok := charset.FindDoubleEncoding(r.data); ok {
		at := span{garbled.Offset, garbled.Offset + garbled.Length}
		r.reportDoubleEncoding(at, garbled.Original, garbled.Via)
	} else {
		r.checkMisreading()
		r.checkLigatures()
		r.checkNonSortingMarks()
	}
	r.checkLostCharacters()
}

// reportSubstitute reports accents that have all become the same thing, with a value that shows it.
func (r *Record) reportSubstitute(substitute string, value span) {
	field := r.fieldAt(value.start)
	if field == nil {
		return
	}
	path, place := r.place(field, value.start)
	f := finding.MARCLostCharacters.New(
		"Every accent has become %s, so an earlier conversion lost them: field %s has %s.",
		substitute, place, strings.ReplaceAll(strconv.Quote(excerpt(r.text(value))), `\\x`, `\x`))
	f = f.Advise("No character set brings them back. Ask the server for the record in another character set, " +
		"such as UTF-8, or tell its owner that its conversion loses accents.")
	r.report(f, path, value)
}

// checkQuestionMarks looks for accents that became ? in a record that has no others.
func (r *Record) checkQuestionMarks() {
	const several = 3
	// In wasm, to count is far slower than to search.
	if first := bytes.IndexByte(r.data, '?'); first < 0 || bytes.Count(r.data[first:], []byte("?")) < several {
		return
	}
	var example span
	count := 0
	for _, it := range r.items {
		n := charset.CountInnerQuestionMarks(r.bytes(it.value))
		if n > 0 && count == 0 {
			example = it.value
		}
		count += n
	}
	if count >= several {
		r.reportSubstitute("a question mark", example)
	} else {
		r.checkLostWords()
	}
}

func (r *Record) reportDoubleEncoding(at span, original string, via *charset.Charset) {
	field := r.fieldAt(at.start)
	if field == nil {
		return
	}
	path, place := r.place(field, at.start)
	f := finding.MARCDoubleEncoding.New(
		"The text is doubly encoded UTF-8: field %s has %q for %q, as if read as %s and converted again.",
		place, r.bytes(at), original, via.Name())
	p := r.plainRepair(undoDoubleEncoding)
	p.Text = fmt.Sprintf("The text is garbled because it was converted to UTF-8 twice: %q stands for %q",
		excerpt(string(r.bytes(at))), excerpt(original))
	r.report(f.Plainly(p), path, at)
}

func (r *Record) checkLostCharacters() {
	replacement := []byte("\ufffd")
	at := bytes.Index(r.data, replacement)
	if at < 0 {
		return
	}
	field := r.fieldAt(at)
	if field == nil {
		return
	}
	path, place := r.place(field, at)
	lost := english.Count(bytes.Count(r.data, replacement), "character")
	f := finding.MARCLostCharacters.New("An earlier conversion lost %s, the first in field %s.", lost, place)
	r.report(f, path, span{at, at + len(replacement)})
}

// checkMisreading looks for valid UTF-8 that was converted from another set than the text was in.
func (r *Record) checkMisreading() {
	if !r.utf8 || r.ascii {
		return
	}
	sample, language := r.sample(), string(r.language())
	if code, ok := charset.FindSubstitute(sample, language, charset.Evidence{}); ok {
		r.reportSubstitute(string(code), r.exampleValue())
	} else if set := charset.FindMisreading(sample); set != nil {
		r.reportMisreading(set, charset.Latin1, charset.AsLatin1)
	} else if charset.WasTakenForMARC8(sample, language) {
		r.reportMisreading(charset.Latin1, charset.MARC8, charset.AsMARC8)
	} else if charset.HasTraceOfGarbling(sample) {
		r.checkGarbledValues()
	}
}

// reportMisreading reports text in the set actual that was converted as assumed. undo gives back its bytes.
func (r *Record) reportMisreading(actual, assumed *charset.Charset, undo func([]byte) []byte) {
	value := r.exampleValue()
	if value.size() == 0 {
		return
	}
	path, place := r.place(r.fieldAt(value.start), value.start)
	text := r.text(value)
	original, _ := actual.Decode(undo([]byte(text)))
	f := finding.MARCWrongConversion.New(
		"The text is garbled. It looks like %s that was converted to UTF-8 as if it were %s: field %s has %q for %q.",
		actual.Name(), assumed.Name(), place, excerpt(text), excerpt(original))
	if assumed == charset.MARC8 {
		f = f.Advise("Convert again from the original record, as ISO-8859-1. " +
			"A copy cannot be fully repaired, since letters such as ü were dropped.")
	}
	p := r.plainRepair(func(text string) string {
		repaired, _ := actual.Decode(undo([]byte(text)))
		return cmp.Or(repaired, text)
	})
	p.Text = "The text is garbled: it seems to be " + actual.Name() + " that was converted as if it were " +
		assumed.Name()
	r.report(f.Plainly(p), path, value)
}

//go:noinline
func (r *Record) fieldAt(offset int) *field {
	for i := range r.fields {
		if f := &r.fields[i]; f.whole.start <= offset && offset < f.whole.end {
			return f
		}
	}
	return nil
}

// checkBytes makes one finding of all undecodable bytes. The outline has each at its own subfield.
func (r *Record) checkBytes() {
	const maxListed = 5
	var places []string
	var first finding.Finding
	count, shown, atLeast := 0, 0, ""
	for i := range r.fields {
		f := &r.fields[i]
		for _, it := range r.itemsOf(f) {
			if isPrintable(r.bytes(it.value)) && !r.set.Wide() && r.scripts.values == nil {
				continue
			}
			bad := r.badBytes(it)
			count += len(bad)
			if len(bad) == charset.MaxBad {
				atLeast = "At least "
			}
			if len(bad) == 0 || len(places) == maxListed {
				continue
			}
			run := firstRun(bad)
			path, place := r.place(f, run.start)
			if len(places) == 0 {
				first = r.badByteFinding(it.value).At(run.start, run.size())
				first.Path = path
			}
			places = append(places, fmt.Sprintf("%s in field %s at offset %d", r.formatBytes(run), place, run.start))
			shown += run.size()
		}
	}
	if count == 0 {
		return
	}
	first.Text = fmt.Sprintf("%s%s no meaning in %s: %s",
		atLeast, english.CountAs(count, "byte has", "bytes have"), r.setName, strings.Join(places, ", "))
	if more := count - shown; more > 0 {
		first.Text += fmt.Sprintf(" and %d more", more)
	}
	first.Text += "."
	r.Findings = append(r.Findings, first)
}

// badBytes returns the offsets of an item's undecodable bytes. It leaves out those that have
// another finding: an indicator, and a character that was truncated with the record.
func (r *Record) badBytes(it item) []int {
	_, bad := r.decode(it.value)
	truncated := it.value.end == r.extent.end && len(bad) > 0 && bad[0] > it.value.end-utf8.UTFMax
	if it.indicator > 0 || truncated {
		return nil
	}
	return bad
}

// firstRun returns the first few offsets, as far as they are consecutive.
func firstRun(offsets []int) span {
	const maxRun = 12
	run := span{offsets[0], offsets[0] + 1}
	for run.size() < min(len(offsets), maxRun) && offsets[run.size()] == run.end {
		run.end++
	}
	return run
}

// formatBytes writes bytes as text if they are ASCII, which is often a note that a converter left, and else as hex.
func (r *Record) formatBytes(s span) string {
	if isPrintable(r.bytes(s)) {
		return r.quote(s)
	}
	return strings.ReplaceAll(fmt.Sprintf("% #X", r.bytes(s)), "X", "x")
}

// badByteFinding returns a finding without text, with the advice that fits the value.
func (r *Record) badByteFinding(value span) finding.Finding {
	f := finding.MARCBadByte.New("")
	if r.set == charset.MARC8 && charset.EndsShifted(r.bytes(value)) {
		return f.Advise("The text escapes to another script and never returns to ASCII with ESC ( B, " +
			"so Latin letters, digits and punctuation after the escape are misread too. " +
			"Correct the record at its source.")
	}
	if other := r.otherReading(value); other != "" {
		f = f.Advise("It may have been pasted in from Windows-1252, in which the text reads %q. "+
			"Correct the record at its source. --charset tries another set.", other)
		if r.readsWellInWindows1252() {
			f = f.Offer("Read as Windows-1252", "charset", charset.Windows1252.Name())
		}
	}
	return f
}

// readsWellInWindows1252 reports whether that set would mend the record's bad bytes, and change nothing else.
func (r *Record) readsWellInWindows1252() bool {
	for _, it := range r.items {
		if it.indicator == 0 && !isPrintable(r.bytes(it.value)) && r.otherReading(it.value) == "" {
			return false
		}
	}
	return true
}

// otherReading returns a value in Windows-1252 if all its bytes beyond ASCII are undecodable, or else "".
func (r *Record) otherReading(value span) string {
	raw := r.bytes(value.upTo(maxFieldLength))
	_, bad := r.decode(value.upTo(maxFieldLength))
	text, badThere := charset.Windows1252.Decode(raw)
	if len(bad) != countUnprintable(raw) || len(badThere) > 0 || charset.IsASCII(raw) {
		return ""
	}
	return excerpt(text)
}
