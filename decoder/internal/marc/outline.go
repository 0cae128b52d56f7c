package marc

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/markup"
)

// A Part is a range of a record's bytes, with what they mean.
type Part struct {
	Name    string // "leader", "directory", a tag, "ind1", a subfield code, or a position such as "06".
	Label   string // What cataloguers call it.
	Value   string // The text, in NFC. It is empty for a data field, whose children hold the text.
	Meaning string // Explains a coded value, or places undecodable bytes.

	Offset int // Where the header starts.
	Header int // A delimiter with its code, a tag in MAB2, or a start tag in XML.
	Length int // Of the contents after the header. Children cover them exactly.

	Structural bool // It only holds the record together, and a view may hide it.
	Children   []Part
}

func (p *Part) end() int { return p.Offset + p.Header + p.Length }

// IsIndicator reports whether a part of a field, by its name, is an indicator.
func IsIndicator(name string) bool { return strings.HasPrefix(name, "ind") }

func partAt(name string, s span) Part { return Part{Name: name, Offset: s.start, Length: s.size()} }

// Outline returns the record as a tree in the order of its bytes.
// Every byte of the data lies in exactly one leaf or one header.
func (r *Record) Outline() []Part { return new(Outliner).Outline(r) }

// Listed returns the leader, the directory and the fields in the order of the directory, which is how programs
// show them. The bytes of the fields may lie in another.
func (r *Record) Listed() []Part { return new(Outliner).start(r, ofFields).listed() }

// PartCount returns the number of fields, indicators and subfields.
func (r *Record) PartCount() int { return len(r.fields) + len(r.items) }

// An Outliner makes the outlines of many records in the same memory. Each is valid until the next is made.
type Outliner struct {
	block []Part // Its length is what is in use.
}

// Outline is [Record.Outline].
func (o *Outliner) Outline(r *Record) []Part { return o.start(r, ofAll).inOrder() }

// Content is Outline with only the texts, and the labels of the fields.
func (o *Outliner) Content(r *Record) []Part { return o.start(r, ofTexts).inOrder() }

// room returns an empty list with that capacity.
func (o *Outliner) room(size int) []Part {
	if len(o.block)+size > cap(o.block) {
		o.block = make([]Part, 0, max(size, 2*cap(o.block)))
	}
	start := len(o.block)
	o.block = o.block[:start+size]
	return o.block[start:start:len(o.block)]
}

// A detail says what an outline explains.
type detail uint8

const (
	ofTexts  detail = iota
	ofFields        // Also indicators, subfields and coded positions.
	ofAll           // Also the entries of the directory and the positions of the leader.
)

// An outline is one that is being made.
type outline struct {
	*Record
	*Outliner
	detail detail
	raw    string // The record's data. Most texts are pieces of it.

	tags, indicators, common *table
}

func (o *Outliner) start(r *Record, d detail) *outline {
	const usualExtra = 64 // For the positions of coded data.
	o.block = slices.Grow(o.block[:0], r.PartCount()+2*len(r.fields)+usualExtra)
	return &outline{r, o, d, string(r.data), r.tagTable(), r.indicatorTable(), r.commonSubfields()}
}

// text is [Record.text] without a copy of what stands for itself.
func (o *outline) text(s span) string {
	if o.isPlain(s) {
		return o.raw[s.start:s.end]
	}
	return o.Record.text(s)
}

// name is [Record.name] likewise.
func (o *outline) name(s span) string {
	if raw := o.bytes(s); isTag(raw) || len(raw) == 1 && isAlphanumeric(raw[0]) {
		return o.raw[s.start:s.end]
	}
	return o.Record.name(s)
}

func (o *outline) inOrder() []Part {
	parts := o.listed()
	for i := 1; i < len(parts); i++ {
		if parts[i].Offset < parts[i-1].Offset {
			slices.SortFunc(parts, byOffset)
			break
		}
	}
	return o.fill(o.all(), parts)
}

func (o *outline) listed() []Part {
	parts := o.room(len(o.fields) + 3)
	if o.leader.size() > 0 {
		leader := partAt("leader", o.leader)
		leader.Label, leader.Value = "Leader", o.leaderText()
		if o.detail == ofAll {
			leader.Children = o.positions(o.leader, o.leaderPositions())
		}
		parts = append(parts, leader)
	}
	if o.directory.size() > 0 && o.detail == ofAll {
		parts = append(parts, o.directoryPart())
	} else if o.directory.size() > 0 {
		parts = append(parts, partAt("directory", o.directory))
	}
	for i := range o.fields {
		parts = append(parts, o.fieldPart(&o.fields[i]))
	}
	return o.appendHoldings(parts)
}

