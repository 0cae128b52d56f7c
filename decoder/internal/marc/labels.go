package marc

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"
	"sync"
)

// labelText describes its own layout in its first lines.
//
//go:embed labels.txt
var labelText string

// A topic is a tag, a subfield, a position or a coded value, with its label.
type topic struct {
	key, label string
	positions  span // If the key is a position.
	parts      table
}

type table map[string]*topic

var noTopic topic

// find never returns nil. A tag that is not listed may be covered by a key such as 59X or 9XX.
func (t table) find(key string) *topic {
	if found := t[key]; found != nil {
		return found
	}
	if len(key) == tagSize && len(t) > 0 && allDigits([]byte(key)) {
		return cmp.Or(t[key[:2]+"X"], t[key[:1]+"XX"], &noTopic)
	}
	return &noTopic
}

// A section is one part of the labels, by key and in order.
type section struct {
	byKey   table
	inOrder []*topic
}

var sections = sync.OnceValue(func() map[string]*section {
	all, shared := map[string]*section{}, map[string]string{}
	var current *section
	for line := range strings.SplitSeq(labelText, "\n") {
		switch key, rest, _ := strings.Cut(line, " "); {
		case key == "" || key == "#":
		case key == "==":
			current = &section{byKey: table{}}
			all[rest] = current
		case key[0] == '@':
			shared[key] = rest
		default:
			t := parseTopic(line, shared)
			current.byKey[t.key] = t
			current.inOrder = append(current.inOrder, t)
		}
	}
	return all
})

func parseTopic(line string, shared map[string]string) *topic {
	head, rest, _ := strings.Cut(line, "|")
	t := newTopic(head)
	first, last, _ := strings.Cut(t.key, "-")
	last = cmp.Or(last, first)
	t.positions = span{number([]byte(first)), number([]byte(last)) + 1}
	for rest != "" {
		var part string
		part, rest, _ = strings.Cut(rest, "|")
		if part[0] == '@' {
			rest = strings.TrimSuffix(shared[part]+"|"+rest, "|")
			continue
		}
		t.adopt(newTopic(part))
	}
	return t
}

func newTopic(text string) *topic {
	key, label, _ := strings.Cut(text, " ")
	return &topic{key: key, label: label}
}

func (t *topic) adopt(child *topic) *topic {
	if t.parts == nil {
		t.parts = table{}
	}
	t.parts[child.key] = child
	return child
}

func positionsIn(name string) []*topic { return sections()[name].inOrder }

func (r *Record) tagTable() table {
	name := r.flavour.name
	if r.isAuthority() {
		return sections()[name+" authority"].byKey
	}
	return sections()[name].byKey
}

// commonSubfields returns the subfields that mean the same in every field.
func (r *Record) commonSubfields() table {
	switch r.flavour {
	case marc21:
		return sections()["MARC 21 subfields"].byKey
	case unimarc:
		return sections()["UNIMARC subfields"].byKey
	}
	return nil
}

func (r *Record) leaderPositions() []*topic {
	var own []*topic
	switch {
	case isMABLeader(r.bytes(r.leader)):
		return positionsIn("MAB2 leader")
	case r.flavour == unimarc && !r.isAuthority():
		own = positionsIn("UNIMARC leader")
	case r.flavourName != marc21.name: // Only the positions of ISO 2709 are known.
	case r.isAuthority():
		own = positionsIn("MARC 21 authority leader")
	case r.isHoldings():
		own = positionsIn("MARC 21 holdings leader")
	default:
		own = positionsIn("MARC 21 leader")
	}
	return merge(positionsIn("ISO 2709 leader"), own)
}

func (r *Record) isHoldings() bool { return strings.IndexByte("uvxy", r.leaderByte(leaderType)) >= 0 }

// fieldPositions returns the elements of a control field. Those of 008/18-34 depend on the kind of material.
func (r *Record) fieldPositions(tag string) []*topic {
	if tag != "008" || r.flavourName != marc21.name {
		return nil
	}
	kind := r.leaderByte(leaderType)
	switch {
	case r.isAuthority():
		return positionsIn("008 authority")
	case r.isHoldings():
		return positionsIn("008 holdings")
	case kind == 'w' || kind == 'q': // Classification and community information have no labels.
		return nil
	}
	if material := materialSection(kind, r.leaderByte(leaderLevel)); material != "" {
		return merge(positionsIn("008"), positionsIn(material))
	}
	return positionsIn("008")
}

// materialSection names the section for 008/18-34 by the type of record and the bibliographic level, or returns "".
func materialSection(kind, level byte) string {
	switch kind {
	case 'a':
		if level == 'b' || level == 'i' || level == 's' {
			return "008 continuing resources"
		}
		return "008 books"
	case 't':
		return "008 books"
	case 'm':
		return "008 computer files"
	case 'e', 'f':
		return "008 maps"
	case 'c', 'd', 'i', 'j':
		return "008 music"
	case 'g', 'k', 'o', 'r':
		return "008 visual materials"
	}
	return ""
}

// merge returns two lists of positions as one. Where both have a position, the second holds.
func merge(general, special []*topic) []*topic {
	all := slices.Concat(special, general)
	slices.SortStableFunc(all, func(a, b *topic) int { return cmp.Compare(a.positions.start, b.positions.start) })
	return slices.CompactFunc(all, func(a, b *topic) bool { return a.key == b.key })
}
