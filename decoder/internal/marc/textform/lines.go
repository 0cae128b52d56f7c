package textform

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// An entry is what a line says, in any of the forms that have a line for each field.
type entry struct {
	kind       entryKind
	record     string // The number that Aleph puts before each line.
	tag        string
	indicators string
	text       string
	isSqueezed bool // Its runs of blanks have become single ones.
	hasDashes  bool // It is a leader with dashes for its blanks.
}

type entryKind uint8

const (
	noEntry entryKind = iota
	remark
	doubtfulField // It starts with a tag, but so may a sentence.
	controlField
	dataField
	leaderEntry
)

// A syntax is one of the forms that have a line for each field.
type syntax struct {
	cut func(line string, indicators int) entry
	add func(*lineReader, entry)
	// hasMnemonics says that names in braces stand for characters.
	hasMnemonics bool
	// keepsBlanks says that blanks are written as a sign, so that a leader of the wrong size is at fault.
	keepsBlanks bool
}

// A lineReader reads the records of a text in one syntax.
type lineReader struct {
	collector
	syntax

	field     entry  // The last one, which a wrapped line may go on with. It is not added yet.
	wrapped   []byte // What such lines add to its text.
	width     int    // Of the line before, or 0 if that is no part of the field.
	record    string
	afterGap  bool // An empty line stands between the last field and this line.
	hasDashes bool

	notedWrap, notedSqueeze bool
}

func (r *lineReader) Line(text string, number int) bool {
	if strings.TrimSpace(text) == "" || isFence(text) {
		r.afterGap, r.width = true, 0
		return true
	}
	e := r.cut(text, r.indicatorCount())
	if e.kind <= doubtfulField && e.record == "" && r.joinWrapped(text, e, number) {
		return true
	}
	r.width = 0
	isStray := e.kind == doubtfulField && e.record == "" && (r.start == 0 || r.afterGap)
	if e.kind <= remark || isStray {
		return e.kind == remark
	}
	r.addPending()
	if r.startsRecord(e) {
		r.endRecord()
	}
	r.take(e, len(text), number)
	return true
}

// take starts a field, or sets the leader.
func (r *lineReader) take(e entry, width, number int) {
	r.at(number)
	r.record, r.afterGap = e.record, false
	switch {
	case e.kind != leaderEntry:
		r.field, r.width = e, width
	case r.keepsBlanks:
		r.takeLeader(e.text)
		r.hasDashes = e.hasDashes
	default:
		e.isSqueezed = !r.setLeader(e.text)
	}
	if e.isSqueezed && !r.notedSqueeze {
		r.notedSqueeze = true
		const note = "runs of blanks were squeezed, so positions in the leader and in 008 cannot be trusted; " +
			"an indicator whose place is not known is shown as |"
		r.out.Finding(finding.InputReflowed.New(note).AtLine(number, 0))
	}
}

func isFence(line string) bool { return strings.HasPrefix(line, "```") }

// joinWrapped adds a line to the field before it, if it starts a subfield or a mail program may have wrapped it.
func (r *lineReader) joinWrapped(text string, e entry, number int) bool {
	if r.width == 0 || r.field.kind != dataField || r.field.text == "" || len(r.wrapped) > MaxSize {
		return false
	}
	trimmed := strings.TrimLeft(text, " \t")
	word, _, _ := strings.Cut(trimmed, " ")
	hasMark := len(trimmed) > 1 && trimmed[0] == r.field.text[0]
	if !hasMark && !r.mayBeWrapped(e, word) {
		return false
	}
	if !r.endsWithBlank() && (!hasMark || startsSpaced(r.field.text) || len(word) == 2) {
		r.wrapped = append(r.wrapped, ' ')
	}
	r.wrapped, r.width = append(r.wrapped, trimmed...), len(text)
	r.lastLine = number
	if !hasMark && !r.notedWrap {
		r.notedWrap = true
		const note = "a line that has no tag is read as the rest of the long field before it"
		r.out.Finding(finding.InputReflowed.New(note).AtLine(number, 0))
	}
	return true
}

// mayBeWrapped reports whether the first word of a line would not have fitted on the line before.
func (r *lineReader) mayBeWrapped(e entry, word string) bool {
	const minWidth, maxWidth = 64, 132
	isField := e.kind == doubtfulField && len(e.text) <= 2 // One without subfields.
	return r.width+1+len(word) > minWidth && r.width <= maxWidth && e.kind != remark && !isField
}

func (r *lineReader) endsWithBlank() bool {
	if len(r.wrapped) > 0 {
		return r.wrapped[len(r.wrapped)-1] == ' '
	}
	return strings.HasSuffix(r.field.text, " ")
}

// startsRecord does not go by an empty line alone, since some pastes have one after every line.
func (r *lineReader) startsRecord(e entry) bool {
	switch {
	case r.IsEmpty():
		return false
	case e.record != r.record:
		return true
	case e.kind == leaderEntry: // Aleph has a field before it.
		return r.leader != "" || e.record == ""
	case !r.afterGap || len(r.fields) == 0 || e.record != "":
		return false
	}
	first, last := string(r.fields[0].tag[:]), string(r.fields[len(r.fields)-1].tag[:])
	return e.tag == first || r.leader == "" && e.tag < last
}

func (r *lineReader) addPending() {
	if r.field.kind != noEntry {
		r.field.text += string(r.wrapped)
		r.add(r, r.field)
	}
	r.field, r.wrapped = entry{}, r.wrapped[:0]
}

func (r *lineReader) endRecord() {
	if r.hasMnemonics {
		r.expandMnemonics()
	}
	r.flush()
	r.hasDashes = false
}

func (r *lineReader) End() {
	r.addPending()
	r.endRecord()
}

func (s syntax) open(out reconstruct.Output) reconstruct.Reader {
	return &lineReader{collector: collector{out: out}, syntax: s}
}

// share returns what part of the lines that are not empty belong to records, in percent. It is 0 unless
// they have a field with subfields, or a leader and a control field.
func (s syntax) share(lines []string) int {
	var seen [leaderEntry + 1]int
	total, indicators := 0, 2
	for _, line := range lines {
		if strings.TrimSpace(line) == "" || isFence(line) {
			continue
		}
		e := s.cut(line, indicators)
		if e.kind == leaderEntry && len(e.text) == leaderSize {
			indicators = int(counts(e.text)[0] - '0')
		}
		seen[e.kind]++
		total++
	}
	sure := seen[dataField] + seen[leaderEntry]
	hasRecord := seen[dataField] > 0 || seen[leaderEntry] > 0 && seen[controlField] > 0
	if !hasRecord || sure <= seen[doubtfulField] || sure == 1 && seen[noEntry] > 1 {
		return 0
	}
	return 100 * (total - seen[noEntry] - seen[doubtfulField]) / total
}
