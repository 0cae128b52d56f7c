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
func (r *Record) Outline() []Part { return r.outline(true) }

// Content is Outline without the entries of the directory and the positions of the leader.
func (r *Record) Content() []Part { return r.outline(false) }

// Listed returns the leader, the directory and the fields in the order of the directory, which is how programs
// show them. The bytes of the fields may lie in another.
func (r *Record) Listed() []Part { return r.listed(false) }

func (r *Record) outline(inFull bool) []Part {
	parts := r.listed(inFull)
	if !slices.IsSortedFunc(parts, byOffset) {
		slices.SortFunc(parts, byOffset)
	}
	return r.fill(r.all(), parts)
}

func (r *Record) listed(inFull bool) []Part {
	parts := make([]Part, 0, len(r.fields)+3)
	if r.leader.size() > 0 {
		leader := partAt("leader", r.leader)
		leader.Label, leader.Value = "Leader", r.leaderText()
		if inFull {
			leader.Children = r.positions(r.leader, r.leaderPositions())
		}
		parts = append(parts, leader)
	}
	if r.directory.size() > 0 && inFull {
		parts = append(parts, r.directoryPart())
	} else if r.directory.size() > 0 {
		parts = append(parts, partAt("directory", r.directory))
	}
	tags, indicators := r.tagTable(), r.indicatorTable()
	for i := range r.fields {
		parts = append(parts, r.fieldPart(&r.fields[i], tags, indicators))
	}
	return r.appendHoldings(parts)
}

func byOffset(a, b Part) int { return cmp.Compare(a.Offset, b.Offset) }

func (r *Record) leaderText() string {
	if raw := r.bytes(r.leader); isPrintable(raw) && r.form != marcXML {
		return string(raw)
	}
	return r.text(r.leader)
}

// fill returns parts, which are in order, with further ones for the bytes of s that they leave out.
func (r *Record) fill(s span, parts []Part) []Part {
	gaps, at := 0, s.start
	for i := range parts {
		if parts[i].Offset > at {
			gaps++
		}
		at = parts[i].end()
	}
	if gaps > 0 {
		filled := make([]Part, 0, len(parts)+gaps+1)
		at = s.start
		for _, p := range parts {
			if p.Offset > at {
				filled = append(filled, r.gapPart(span{at, p.Offset}))
			}
			filled = append(filled, p)
			at = p.end()
		}
		parts = filled
	}
	// The record terminator is kept apart from what follows it.
	if end := r.extent.end; r.form != marcXML && at < end && end < s.end {
		parts = append(parts, r.gapPart(span{at, end}))
		at = end
	}
	if at < s.end {
		parts = append(parts, r.gapPart(span{at, s.end}))
	}
	return parts
}