func byOffset(a, b Part) int { return cmp.Compare(a.Offset, b.Offset) }

func (r *Record) leaderText() string {
	if raw := r.bytes(r.leader); isPrintable(raw) && r.form != marcXML {
		return string(raw)
	}
	return r.text(r.leader)
}

// fill returns parts, which are in order, with further ones for the bytes of s that they leave out.
func (o *outline) fill(s span, parts []Part) []Part {
	gaps, at := 0, s.start
	for i := range parts {
		if parts[i].Offset > at {
			gaps++
		}
		at = parts[i].end()
	}
	if gaps > 0 {
		filled := o.room(len(parts) + gaps + 1)
		at = s.start
		for _, p := range parts {
			if p.Offset > at {
				filled = append(filled, o.gapPart(span{at, p.Offset}))
			}
			filled = append(filled, p)
			at = p.end()
		}
		parts = filled
	}
	// The record terminator is kept apart from what follows it.
	if end := o.extent.end; o.form != marcXML && at < end && end < s.end {
		parts = append(parts, o.gapPart(span{at, end}))
		at = end
	}
	if at < s.end {
		parts = append(parts, o.gapPart(span{at, s.end}))
	}
	return parts
}

func (o *outline) gapPart(s span) Part {
	p, raw := partAt("terminator", s), o.bytes(s)
	p.Structural = true
	switch {
	case o.form == marcXML && !hasCharacterData(raw):
		p.Name = "markup"
	case len(raw) == 1 && raw[0] == fieldTerminator:
		p.Label = "Field terminator"
	case len(raw) == 1 && raw[0] == recordTerminator:
		p.Label = "Record terminator"
	case skipFiller(raw) == len(raw):
		p.Name = "padding"
	default:
		p.Name, p.Label, p.Structural = "unclaimed", "Not part of any field", false
		p.Value = o.text(s)
	}
	return p
}

// hasCharacterData reports whether a piece of XML, which may start inside a tag, has text between its tags.
func hasCharacterData(raw []byte) bool {
	inTag := raw[0] == '"' || raw[0] == '\''
	for _, b := range raw[skipFiller(raw):] {
		switch {
		case b == '<' || b == '>':
			inTag = b == '<'
		case !inTag && !markup.IsSpace(b):
			return true
		}
	}
	return false
}

func (o *outline) directoryPart() Part {
	p := partAt("directory", o.directory)
	p.Label, p.Value = "Directory", english.CountAs(len(o.entries), "entry", "entries")
	entries := o.room(len(o.entries) + 1)[:len(o.entries)]
	for i, e := range o.entries {
		whole := e.whole
		entries[i] = partAt(o.name(e.tag), whole)
		part := &entries[i]
		part.Label = "Directory entry"
		if e.length < 0 || e.start < 0 {
			part.Value = o.text(whole)
		} else {
			part.Value = describeEntry(e.length, e.start)
		}
		switch start := e.found.start - o.directory.end; {
		case e.found.size() == 0:
			part.Meaning = "no field was found for it"
		case start != e.start || e.found.size() != e.length:
			part.Meaning = fmt.Sprintf("found with length %d, start %d", e.found.size(), start)
		default:
			part.Structural = true
		}
	}
	p.Children = o.fill(o.directory, entries)
	return p
}

func describeEntry(length, start int) string {
	text := append(make([]byte, 0, 32), "length "...)
	text = strconv.AppendInt(text, int64(length), 10)
	text = append(text, ", start "...)
	return string(strconv.AppendInt(text, int64(start), 10))
}

