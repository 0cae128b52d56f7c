// Package marc reads library records in ISO 2709, MAB2 and MARCXML, checks them, and
// writes them out again. It knows nothing of Z39.50 beyond the OIDs of the record syntaxes.
//
// A [Record] points into the caller's buffer, which must not change while it is in use.
// A damaged record yields findings and whatever could be read, never a panic.
package marc

import (
	"unsafe"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
)

// DefaultMaxParts is more than the largest record that ISO 2709 can describe has.
const DefaultMaxParts = 100_000

// Options holds what is known about a record from outside it.
type Options struct {
	Charset    *charset.Charset // Forced by the user.
	Negotiated *charset.Charset // Agreed at Init for records, or declared by the XML file.
	Earlier    charset.Evidence // Of the other records of the file or connection.
	Syntax     string           // The dotted OID of the record syntax, or "".
	MaxParts   int              // The maximum of fields, indicators and subfields; 0 means DefaultMaxParts.

	// Transcribed says that the record was made from text, which tells neither its lengths nor its character set.
	Transcribed bool

	noFastPath bool // For the test that holds it to the general path.
}

// A Record is one parsed record. Its methods share buffers, so it serves one goroutine at a time.
type Record struct {
	// Findings have offsets within the record's data, and paths such as "245.a".
	Findings []finding.Finding

	data     []byte
	options  Options
	form     form
	extent   span // The record proper, without what lies around it.
	leader   span
	holdings span // The rest of an OPACXML record.
	isOAI    bool // The XML is oai_marc.
	layout   layout
	fields   []field
	items    []item

	directory span // With its terminator.
	entries   []entry
	realigned bool // Its entries are not all of one size.

	alignedLeader   [leaderSize]byte // Stands in for a leader in XML that has another size.
	leaderIsAligned bool

	flavour       *flavour
	flavourName   string
	flavourIsSure bool
	set           *charset.Charset
	setName       string
	rival         *charset.Charset // That is nearly as likely as a guessed set, or nil.
	misfit        string           // Why the set that the user chose is suspect, or "".
	ascii, utf8   bool             // What the record's bytes are valid as.
	scripts       defaultScripts
	taught        charset.Evidence // What its bytes say about the set of its neighbours.

	flaws   [flawKinds]tally
	stopped bool // MaxParts was reached.

	repairs bool // The export under way replaces what other programs refuse.
	changes [ChangeKinds]string

	order           []int // Scratch space, as are the rest.
	subfields       []item
	decoded, normal []byte
}

// A form is the way in which a record is written down.
type form uint8

const (
	unreadable form = iota
	iso2709
	mab2
	marcXML
)

// A span is a range of the record's data.
type span struct{ start, end int }

func (s span) size() int { return s.end - s.start }

// upTo returns the first size bytes of s, or all of it.
func (s span) upTo(size int) span { return span{s.start, min(s.end, s.start+size)} }

func (s span) lastByte() span { return span{s.end - 1, s.end} }

type field struct {
	tag     span
	whole   span // With the terminator, or the whole element.
	items   span // A range of Record.items.
	key     tagKey
	control bool // It has one item, and neither indicators nor subfields.
	plain   bool // The fast path read it, so its tag, indicators and codes need no check.
}

// A tagKey is a tag of three bytes as a number, which is faster to compare. It is 0 for a tag of another size.
type tagKey uint32

func keyOf[T string | []byte](tag T) tagKey {
	if len(tag) != tagSize {
		return 0
	}
	return 1<<24 | tagKey(tag[0])<<16 | tagKey(tag[1])<<8 | tagKey(tag[2])
}

// An item is an indicator, a subfield, or text that has no code.
type item struct {
	start       int // Of the delimiter or start tag if there is one, else of the value.
	code, value span
	indicator   int // Its number from 1, or 0.
}

// isUncoded reports whether it is text that has no code.
func (it item) isUncoded() bool { return it.code.size() == 0 && it.indicator == 0 }

// Parse reads one record in ISO 2709, MAB2 or MARCXML. It never returns nil.
func Parse(data []byte, o Options) *Record {
	r := new(Record)
	r.Reset(data, o)
	return r
}

