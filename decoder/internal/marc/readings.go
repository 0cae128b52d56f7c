package marc

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// A reading gives the text of a value.
type reading func(span) string

// readingIn returns the reading of the record in another set.
//
//go:noinline
func (r *Record) readingIn(set *charset.Charset) reading {
	return func(s span) string {
		chosen := r.set
		r.set = set
		text := r.text(s)
		r.set = chosen
		return text
	}
}

// difference returns two readings of the title, or else of the first value in which they differ; or two empty texts.
func (r *Record) difference(a, b reading) (textA, textB string) {
	differs := func(value span) bool {
		value = value.upTo(maxFieldLength)
		textA, textB = a(value), b(value)
		return textA != textB
	}
	for place := range strings.FieldsSeq(r.flavour.titles) {
		if title := r.subfield(r.find(place[:tagSize]), place[tagSize]); title.size() > 0 && differs(title) {
			return aroundDifference(textA, textB)
		}
	}
	for _, it := range r.items {
		if it.indicator == 0 && differs(it.value) {
			return aroundDifference(textA, textB)
		}
	}
	return "", ""
}

// aroundDifference shortens two long texts to the part in which they start to differ.
func aroundDifference(a, b string) (string, string) {
	const before, length = 30, 80
	charsA, charsB := []rune(a), []rune(b)
	same := 0
	for same < min(len(charsA), len(charsB)) && charsA[same] == charsB[same] {
		same++
	}
	start := 0
	if same > length-before {
		start = same - before
	}
	return cutOut(charsA, start, length), cutOut(charsB, start, length)
}

// cutOut returns some characters, with an ellipsis for those that are left out at either end.
func cutOut(chars []rune, start, length int) string {
	end := min(start+length, len(chars))
	shown := string(chars[start:end])
	if start > 0 {
		shown = "…" + shown
	}
	if end < len(chars) {
		shown += "…"
	}
	return shown
}

// garbledBeside returns a garbled reading and the right one, each under its label, or nil if they are the same.
func (r *Record) garbledBeside(
	garbledLabel string, garbled reading, rightLabel string, right reading,
) []finding.Reading {
	garbledText, rightText := r.difference(garbled, right)
	if garbledText == rightText {
		return nil
	}
	return []finding.Reading{
		{Label: garbledLabel, Text: garbledText},
		{Label: rightLabel, Text: rightText, Right: true},
	}
}

// plainWrongSet words the finding that someone, such as "the leader", states another set than the record is in.
// stated is nil if that set is not known.
func (r *Record) plainWrongSet(who string, stated *charset.Charset) finding.Plain {
	p := finding.Plain{
		Title:  strings.ToUpper(who[:1]) + who[1:] + " names the wrong character set",
		Advice: "Have the program read the record as " + r.setName + ", or correct the record at its source.",
	}
	if r.IsExportable() {
		p.Remedies = []finding.Remedy{finding.SaveCorrected}
	}
	claimed := "another set"
	if stated != nil {
		claimed = stated.Name()
		p.Readings = r.garbledBeside(
			"As "+claimed+", which "+who+" claims", r.readingIn(stated), "As "+r.setName, r.text)
	}
	p.Text = "A record is in " + r.setName + ", but " + who + " says " + claimed +
		", so a program that believes it shows garbled text"
	if r.isDoublyEncoded() { // No set reads it right, and that is the greater trouble.
		p.Role, p.Readings = finding.Lesser, nil
	}
	return p
}

func (r *Record) isDoublyEncoded() bool {
	if r.set != charset.UTF8 {
		return false
	}
	_, found := charset.FindDoubleEncoding(r.data)
	return found
}

// plainGuess offers the set that is nearly as likely, or else shows what a program makes of the text unaided.
func (r *Record) plainGuess(guess charset.Guess) finding.Plain {
	p := finding.Plain{Remedies: []finding.Remedy{finding.SaveCorrected}}
	if guess.Rival == nil {
		p.Readings = r.garbledBeside("As UTF-8", r.readingIn(charset.UTF8), "As "+r.setName, r.text)
		return p
	}
	rival := guess.Rival.Name()
	p.Remedies = []finding.Remedy{{Label: "Read as " + rival, Action: "charset", Value: rival}}
	if chosen, other := r.difference(r.text, r.readingIn(guess.Rival)); chosen != other {
		p.Readings = []finding.Reading{
			{Label: "As " + r.setName + ", the likelier", Text: chosen}, {Label: "As " + rival, Text: other},
		}
	}
	return p
}

// plainRepair shows text that a wrong conversion has garbled beside what repair makes of it.
func (r *Record) plainRepair(repair func(string) string) finding.Plain {
	repaired := func(s span) string { return repair(r.text(s)) }
	return finding.Plain{Readings: r.garbledBeside("As it stands", r.text, "As it should read", repaired)}
}

// undoDoubleEncoding repairs each run of doubly encoded characters.
func undoDoubleEncoding(text string) string {
	var repaired strings.Builder
	for rest := []byte(text); ; {
		garbled, found := charset.FindDoubleEncoding(rest)
		if !found {
			repaired.Write(rest)
			return repaired.String()
		}
		repaired.Write(rest[:garbled.Offset])
		repaired.WriteString(garbled.Original)
		rest = rest[garbled.Offset+garbled.Length:]
	}
}
