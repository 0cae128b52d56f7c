package marc

import (
	"strings"
	"sync"

	"github.com/berlens/berlens/decoder/internal/english"
)

// A search asks the two functions of this file before it builds an outline, which costs far more. Between them they
// know every Name, Label and Value of the parts that are not structural. Either may say yes in vain, but never no.

// outlineWords are those that the outline of a regular record has from neither its bytes nor the tables.
const outlineWords = "leader Leader directory Directory text ind1 ind2 ind3 ind4 ind5 ind6 ind7 ind8 ind9 ?"

// maxPosition is the highest position whose name has two digits.
const maxPosition = 99

// MayLabel reports whether sought can lie in the words that an outline adds to any record.
func MayLabel(sought string, isIn func(text []byte) bool) bool {
	first, last, _ := strings.Cut(sought, "-")
	isPosition := len(first) <= 2 && len(last) <= 2 && allDigits([]byte(first+last))
	return isPosition || isIn(allLabels())
}

// allLabels leaves out what coded values mean, which is no Label.
var allLabels = sync.OnceValue(func() []byte {
	words := []byte(outlineWords)
	add := func(t *topic, withParts bool) {
		words = append(append(words, '\n'), t.label...)
		for _, part := range t.parts.topics {
			if withParts {
				words = append(append(words, '\n'), part.label...)
			}
		}
	}
	for _, section := range sections() {
		for _, t := range section.topics {
			add(t, len(t.key) == tagSize)
		}
	}
	for _, format := range indicatorTables() {
		for _, tag := range format.parts.topics {
			add(tag, true)
		}
	}
	return words
})

// MayShow reports whether what is sought can lie in the words that the outline takes from this record.
func (r *Record) MayShow(isIn func(text []byte) bool) bool {
	r.decoded = append(r.decoded[:0], english.CountAs(len(r.entries), "entry", "entries")...)
	if isIn(r.decoded) || !r.isRegular() || isIn(r.data) {
		return true
	}
	hasControls := r.flaws[controlCharacter].count+r.flaws[strayEscape].count > 0
	if r.form == iso2709 && r.set.IsLiteral(r.data) && r.scripts.values == nil && !hasControls {
		return false
	}
	for _, it := range r.items {
		if isIn(r.readable(it.value)) {
			return true
		}
	}
	return isIn(r.readable(r.leader))
}

// isRegular reports whether all the record's text lies in its leader and its items,
// and its leader, tags, indicators and codes stand for themselves.
func (r *Record) isRegular() bool {
	for i := range r.fields {
		if !isTag(r.bytes(r.fields[i].tag)) {
			return false
		}
	}
	for _, it := range r.items {
		if it.code.size() > 0 && (it.code.size() > 1 || !isAlphanumeric(r.data[it.code.start])) {
			return false
		}
		if it.indicator > 0 && !isPrintable(r.bytes(it.value)) {
			return false
		}
	}
	codedData := max(r.subfield(r.find("008"), 'a').size(), r.subfield(r.find("100"), 'a').size(), r.leader.size())
	if r.stopped || codedData > maxPosition || !isPrintable(r.bytes(r.leader)) {
		return false
	}
	return r.form == iso2709 && r.hasExactDirectory() || r.form == marcXML && r.hasOnlyMarkupBetween()
}

// hasExactDirectory reports whether the directory is right, and accounts for every byte.
func (r *Record) hasExactDirectory() bool {
	size := leaderSize + len("\x1e\x1d")
	for _, e := range r.entries {
		isRight := e.start == e.found.start-r.directory.end && e.length == e.found.size()
		if !isRight || !endsWith(r.bytes(e.found), fieldTerminator) {
			return false
		}
		size += e.whole.size() + e.length
	}
	return size == len(r.data) && endsWith(r.bytes(r.directory), fieldTerminator) && endsWith(r.data, recordTerminator)
}

// hasOnlyMarkupBetween looks at the same gaps of an XML record as the outline does.
func (r *Record) hasOnlyMarkupBetween() bool {
	at, clean := 0, r.holdings.size() == 0
	pass := func(start, end int) {
		clean = clean && (start == at || start > at && !hasCharacterData(r.data[at:start]))
		at = end
	}
	if r.leader.size() > 0 {
		pass(r.leader.start, r.leader.end)
	}
	for i := range r.fields {
		f := &r.fields[i]
		pass(f.whole.start, f.whole.start)
		for n, it := range r.itemsOf(f) {
			if n == 0 {
				at = it.start
			}
			pass(it.start, it.value.end)
		}
		pass(f.whole.end, f.whole.end)
	}
	pass(len(r.data), len(r.data))
	return clean
}
