package marc

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/internal/stack"
)

// OPACXML is YAZ's way to write the OPAC record syntax: an opacRecord with a MARCXML record, and then its holdings.

func isOPACRecord(data []byte, t markup.Token) bool { return isNamed(data, t, "opacRecord") }

func isNamed(data []byte, t markup.Token, name string) bool {
	return string(t.Name.Local().In(data)) == name
}

// opacEnd returns where the opacRecord ends whose contents start at an offset.
func opacEnd(data []byte, at int) (end int, complete bool) {
	for {
		t := markup.NextTag(data, at)
		switch {
		case t.Kind == markup.Truncated:
			return len(data), false
		case !isOPACRecord(data, t):
			at = t.End
		case t.Kind == markup.EndTag:
			return t.End, true
		default: // The end tag is missing, and the next record starts.
			return t.Start, true
		}
	}
}

// readOPAC returns where the opacRecord ends.
func (r *Record) readOPAC(start markup.Token) int {
	end, complete := opacEnd(r.data, start.End)
	r.extent = span{start.End, start.End}
	if record, ok := findRecord(r.data[:end], start.End); ok {
		r.readXMLRecord(record)
	}
	r.holdings = span{min(r.extent.end, end), end}
	if _, found := r.nextHolding(r.holdings.start); !found && complete && !r.stopped {
		r.report(finding.NoHoldings.New("The OPAC record has no holdings."), "", spanOf(start.Span))
	}
	return end
}

func (r *Record) nextHolding(at int) (start markup.Token, found bool) {
	data := r.data[:r.holdings.end]
	for t := markup.NextTag(data, at); t.Kind != markup.Truncated; t = markup.NextTag(data, t.End) {
		if t.Kind == markup.StartTag && isNamed(data, t, "holding") {
			return t, true
		}
	}
	return markup.Token{}, false
}

const holdingLabel = "Holding"

// IsHolding reports whether a part of a record is a holding of OPACXML, whose children are named by its elements.
func (p *Part) IsHolding() bool { return p.Name == "holding" && p.Label == holdingLabel }

// appendHoldings appends a part for each holding.
func (o *outline) appendHoldings(parts []Part) []Part {
	h := holdingsReader{outline: o, left: o.options.MaxParts}
	for at := o.holdings.start; h.left > 0; {
		start, found := o.nextHolding(at)
		if !found {
			break
		}
		holding := h.read(start, 0)
		holding.Label, holding.Value = holdingLabel, describeHolding(&holding)
		parts = append(parts, holding)
		at = holding.end()
	}
	return parts
}

type holdingsReader struct {
	*outline
	left int // For further parts.
}

// read returns an element without its end tag. One that is not closed ends at the next end tag or holding.
func (h *holdingsReader) read(start markup.Token, depth int) Part {
	const maxDepth = 6 // The schema has three levels inside a holding.
	const maxName = 40
	stack.Relieve()
	h.left--
	data := h.data[:h.holdings.end]
	p := Part{Name: h.name(spanOf(start.Name.Local())), Offset: start.Start, Header: start.Size()}
	if name := spanOf(start.Name.Local()); isPrintable(h.bytes(name)) {
		p.Name = string(h.bytes(name.upTo(maxName)))
	}
	flag := yesOrNo(h.text(spanOf(start.Attribute(data, "value"))))
	if start.Kind == markup.EmptyTag {
		p.Header, p.Length, p.Value = 0, start.Size(), flag
		return p
	}
	t := markup.NextTag(data, start.End)
	for t.Opens() && !isNamed(data, t, "holding") && depth < maxDepth && h.left > 0 {
		child := h.read(t, depth+1)
		p.Children = append(p.Children, child)
		t = tagAfter(data, t, child.end())
	}
	contents := span{start.End, t.Start}
	p.Length = contents.size()
	if len(p.Children) > 0 {
		p.Children = h.fill(contents, p.Children)
	} else {
		p.Value = cmp.Or(strings.TrimSpace(h.text(contents)), flag)
	}
	return p
}

// tagAfter returns the first tag after an element whose contents end at an offset.
func tagAfter(data []byte, start markup.Token, contentsEnd int) markup.Token {
	t := markup.NextTag(data, max(start.End, contentsEnd))
	if start.Kind == markup.StartTag && closes(data, t, start) {
		return markup.NextTag(data, t.End)
	}
	return t
}

func closes(data []byte, t, start markup.Token) bool {
	return t.Kind == markup.EndTag && bytes.Equal(t.Name.In(data), start.Name.In(data))
}

func yesOrNo(flag string) string {
	switch flag {
	case "1", "true":
		return "yes"
	case "0", "false":
		return "no"
	}
	return flag
}

// describeHolding returns a holding as in "Annex, QH 77; 2 copies, 1 available".
func describeHolding(holding *Part) string {
	var place string
	for _, name := range []string{"nucCode", "localLocation", "shelvingLocation", "callNumber", "enumAndChron"} {
		place = english.Join(", ", place, holding.child(name).Value)
	}
	known, available := 0, 0
	circulations := holding.child("circulations").Children
	for i := range circulations {
		switch circulations[i].child("availableNow").Value {
		case "yes":
			known++
			available++
		case "no":
			known++
		}
	}
	var copies string
	if known > 0 {
		copies = english.CountAs(known, "copy", "copies") + ", " + strconv.Itoa(available) + " available"
	}
	return english.Join("; ", place, copies, holding.child("publicNote").Value, holding.Value)
}

// child returns the first child with a name, or an empty part.
func (p *Part) child(name string) Part {
	for _, child := range p.Children {
		if child.Name == name {
			return child
		}
	}
	return Part{}
}
