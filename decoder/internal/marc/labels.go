package marc

import (
	"bytes"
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

// A table holds topics by their keys. Most are one character, and are found faster in a list than in a map.
type table struct {
	topics     []*topic
	characters []byte // The key of each topic, or 0 if it is longer.
	byLongKey  map[string]*topic
}

var noTopic topic

// add replaces any topic with the same key.
func (t *table) add(added *topic) {
	character := byte(0)
	if len(added.key) == 1 {
		character = added.key[0]
	} else if t.byLongKey == nil {
		t.byLongKey = map[string]*topic{added.key: added}
	} else {
		t.byLongKey[added.key] = added
	}
	t.topics, t.characters = append(t.topics, added), append(t.characters, character)
}

// get never returns nil.
func (t *table) get(key string) *topic {
	if len(key) != 1 || key[0] == 0 {
		return cmp.Or(t.byLongKey[key], &noTopic)
	}
	if i := bytes.LastIndexByte(t.characters, key[0]); i >= 0 {
		return t.topics[i]
	}
	return &noTopic
}

// find is get, but a tag that is not listed may be covered by a key such as 59X or 9XX.
func (t *table) find(key string) *topic {
	found := t.get(key)
	if found == &noTopic && len(key) == tagSize && allDigits([]byte(key)) {
		return cmp.Or(t.byLongKey[key[:2]+"X"], t.byLongKey[key[:1]+"XX"], &noTopic)
	}
	return found
}

// sections holds the parts of the labels by their names.
var sections = sync.OnceValue(func() map[string]*table {
	all, shared := map[string]*table{}, map[string]string{}
	var current *table
	for line := range strings.SplitSeq(labelText, "\n") {
		switch key, rest, _ := strings.Cut(line, " "); {
		case key == "" || key == "#":
		case key == "==":
			current = &table{}
			all[rest] = current
		case key[0] == '@':
			shared[key] = rest
		default:
			current.add(parseTopic(line, shared))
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
		t.parts.add(newTopic(part))
	}
	return t
}

func newTopic(text string) *topic {
	key, label, _ := strings.Cut(text, " ")
	return &topic{key: key, label: label}
}

func positionsIn(name string) []*topic { return sections()[name].topics }

func (r *Record) tagTable() *table {
	name := r.flavour.name
	if r.isAuthority() {
		return sections()[name+" authority"]
	}
	return sections()[name]
}

// commonSubfields returns the subfields that mean the same in every field.
func (r *Record) commonSubfields() *table {
	switch r.flavour {
	case marc21:
		return sections()["MARC 21 subfields"]
	case unimarc:
		return sections()["UNIMARC subfields"]
	}
	return &noTopic.parts
}

func (r *Record) leaderPositions() []*topic {
	const general = "ISO 2709 leader"
	switch {
	case isMABLeader(r.bytes(r.leader)):
		return positionsIn("MAB2 leader")
	case r.flavour == unimarc && !r.isAuthority():
		return positionsInBoth(general, "UNIMARC leader")
	case r.flavourName != marc21.name:
		return positionsIn(general)
	case r.isAuthority():
		return positionsInBoth(general, "MARC 21 authority leader")
	case r.isHoldings():
		return positionsInBoth(general, "MARC 21 holdings leader")
	}
	return positionsInBoth(general, "MARC 21 leader")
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
		return positionsInBoth("008", material)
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

// merged caches the results of positionsInBoth.
var merged struct {
	sync.Mutex
	bySections map[[2]string][]*topic
}

// positionsInBoth returns the positions of two sections as one list. Where both have a position, the second holds.
func positionsInBoth(general, special string) []*topic {
	merged.Lock()
	defer merged.Unlock()
	names := [2]string{general, special}
	if all := merged.bySections[names]; all != nil {
		return all
	}
	all := slices.Concat(positionsIn(special), positionsIn(general))
	slices.SortStableFunc(all, func(a, b *topic) int { return cmp.Compare(a.positions.start, b.positions.start) })
	all = slices.CompactFunc(all, func(a, b *topic) bool { return a.key == b.key })
	if merged.bySections == nil {
		merged.bySections = map[[2]string][]*topic{}
	}
	merged.bySections[names] = all
	return all
}
