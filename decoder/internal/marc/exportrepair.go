package marc

import (
	"bytes"
	"fmt"
	"iter"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// A ChangeKind is a way in which an export departs from a record, so that other programs can read it.
// The conversion to UTF-8, with the lengths, leader/09 and 100 $a that follow from it, does not count.
type ChangeKind uint8

const (
	leaderChanged ChangeKind = iota
	structureRebuilt
	bytesLeftOut
	bytesEscaped
	entityEscaped
	tagChanged
	indicatorChanged
	codeChanged
	subfieldAdded
	madeDataField
	madeControlField
	fieldMoved
	fieldDivided
	recordDivided
	lineJoined
	textAmbiguous
	// ChangeKinds is how many there are.
	ChangeKinds
)

// changesByFinding are the changes that every export makes to a record with a certain fault.
var changesByFinding = [...]struct {
	fault *finding.Kind
	kind  ChangeKind
	text  string
}{
	{finding.MARCDirectory, structureRebuilt, "The fields were written as they were read, not as the directory says."},
	{finding.MARCLength, structureRebuilt, "The record's wrong lengths were not kept."},
	{finding.MARCTerminator, structureRebuilt, "A missing terminator was made good."},
	{finding.Truncated, structureRebuilt, "The record is cut off, and was closed after what there is of it."},
	{finding.MARCStrayBytes, bytesLeftOut, "Bytes that belong to no field were left out."},
	{finding.MARCBadByte, bytesEscaped, `Bytes that could not be decoded were written as \xNN.`},
	{finding.MARCControlCharacter, bytesEscaped, `Control characters were written as \xNN.`},
}

// Changes yields a sentence for the first change of each kind that the last export of r made.
func (r *Record) Changes() iter.Seq2[ChangeKind, string] {
	return func(yield func(ChangeKind, string) bool) {
		for kind, text := range r.changes {
			if text != "" && !yield(ChangeKind(kind), text) {
				return
			}
		}
	}
}

// IsExportable reports whether the record has a field, or else a leader and nothing missing.
func (r *Record) IsExportable() bool { return len(r.fields) > 0 || r.leader.size() > 0 && !r.isCut() }

// startExport forgets the changes of the last one. Without repairs, what a format can hold stays as it was read.
func (r *Record) startExport(repairs bool) {
	r.repairs, r.changes = repairs, [ChangeKinds]string{}
	for _, c := range changesByFinding {
		if r.hasFinding(c.fault) {
			r.changes[c.kind] = c.text
		}
	}
	if entity := r.flaws[unexpandedEntity]; entity.count > 0 {
		r.change(entityEscaped, "The entity %s was written as plain text, and not expanded.", r.quote(entity.at))
	}
}

//go:noinline
func (r *Record) change(kind ChangeKind, format string, args ...any) {
	if r.changes[kind] == "" && r.repairs {
		r.changes[kind] = fmt.Sprintf(format, args...)
	}
}

// exportLeader returns a leader that is true of the exported record, but for its length and base address.
func (r *Record) exportLeader() (leader [leaderSize]byte) {
	for i := range leader {
		leader[i] = r.leaderByte(i)
		if !isPrintableByte(leader[i]) || r.repairs && !isAlphanumeric(leader[i]) {
			leader[i] = ' '
		}
	}
	for _, digits := range [...][]byte{leader[:leaderLengthEnd], leader[leaderBase:leaderBaseEnd]} {
		if !allDigits(digits) {
			copy(digits, "00000")
		}
	}
	if hasPrefix(r.bytes(r.leader)[min(leaderType, r.leader.size()):], mabVersion) {
		copy(leader[leaderType:], "    ") // It would promise a record without a directory.
	}
	if r.flavour != unimarc { // UNIMARC leaves the position undefined.
		leader[leaderCoding] = 'a'
	}
	leader[leaderIndicators] = digit(r.exportIndicators())
	leader[leaderCodeCount] = digit(r.exportCodeSize() + 1)
	copy(leader[leaderLengthDigits:], "450")
	if r.repairs {
		r.completeLeader(&leader)
	}
	return leader
}

// completeLeader fills the positions that MARCXML does not allow to be blank, and says if the leader has changed.
func (r *Record) completeLeader(leader *[leaderSize]byte) {
	hasNone := r.leader.size() == 0 || r.hasUnknownLeader()
	if hasNone {
		copy(leader[leaderStatus:], "nam")
	}
	if leader[leaderType] == ' ' {
		leader[leaderType] = 'a'
	}
	if r.flavour != unimarc || leader[leaderUndefined] != ' ' { // UNIMARC's entry map is "450 ".
		leader[leaderUndefined] = '0'
	}
	was := r.bytes(r.leader)
	switch {
	case hasNone:
		r.change(leaderChanged, "The record has no leader, and was given that of a book: %q.", string(leader[:]))
	case len(was) != leaderSize || !sameCodes(was, leader[:]):
		r.change(leaderChanged, "The leader %s was written as %q, lengths aside.", r.quote(r.leader), string(leader[:]))
	}
}

// sameCodes compares two leaders, but for the positions that every export sets, and a blank end of the entry map.
func sameCodes(a, b []byte) bool {
	end := max(leaderExtraSize, len(bytes.TrimRight(a, " ")))
	codes := [...]span{{leaderStatus, leaderCoding}, {leaderIndicators, leaderBase}, {leaderBaseEnd, end}}
	for _, s := range codes {
		if !bytes.Equal(a[s.start:s.end], b[s.start:s.end]) {
			return false
		}
	}
	return true
}

// exportTag returns three letters or digits, whatever the record has. An X stands for what is not known,
// so that the field is not taken for another.
func (r *Record) exportTag(f *field) [tagSize]byte {
	raw := r.bytes(f.tag)
	if isTag(raw) || !r.repairs && len(raw) == tagSize && isPrintable(raw) {
		return [tagSize]byte(raw)
	}
	tag := [tagSize]byte{'X', 'X', 'X'}
	digits := bytes.TrimSpace(raw)
	n := number(digits[:min(len(digits), tagSize)])
	lostZeros := f.control && 0 < n && n < 10 || !f.control && n >= 10 && r.form == marcXML
	switch {
	case len(digits) > tagSize:
	case lostZeros:
		appendDigits(tag[:0], n, tagSize)
	default:
		for i, b := range raw[:min(len(raw), tagSize)] {
			if isAlphanumeric(b) {
				tag[i] = b
			}
		}
	}
	r.change(tagChanged, "The tag %s was written as %s.", r.quote(f.tag), string(tag[:]))
	return tag
}

// exportsAsControl goes by the tag, as other readers do. Only danMARC and MAB2 keep subfields in 001 to 009.
func (r *Record) exportsAsControl(f *field, tag [tagSize]byte) bool {
	control := isControlTag(tag[:]) && (f.control || r.isMARC21OrUNIMARC())
	switch {
	case !r.repairs:
		return f.control
	case f.control && !control:
		r.change(madeDataField, "The control field %s was written as a data field, with its text in $a.", r.tagOf(f))
	case control && !f.control:
		r.change(madeControlField, "Field %s was written as a control field, without indicators and codes.", r.tagOf(f))
	}
	return control
}

func (r *Record) exportControlText(f *field) []byte {
	if f.control {
		return r.exportable(r.itemsOf(f)[0].value)
	}
	var texts [][]byte
	for _, it := range r.itemsOf(f) {
		if it.indicator == 0 {
			texts = append(texts, bytes.Clone(r.exportable(it.value)))
		}
	}
	return bytes.Join(texts, []byte(" "))
}

// exportIndicators gives MAB2, and other records with fewer, the two that other programs expect.
func (r *Record) exportIndicators() int {
	if r.form == mab2 || r.layout.indicators == 0 || r.repairs && r.layout.indicators == 1 {
		return usualIndicators
	}
	return r.layout.indicators
}

func (r *Record) exportIndicator(f *field, n int) byte {
	for _, it := range r.itemsOf(f) {
		if it.indicator == 0 {
			break
		}
		if it.indicator != n {
			continue
		}
		if it.value.size() == 1 && isPlainIndicator(r.data[it.value.start]) {
			return r.data[it.value.start]
		}
		text := r.code(it.value)
		indicator := r.validIndicator(text)
		if len(text) > 1 || len(text) == 1 && text[0] != indicator {
			r.change(indicatorChanged, "The indicator %s of field %s was written as %s.",
				r.quote(it.value), r.tagOf(f), spellCode(indicator))
		}
		return indicator
	}
	if !f.control && n <= r.layout.indicators {
		r.change(indicatorChanged, "A missing indicator of field %s was written as blank.", r.tagOf(f))
	}
	return ' '
}

func (r *Record) validIndicator(text []byte) byte {
	switch {
	case len(text) != 1 || !isPrintable(text):
		return ' '
	case isPlainIndicator(text[0]), !r.repairs:
		return text[0]
	case isAlphanumeric(text[0]):
		return text[0] - 'A' + 'a'
	}
	return ' '
}

// exportSubfields returns the items to write. Other readers refuse a field with none, so it gets an empty one.
func (r *Record) exportSubfields(f *field) []item {
	r.subfields = r.subfields[:0]
	for _, it := range r.itemsOf(f) {
		if it.indicator > 0 {
			continue
		}
		if it.code.size()+it.value.size() > 0 {
			r.subfields = append(r.subfields, it)
		} else if !f.control {
			r.change(bytesLeftOut, "A subfield of %s with neither code nor text was left out.", r.tagOf(f))
		}
	}
	if len(r.subfields) == 0 && r.repairs {
		r.change(subfieldAdded, "Field %s has no subfield, and was given an empty $a.", r.tagOf(f))
		r.subfields = append(r.subfields, item{})
	}
	return r.subfields
}

func (r *Record) exportCodeSize() int { return max(1, r.layout.codeSize) }

// exportCode returns a code of the size that the leader promises. Text without a code gets "a".
func (r *Record) exportCode(f *field, it item) []byte {
	if raw := r.bytes(it.code); len(raw) == 1 && isPlainCode(raw[0]) && r.exportCodeSize() == 1 {
		return raw
	}
	return r.exportUnusualCode(f, it)
}

func (r *Record) exportUnusualCode(f *field, it item) []byte {
	const fallback = "a        "
	size := r.exportCodeSize()
	code := r.code(it.code)
	strict := r.repairs && r.isMARC21OrUNIMARC()
	switch {
	case len(code) == size && isPrintable(code) && (!strict || isCode(code[0])):
		return code
	case size == 1 && utf8.RuneCount(code) == 1 && code[0] > '~' && !strict: // danMARC has codes such as $æ.
		return code
	case len(code) > 0:
		r.change(codeChanged, "The subfield code %s in field %s was written as $?.", r.quote(it.code), r.tagOf(f))
		return bytes.Repeat([]byte("?"), size)
	case !f.control && it.value.size() > 0 && r.form != mab2:
		r.change(codeChanged, "Text without a subfield code in field %s was put in $a.", r.tagOf(f))
	}
	return []byte(fallback[:size])
}

// declaresUNIMARCSets reports whether an item is the 100 $a in which UNIMARC names its character sets.
func (r *Record) declaresUNIMARCSets(f *field, it item) bool {
	return r.flavour == unimarc && string(r.bytes(f.tag)) == "100" && it.value == r.subfield(f, 'a')
}

// exportValue returns the text of a subfield. UNIMARC's 100 $a is made to declare UTF-8, and no further set.
func (r *Record) exportValue(f *field, it item) []byte {
	const dateSize, unicodeAlone = 8, "50      "
	text := r.exportable(it.value)
	if !r.repairs || !r.declaresUNIMARCSets(f, it) {
		return text
	}
	position, _ := r.unimarcCodesPlace()
	if len(text) < position+unimarcCodeSize || !isPrintable(text) {
		return text
	}
	codes := text[position : position+unimarcCodeSize]
	isCodedData := allDigits(text[:dateSize]) || allDigits(codes)
	if !isCodedData || unimarcCharset(codes) == charset.UTF8 {
		return text
	}
	text = bytes.Clone(text)
	copy(text[position:], unicodeAlone)
	return text
}
