package marc

import (
	"fmt"

	"github.com/berlens/berlens/decoder/internal/finding"
)

// A flaw is a fault that may recur in every field, and is reported once.
type flaw uint8

const (
	badTag flaw = iota
	fewIndicators
	badIndicator
	textOutsideSubfield
	missingCode
	missingIndicator
	undefinedIndicator
	localIndicator
	badCode
	localCode
	controlAsDataField
	dataAsControlField
	controlCharacter
	strayEscape
	unclaimedBytes
	unescapedMarkup
	unexpandedEntity
	unclosedElement
	misplacedMarkup
	flawKinds
)

// Each text takes the place and the bytes concerned.
var flawTexts = [flawKinds]struct {
	kind *finding.Kind
	text string
}{
	badTag:              {finding.MARCField, "%s has the tag %s, which is not three letters or digits"},
	fewIndicators:       {finding.MARCField, "%s has too few indicators before %s"},
	badIndicator:        {finding.MARCField, "%s has the indicator %s, which is not one ASCII character"},
	textOutsideSubfield: {finding.MARCField, "%s has text that is in no subfield: %s"},
	missingCode:         {finding.MARCField, "%s has a subfield without a proper code: %s"},
	missingIndicator:    {finding.MARCField, "%s lacks the attribute ind1 or ind2: %s"},
	undefinedIndicator: {finding.MARCField,
		"%s has the indicator %s, which is not a digit, a small letter or a blank"},
	localIndicator: {finding.MARCField, "%s has the indicator %s, where other systems expect a digit or a blank"},
	badCode:        {finding.MARCField, "%s has the subfield code %s, which is not one ASCII letter or digit"},
	localCode: {finding.MARCField,
		"%s has the subfield code %s, where other systems expect a small letter or a digit"},
	controlAsDataField: {finding.MARCField, "%s is a control field, but has indicators or subfields: %s"},
	dataAsControlField: {finding.MARCField, "%s is written as a control field, though %s is the tag of a data field"},
	controlCharacter:   {finding.MARCControlCharacter, "%s holds the control character %s"},
	strayEscape: {finding.MARCControlCharacter,
		"%s holds an escape sequence that its character set does not use: %s"},
	unclaimedBytes:  {finding.MARCStrayBytes, "%s holds bytes that belong to no field: %s"},
	unescapedMarkup: {finding.MARCXML, "%s has an & or < that is not escaped: %s"},
	unexpandedEntity: {finding.MARCXML,
		"%s has the entity %s, which is shown as it is written"},
	unclosedElement: {finding.MARCXML, "%s has an element that is not closed: %s"},
	misplacedMarkup: {finding.MARCXML, "%s holds what MARCXML does not allow there: %s"},
}

// A tally counts the occurrences of a flaw, and keeps the first.
type tally struct {
	count int
	field int // Or noField.
	at    span
}

const noField = -1

// note records a flaw in the last field.
//
//go:noinline
func (r *Record) note(kind flaw, at span) { r.noteIn(r.lastField(), kind, at) }

//go:noinline
func (r *Record) noteIn(field int, kind flaw, at span) {
	t := &r.flaws[kind]
	t.count++
	if t.count == 1 {
		t.field, t.at = field, at
	}
}

func (r *Record) reportFlaws() {
	for kind := range r.flaws {
		t := &r.flaws[kind]
		if t.count == 0 {
			continue
		}
		path, place := "", "The record"
		if t.field != noField {
			path, place = r.place(&r.fields[t.field], t.at.start)
			if flaw(kind) == badCode { // It makes no good name.
				path = r.tagOf(&r.fields[t.field])
				place = path
			}
			place = "Field " + place
		}
		text := fmt.Sprintf(flawTexts[kind].text, place, r.quote(t.at))
		if t.count > 1 {
			text += fmt.Sprintf(" (%d such places in the record)", t.count)
		}
		f := flawTexts[kind].kind.New("%s.", text)
		if flaw(kind) == localIndicator || flaw(kind) == localCode {
			f = f.As(finding.Note).Advise("Some systems write this as a matter of course; a strict one may refuse it.")
		}
		if flaw(kind) == unexpandedEntity {
			f = f.As(finding.Note).Advise("If a DTD declares it, xmllint --noent FILE puts its text in its place.")
		}
		r.report(f, path, t.at)
	}
}

// place names the subfield of f that holds an offset, or else f, as a path and in words.
func (r *Record) place(f *field, offset int) (path, words string) {
	tag := r.tagOf(f)
	for _, it := range r.itemsOf(f) {
		if it.code.size() > 0 && it.start <= offset && offset < it.value.end {
			code := r.name(it.code)
			return tag + "." + code, tag + " $" + code
		}
	}
	return tag, tag
}

// quote returns the start of some bytes, safe to put in a finding.
func (r *Record) quote(s span) string {
	const maxQuoted = 40
	if s.size() > maxQuoted {
		return fmt.Sprintf("%q…", r.bytes(s.upTo(maxQuoted)))
	}
	return fmt.Sprintf("%q", r.bytes(s))
}