func (o *outline) fieldPart(f *field) Part {
	p, items := partAt(o.name(f.tag), f.whole), o.itemsOf(f)
	about, itsIndicators := o.tags.find(p.Name), o.indicators.get(p.Name)
	p.Label = about.label
	if p.Name == "880" && o.flavour == marc21 {
		// The field repeats another in a second script, and $6 starts with that one's tag.
		if linkage := o.bytes(o.subfield(f, '6')); len(linkage) >= tagSize {
			linkedTag := string(linkage[:tagSize])
			about, itsIndicators = o.tags.find(linkedTag), o.indicators.get(linkedTag)
			if about.label != "" {
				p.Meaning = linkedTag + " " + about.label
			}
		}
	}
	if len(items) > 0 {
		p.Header = items[0].start - p.Offset
		p.Length -= p.Header
	}
	children := o.room(len(items) + 1)
	if f.control {
		text := o.textPart("text", items[0])
		p.Value, p.Meaning = text.Value, text.Meaning
		if coded := o.codedPositions(&p, items[0].value); coded != nil {
			children = coded
		} else if text.Length > 0 {
			text.Structural = true
			children = append(children, text)
		}
	} else {
		for _, it := range items {
			if it.indicator > 0 {
				children = append(children, o.indicatorPart(it, itsIndicators))
			} else {
				children = append(children, o.subfieldPart(p.Name, it, about))
			}
		}
	}
	p.Children = o.fill(span{p.Offset + p.Header, f.whole.end}, children)
	return p
}

// codedPositions returns the elements of a control field, or nil.
func (o *outline) codedPositions(field *Part, value span) []Part {
	if o.detail == ofTexts && field.Value != "" {
		return nil
	}
	return o.positions(value, o.fieldPositions(field.Name))
}

var indicatorNames = [...]string{1: "ind1", "ind2", "ind3", "ind4", "ind5", "ind6", "ind7", "ind8", "ind9"}

// indicatorPart takes what is known of the field's indicators.
func (o *outline) indicatorPart(it item, known *topic) Part {
	p := partAt(indicatorNames[it.indicator], it.value)
	p.Value = string(o.code(it.value))
	if o.detail > ofTexts {
		indicator := known.parts.get(indicatorKey(p.Name))
		p.Label, p.Meaning = indicator.label, indicator.parts.find(blankAsHash(p.Value)).label
	}
	return p
}

func (o *outline) subfieldPart(tag string, it item, about *topic) Part {
	if it.code.size() == 0 {
		return o.textPart("text", it)
	}
	p := o.textPart(o.name(it.code), it)
	if o.detail == ofTexts {
		return p
	}
	p.Label = about.parts.find(p.Name).label
	if p.Label == "" && about.label != "" {
		p.Label = o.common.find(p.Name).label
	}
	if tag == "100" && p.Name == "a" && o.flavour == unimarc && !o.isAuthority() {
		p.Children = o.positions(it.value, positionsIn("UNIMARC 100"))
	}
	return p
}

func (o *outline) textPart(name string, it item) Part {
	p := Part{
		Name: name, Value: o.text(it.value),
		Offset: it.start, Header: it.value.start - it.start, Length: it.value.size(),
	}
	if !strings.Contains(p.Value, `\x`) {
		return p
	}
	if _, bad := o.decode(it.value); len(bad) > 0 {
		const maxListed = 16
		places := make([]string, min(len(bad), maxListed))
		for i := range places {
			places[i] = fmt.Sprintf("0x%02X at %d", o.data[bad[i]], bad[i])
		}
		p.Meaning = "undecodable in " + o.setName + ": " + strings.Join(places, ", ")
		if len(bad) > maxListed {
			p.Meaning += fmt.Sprintf(" and %d more", len(bad)-maxListed)
		}
	}
	return p
}

// positions cuts coded data into its elements. It returns nil if a byte there may not be a character.
func (o *outline) positions(s span, elements []*topic) []Part {
	raw := o.bytes(s)
	if len(elements) == 0 || len(raw) == 0 {
		return nil
	}
	if !isPrintable(raw) || o.form == marcXML && slices.Contains(raw, '&') {
		return nil
	}
	text, at := o.raw[s.start:s.end], 0
	parts := o.room(len(elements) + 4)
	add := func(name string, end int) *Part {
		end = min(end, len(text))
		parts = append(parts, Part{Name: name, Value: text[at:end], Offset: s.start + at, Length: end - at})
		at = end
		return &parts[len(parts)-1]
	}
	addUndefined := func(end int) {
		end = min(end, len(text))
		if at < end {
			p := add(positionName(at, end), end)
			p.Structural = strings.Trim(p.Value, " |") == ""
		}
	}
	for _, element := range elements {
		addUndefined(element.positions.start)
		if at == len(text) {
			break
		}
		p := add(element.key, element.positions.end)
		p.Label, p.Meaning = element.label, element.parts.find(blankAsHash(p.Value)).label
	}
	addUndefined(len(text))
	return parts
}

// blankAsHash writes a blank as the manuals and the tables of labels do.
func blankAsHash(value string) string {
	if value == " " || value == "^" {
		return "#"
	}
	return value
}
