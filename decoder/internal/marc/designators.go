package marc

import (
	"bytes"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// checkFormat holds a record of either form to what its format says of the leader, the control fields,
// the indicators and the subfield codes. Which of them a given field may have is a matter of cataloguing.
func (r *Record) checkFormat() {
	if r.form == unreadable {
		return
	}
	if len(r.fields) == 0 {
		r.checkEmpty()
		return
	}
	if !r.isMARC21OrUNIMARC() {
		return
	}
	if r.flavourIsSure && (r.flavourName == marc21.name || r.flavourName == unimarc.name) {
		// In oai_marc, Aleph writes its blanks as - or ^.
		if !r.hasFinding(finding.MARCLeader) && !r.isOAI && !r.hasUnknownLeader() {
			r.checkLeaderCodes()
		}
		r.checkControlFields()
	}
	for i := range r.fields {
		if !r.fields[i].plain {
			r.checkDesignators(i)
		}
	}
}

func (r *Record) isMARC21OrUNIMARC() bool { return r.flavour == marc21 || r.flavour == unimarc }

//go:noinline
func (r *Record) hasFinding(kind *finding.Kind) bool {
	for i := range r.Findings {
		if r.Findings[i].Code == kind.Code {
			return true
		}
	}
	return false
}

// isCut reports whether the record goes on beyond what was read.
func (r *Record) isCut() bool { return r.stopped || r.hasFinding(finding.Truncated) }

func (r *Record) checkEmpty() {
	if r.isCut() || len(r.entries) > 0 || r.leader.size() == 0 {
		return
	}
	f := finding.RecordEmpty.New("The record is empty: it has a leader, but no fields.")
	if r.leaderByte(leaderStatus) == 'd' {
		f = f.As(finding.Note).Advise("Its status is d, so it probably stands for a deleted record.")
	}
	r.report(f, "leader", r.leader)
}

func (r *Record) checkControlFields() {
	numbers := 0
	var second *field
	for i := range r.fields {
		f := &r.fields[i]
		if f.plain {
			continue
		}
		switch string(r.bytes(f.tag)) {
		case "001":
			numbers++
			if numbers == 2 {
				second = f
			}
		case "008":
			r.checkFixedData(f)
		}
	}
	if second != nil {
		f := finding.MARCControlField.New("Field 001 (control number) stands %s, but is not repeatable in %s.",
			times(numbers), r.flavourName)
		r.report(f.Advise("Keep one, and move the other numbers to 035. Systems differ in which one they "+
			"match records by."), "001", second.whole)
	}
}

func times(n int) string {
	if n == 2 {
		return "twice"
	}
	return english.Count(n, "time")
}

// checkFixedData checks the length of a field 008.
func (r *Record) checkFixedData(f *field) {
	if r.flavour != marc21 || !f.control || r.hasFinding(finding.MARCControlField) {
		return
	}
	value, want := r.itemsOf(f)[0].value, r.fixedDataSize()
	if value.size() == want && r.form != marcXML || r.isCut() && f == &r.fields[r.lastField()] {
		return
	}
	size := value.size()
	if r.utf8 {
		text, bad := r.decode(value)
		size = utf8.RuneCount(text) - len(bad)*len(`xNN`)
	}
	if size == want || r.hasUntoldFixedDataSize(value, want) {
		return
	}
	fault := finding.MARCControlField.New("Field 008 has %s instead of %d.", english.Count(size, "character"), want)
	if want == usualFixedDataSize && size < want && endsAfterLanguage(r.bytes(value)) {
		fault = fault.As(finding.Note).
			Advise("Only blanks at its end seem to be missing, which many systems leave out. Pad it if a load fails.")
	}
	r.report(fault, "008", value)
}

// hasUntoldFixedDataSize reports whether the record was made from text that has lost or gained blanks in 008,
// or that has no leader to say how long the field should be.
func (r *Record) hasUntoldFixedDataSize(value span, want int) bool {
	isSqueezed := value.size() < want && !bytes.Contains(r.bytes(value), []byte("  "))
	isPadded := value.size() > want && isBlank(r.bytes(value)[want:])
	return r.options.Transcribed && (isSqueezed || isPadded) || r.hasUnknownLeader()
}

const usualFixedDataSize = 40

// endsAfterLanguage reports whether a short 008 has a language code in its place, 35-37, so that nothing has moved.
func endsAfterLanguage(text []byte) bool {
	const start, end = 35, 38
	return len(text) >= end && isSmallLetter(text[start]) && isSmallLetter(text[start+1]) && isSmallLetter(text[end-1])
}

// fixedDataSize returns the length of 008 in the MARC 21 format for this type of record.
func (r *Record) fixedDataSize() int {
	switch r.leaderByte(leaderType) {
	case 'u', 'v', 'x', 'y': // Holdings.
		return 32
	case 'w': // Classification.
		return 14
	case 'q': // Community information.
		return 15
	}
	return usualFixedDataSize
}

// checkDesignators checks the indicators and subfield codes of the nth field.
func (r *Record) checkDesignators(n int) {
	f := &r.fields[n]
	tag := r.bytes(f.tag)
	if f.control {
		if len(tag) == tagSize && !isControlTag(tag) && allDigits(tag) {
			r.noteIn(n, dataAsControlField, f.tag)
		}
		return
	}
	if isControlTag(tag) {
		if tag[2] != '9' { // 009 is local.
			r.noteIn(n, controlAsDataField, f.whole)
		}
		return
	}
	indicators := 0
	for i := f.items.start; i < f.items.end; i++ {
		switch it := &r.items[i]; {
		case it.indicator > 0:
			indicators++
			if it.value.size() != 1 || !isPlainIndicator(r.data[it.value.start]) {
				r.checkIndicator(n, it.value)
			}
		case it.code.size() != 1 || !isPlainCode(r.data[it.code.start]):
			r.checkCode(n, it.code)
		}
	}
	if r.form == marcXML && indicators < usualIndicators {
		r.noteIn(n, missingIndicator, f.whole)
	}
}

func isControlTag(tag []byte) bool { return len(tag) == tagSize && hasPrefix(tag, "00") }

// isLocalTag reports whether a tag is left to each library or system, as 9XX and X9X are.
func isLocalTag(tag []byte) bool {
	return !isTag(tag) || !allDigits(tag) || tag[0] == '9' || tag[1] == '9' && string(tag) != "490" || tag[2] == '9'
}

func isPlainCode(b byte) bool      { return isSmallLetter(b) || isDigit(b) }
func isPlainIndicator(b byte) bool { return b == ' ' || isPlainCode(b) }

// isCode also allows the capitals and the signs that MARCXML does, for local use.
func isCode(b byte) bool { return isPrintableByte(b) && !isOneOf(b, " @|") }

func (r *Record) checkIndicator(n int, value span) {
	text := r.code(value)
	switch {
	case len(text) != 1 || !isPrintable(text): // The readers have noted it.
	case isPlainIndicator(text[0]), text[0] == '|' && r.flavour == unimarc: // UNIMARC has a fill character.
	case text[0] == '|' && r.options.Transcribed: // It stands for one that the text does not tell.
	case isOneOf(text[0], blankSigns) || isLocalTag(r.bytes(r.fields[n].tag)):
		r.noteIn(n, localIndicator, value)
	default:
		r.noteIn(n, undefinedIndicator, value)
	}
}

func (r *Record) checkCode(n int, code span) {
	text := r.code(code)
	switch {
	case len(text) == 0: // The readers have noted it.
	case len(text) == r.layout.codeSize && len(text) > 1 && isPrintable(text): // The leader allows it.
	case len(text) != 1 || !isPrintable(text) || text[0] == ' ':
		r.noteIn(n, badCode, code)
	case !isPlainCode(text[0]) && !isLocalTag(r.bytes(r.fields[n].tag)):
		r.noteIn(n, localCode, code)
	}
}