func (r *Record) gapPart(s span) Part {
	p, raw := partAt("terminator", s), r.bytes(s)
	p.Structural = true
	switch {
	case r.form == marcXML && !hasCharacterData(raw):
		p.Name = "markup"
	case len(raw) == 1 && raw[0] == fieldTerminator:
		p.Label = "Field terminator"
	case len(raw) == 1 && raw[0] == recordTerminator:
		p.Label = "Record terminator"
	case skipFiller(raw) == len(raw):
		p.Name = "padding"
	default:
		p.Name, p.Label, p.Structural = "unclaimed", "Not part of any field", false
		p.Value = r.text(s)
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

func (r *Record) directoryPart() Part {
	p := partAt("directory", r.directory)
	p.Label, p.Value = "Directory", english.CountAs(len(r.entries), "entry", "entries")
	entries := make([]Part, len(r.entries), len(r.entries)+1)
	for i, e := range r.entries {
		whole := e.whole
		entries[i] = partAt(r.name(e.tag), whole)
		part := &entries[i]
		part.Label = "Directory entry"
		if e.length < 0 || e.start < 0 {
			part.Value = r.text(whole)
		} else {
			part.Value = "length " + strconv.Itoa(e.length) + ", start " + strconv.Itoa(e.start)
		}
		switch start := e.found.start - r.directory.end; {
		case e.found.size() == 0:
			part.Meaning = "no field was found for it"
		case start != e.start || e.found.size() != e.length:
			part.Meaning = fmt.Sprintf("found with length %d, start %d", e.found.size(), start)
		default:
			part.Structural = true
		}
	}
	p.Children = r.fill(r.directory, entries)
	return p
}

func (r *Record) fieldPart(f *field, tags, indicators table) Part {
	p, items := partAt(r.tagOf(f), f.whole), r.itemsOf(f)
	about, itsIndicators := tags.find(p.Name), indicators[p.Name]
	p.Label = about.label
	if p.Name == "880" && r.flavour == marc21 {
		// The field repeats another in a second script, and $6 starts with that one's tag.
		if linkage := r.bytes(r.subfield(f, '6')); len(linkage) >= tagSize {
			linkedTag := string(linkage[:tagSize])
			about, itsIndicators = tags.find(linkedTag), indicators[linkedTag]
			if about.label != "" {
				p.Meaning = linkedTag + " " + about.label
			}
		}
	}
	if len(items) > 0 {
		p.Header = items[0].start - p.Offset
		p.Length -= p.Header
	}
	children := make([]Part, 0, len(items)+1)
	if f.control {
		text := r.textPart("text", items[0])
		p.Value, p.Meaning = text.Value, text.Meaning
		if coded := r.positions(items[0].value, r.fieldPositions(p.Name)); coded != nil {
			children = coded
		} else if text.Length > 0 {
			text.Structural = true
			children = append(children, text)
		}
	} else {
		for _, it := range items {
			if it.indicator > 0 {
				children = append(children, r.indicatorPart(it, itsIndicators))
			} else {
				children = append(children, r.subfieldPart(p.Name, it, about))
			}
		}
	}
	p.Children = r.fill(span{p.Offset + p.Header, f.whole.end}, children)
	return p
}

var indicatorNames = [...]string{1: "ind1", "ind2", "ind3", "ind4", "ind5", "ind6", "ind7", "ind8", "ind9"}

// indicatorPart takes what is known of the field's indicators, or nil.
func (r *Record) indicatorPart(it item, known *topic) Part {
	p := partAt(indicatorNames[it.indicator], it.value)
	p.Value = string(r.code(it.value))
	if known != nil {
		indicator := known.parts.find(p.Name)
		p.Label, p.Meaning = indicator.label, indicator.parts.find(blankAsHash(p.Value)).label
	}
	return p
}

func (r *Record) subfieldPart(tag string, it item, about *topic) Part {
	if it.code.size() == 0 {
		return r.textPart("text", it)
	}
	p := r.textPart(r.name(it.code), it)
	p.Label = about.parts.find(p.Name).label
	if p.Label == "" && about.label != "" {
		p.Label = r.commonSubfields().find(p.Name).label
	}
	if tag == "100" && p.Name == "a" && r.flavour == unimarc && !r.isAuthority() {
		p.Children = r.positions(it.value, positionsIn("UNIMARC 100"))
	}
	return p
}

func (r *Record) textPart(name string, it item) Part {
	p := Part{
		Name: name, Value: r.text(it.value),
		Offset: it.start, Header: it.value.start - it.start, Length: it.value.size(),
	}
	if !strings.Contains(p.Value, `\x`) {
		return p
	}
	if _, bad := r.decode(it.value); len(bad) > 0 {
		const maxListed = 16
		places := make([]string, min(len(bad), maxListed))
		for i := range places {
			places[i] = fmt.Sprintf("0x%02X at %d", r.data[bad[i]], bad[i])
		}
		p.Meaning = "undecodable in " + r.setName + ": " + strings.Join(places, ", ")
		if len(bad) > maxListed {
			p.Meaning += fmt.Sprintf(" and %d more", len(bad)-maxListed)
		}
	}
	return p
}

// positions cuts coded data into its elements. It returns nil if a byte there may not be a character.
func (r *Record) positions(s span, elements []*topic) []Part {
	raw := r.bytes(s)
	if len(elements) == 0 || len(raw) == 0 {
		return nil
	}
	if !isPrintable(raw) || r.form == marcXML && slices.Contains(raw, '&') {
		return nil
	}
	text, at := string(raw), 0
	parts := make([]Part, 0, len(elements)+4)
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
