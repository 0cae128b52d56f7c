package registry

import (
	_ "embed"
	"strings"
	"sync"
)

var (
	//go:embed attributes.tsv
	attributeTable string
	//go:embed tags.tsv
	tagTable string
	//go:embed variants.tsv
	variantTable string

	attributes = sync.OnceValue(func() map[code]string { return readNames(attributeTable) })
	tags       = sync.OnceValue(func() map[code]string { return readNames(tagTable) })
	variants   = sync.OnceValue(func() map[code]string { return readNames(variantTable) })
)

// The sets, without the arc of Z39.50.
const (
	bib1     = "3.1"
	exp1     = "3.2"
	gils     = "3.5"
	dan1     = "3.15"
	idxpath  = "3.1000.81.2"
	variant1 = "12.1"
)

const useType = 1

// A code is a pair of numbers in a set. Value 0, which no set assigns, stands for the type itself.
type code struct {
	set        string
	typ, value int64
}

func readNames(table string) map[code]string {
	names := make(map[code]string, maxRows(table))
	for row := range rows(table) {
		names[code{row[0], number(row[1]), number(row[2])}] = row[3]
	}
	return names
}

// AttributeType returns the name of an attribute type, such as "Use", or "".
func AttributeType(set string, typ int64) string { return attribute(set, typ, 0) }

// AttributeValue returns the name of an attribute's value, such as "Title" or "Right truncation", or "".
func AttributeValue(set string, typ, value int64) string {
	if value == 0 {
		return ""
	}
	return attribute(set, typ, value)
}

func attribute(oid string, typ, value int64) string {
	set, registered := strings.CutPrefix(oid, z3950)
	if !registered {
		return ""
	}
	if name, ok := attributes()[code{set, typ, value}]; ok {
		return name
	}
	switch set {
	case gils: // A superset of Bib-1.
	case exp1, dan1, idxpath: // These number their own Use attributes from 1, and share the rest.
		if typ == useType && value != 0 {
			return ""
		}
	default:
		return ""
	}
	return attributes()[code{bib1, typ, value}]
}

// TagName returns the name of a numeric GRS-1 tag, or "". Types 1 and 2 are tag sets M and G
// everywhere; higher types have a meaning only under a schema, which may be "" if none is known.
func TagName(tagType, tag int64, schema string) string {
	if name, ok := tags()[code{"", tagType, tag}]; ok {
		return name
	}
	if set, registered := strings.CutPrefix(schema, z3950); registered {
		return tags()[code{set, tagType, tag}]
	}
	return ""
}

// VariantName returns what a triple of Variant-1 with that class and type specifies, or "".
func VariantName(class, typ int64) string { return variants()[code{variant1, class, typ}] }
