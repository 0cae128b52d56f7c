package sru

import (
	"strconv"

	"github.com/berlens/berlens/schema"
)

const maxNameSize = 64

// A nameTable holds the names that messages have used, so that a node needs no allocation for its field.
type nameTable map[string]*fieldName

// A fieldName is the name of a parameter, a header or an element.
type fieldName struct {
	text   string
	fields []*schema.Field // One for each type and owner that it has had. Trees share them, so they never change.
	uses   []nameUses      // By the level of the group, since only one group of each level is open.
}

// nameUses says how often a name has occurred in a group.
type nameUses struct {
	group int64
	count int
}

// lookUp returns the entry for a name from the input.
func (names nameTable) lookUp(raw []byte) *fieldName {
	raw = raw[:min(len(raw), maxNameSize)]
	if name, found := names[string(raw)]; found {
		return name
	}
	return names.get(safeName(raw))
}

// get returns the entry for a name that is safe already.
func (names nameTable) get(text string) *fieldName {
	name, found := names[text]
	if !found {
		name = &fieldName{text: text}
		names[text] = name
	}
	return name
}

// field returns the field that has the name, with that type and owner.
func (name *fieldName) field(t *schema.Type, owner *schema.Base) *schema.Field {
	for _, f := range name.fields {
		if f.Type == t && f.Owner == owner {
			return f
		}
	}
	f := &schema.Field{Name: name.text, Type: t, Owner: owner}
	name.fields = append(name.fields, f)
	return f
}

// nextField numbers a name from its second use in a group on, so that paths and the value form tell the fields apart.
func (name *fieldName) nextField(g *group, t *schema.Type, owner *schema.Base) *schema.Field {
	for len(name.uses) <= g.level {
		name.uses = append(name.uses, nameUses{})
	}
	uses := &name.uses[g.level]
	if uses.group != g.serial {
		*uses = nameUses{group: g.serial, count: 1}
		return name.field(t, owner)
	}
	uses.count++
	return &schema.Field{Name: name.text + "#" + strconv.Itoa(uses.count), Type: t, Owner: owner}
}

// safeName makes a name from the input fit for a path and a terminal.
func safeName(raw []byte) string {
	if len(raw) == 0 {
		return "unnamed"
	}
	name := append([]byte(nil), raw[:min(len(raw), maxNameSize)]...)
	for i, c := range name {
		if !isNameByte(c) && c != ';' && c != '%' {
			name[i] = '_'
		}
	}
	return string(name)
}

func isNameByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '-' || c == '_' || c == '.'
}
