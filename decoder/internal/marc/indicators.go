package marc

import (
	"cmp"
	_ "embed"
	"strings"
	"sync"
)

// indicatorText describes its own layout in its first lines.
//
//go:embed indicators.txt
var indicatorText string

// indicatorTables holds a table of tags for each format. The parts of a tag are its indicators.
var indicatorTables = sync.OnceValue(func() map[string]*topic {
	formats, shared := map[string]*topic{}, map[string]string{}
	var format *topic
	for _, line := range strings.Split(indicatorText, "\n") {
		tags, rest, _ := strings.Cut(line, "|")
		switch {
		case line == "" || line[0] == '#':
		case line[0] == '=':
			format = &topic{}
			formats[line[len("== "):]] = format
		case line[0] == '@':
			shared[tags] = rest
		default:
			name, text, _ := strings.Cut(rest, " ")
			indicator := newTopicWithValues(indicatorKey(name) + " " + cmp.Or(shared[text], text))
			for _, tag := range strings.Fields(tags) {
				if format.parts.get(tag) == &noTopic {
					format.parts.add(&topic{key: tag})
				}
				format.parts.get(tag).parts.add(indicator)
			}
		}
	}
	return formats
})

// indicatorKey returns the number in a name such as "ind1".
func indicatorKey(name string) string { return name[len("ind"):] }

func newTopicWithValues(text string) *topic {
	items := strings.Split(text, ";")
	t := newTopic(items[0])
	for _, value := range items[1:] {
		t.parts.add(newTopic(value))
	}
	return t
}

// indicatorTable is empty for a format that only shares its tags with one that is listed, as UKMARC does.
func (r *Record) indicatorTable() *table {
	name, kind := r.flavourName, r.leaderByte(leaderType)
	if r.flavour == unimarc {
		name = unimarc.name // RUSMARC keeps its indicators.
	}
	switch {
	case r.isAuthority():
		name += " authority"
	case r.flavour == marc21 && r.isHoldings(), r.flavour == unimarc && r.find("252") != nil:
		name += " holdings"
	case r.flavour == marc21 && (kind == 'w' || kind == 'q'): // Classification and community information.
		return &noTopic.parts
	}
	return &cmp.Or(indicatorTables()[name], &noTopic).parts
}
