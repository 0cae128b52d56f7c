package rules

import (
	"slices"
	"sync"

	"github.com/berlens/berlens/decoder/internal/tree"
)

var (
	generalIndex  = sync.OnceValue(func() *index { return indexOf(table()) })
	version2Index = sync.OnceValue(func() *index { return indexOf(version2Rules()) })
)

// An index finds the rules of a type by its origin: by a name, so that no module is compiled for its sake.
// It is asked of every structure, and goes by the name's length and end, which costs far less than a map's hash.
type index struct {
	origins  tree.NameFilter
	byLength [][]typeRules
}

type typeRules struct {
	origin string
	rules  []*rule
}

func indexOf(rules []rule) *index {
	x := new(index)
	for i, r := range rules {
		x.origins.Add(r.origin)
		for len(x.byLength) <= len(r.origin) {
			x.byLength = append(x.byLength, nil)
		}
		types := x.byLength[len(r.origin)]
		at := slices.IndexFunc(types, func(t typeRules) bool { return t.origin == r.origin })
		if at < 0 {
			at = len(types)
			types = append(types, typeRules{origin: r.origin})
		}
		types[at].rules = append(types[at].rules, &rules[i])
		x.byLength[len(r.origin)] = types
	}
	return x
}

func (x *index) of(origin string) []*rule {
	if len(origin) >= len(x.byLength) {
		return nil
	}
	last := len(origin) - 1
	for _, t := range x.byLength[len(origin)] {
		if t.origin[last] == origin[last] && t.origin == origin { // Those of one module differ only at the end.
			return t.rules
		}
	}
	return nil
}