// Reset is [Parse] into r's memory. It overwrites the earlier Findings.
func (r *Record) Reset(data []byte, o Options) {
	if o.MaxParts <= 0 {
		o.MaxParts = DefaultMaxParts
	}
	*r = Record{
		data: data, options: o, layout: usualLayout,
		Findings: r.Findings[:0], fields: r.fields[:0], items: r.items[:0], entries: r.entries[:0],
		order: r.order, subfields: r.subfields, decoded: r.decoded, normal: r.normal,
	}
	r.classifyBytes()
	if startsXML(data) || SniffXMLAfterText(data) {
		r.readXML()
	} else {
		r.readBinary()
	}
	if r.form == marcXML && r.leader.size() > 0 && r.leader.size() != leaderSize {
		r.alignedLeader, r.leaderIsAligned = AlignLeader(r.bytes(r.leader)), true
	}
	r.chooseFlavour()
	r.chooseCharset()
	r.checkText()
	r.checkFormat()
	r.reportFlaws()
}

// Flavour returns the MARC format, such as "MARC 21", "UNIMARC", "danMARC2" or "MAB2".
// It is "MARC" where the fields do not tell.
func (r *Record) Flavour() string { return r.flavourName }

// Charset returns the name of the character set in which the text was read.
func (r *Record) Charset() string { return r.setName }

// Fields returns how many fields were read.
func (r *Record) Fields() int { return len(r.fields) }

// Footprint returns about how much memory r keeps from one record to the next.
func (r *Record) Footprint() int {
	return cap(r.fields)*int(unsafe.Sizeof(field{})) + cap(r.entries)*int(unsafe.Sizeof(entry{})) +
		(cap(r.items)+cap(r.subfields))*int(unsafe.Sizeof(item{})) + cap(r.decoded) + cap(r.normal)
}

func (r *Record) all() span { return span{0, len(r.data)} }

func (r *Record) bytes(s span) []byte { return r.data[s.start:s.end] }

func (r *Record) itemsOf(f *field) []item { return r.items[f.items.start:f.items.end] }

// find returns the first field with a tag, or nil.
func (r *Record) find(tag string) *field {
	wanted := keyOf(tag)
	for i := range r.fields {
		if r.fields[i].key == wanted {
			return &r.fields[i]
		}
	}
	return nil
}

// subfield returns the first value with a code in f, which may be nil. Text without a code counts as $a.
func (r *Record) subfield(f *field, code byte) span {
	if f == nil {
		return span{}
	}
	for _, it := range r.itemsOf(f) {
		hasCode := it.code.size() == 1 && r.data[it.code.start] == code
		if hasCode || code == 'a' && it.isUncoded() {
			return it.value
		}
	}
	return span{}
}

// hasRoom reports whether another field or item may be added, and reports the limit once.
func (r *Record) hasRoom(at int) bool {
	if !r.stopped && len(r.fields)+len(r.items) >= r.options.MaxParts {
		r.stopped = true
		f := finding.Limit.New("The record has more than %d fields, indicators and subfields; the rest is not read.",
			r.options.MaxParts)
		r.report(f.Advise("%s", limit.Advice("fields")), "", span{at, at})
	}
	return !r.stopped
}

// openField adds a field that has no items yet.
func (r *Record) openField(tag, whole span, control bool) {
	noItems := span{len(r.items), len(r.items)}
	key := keyOf(r.bytes(tag))
	r.fields = append(r.fields, field{tag: tag, key: key, whole: whole, items: noItems, control: control})
}

// lastField returns the index of the field that is being read.
func (r *Record) lastField() int { return len(r.fields) - 1 }

// addItem adds to the last field.
func (r *Record) addItem(it item) {
	r.items = append(r.items, it)
	r.fields[r.lastField()].items.end++
}

// report adds a finding. Like the other helpers of faulty records alone, it would swell the wasm if it were inlined.
//
//go:noinline
func (r *Record) report(f finding.Finding, path string, at span) {
	f.Path = path
	r.Findings = append(r.Findings, f.At(at.start, at.size()))
}
