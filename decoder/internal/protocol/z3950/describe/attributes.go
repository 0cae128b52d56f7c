package describe

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema/registry"
)

// Bib1 is the OID of the attribute set that applies where none is named.
const Bib1 = "1.2.840.10003.3.1"

// useAttribute is the type of attribute that names the index to search, in every set.
const useAttribute = 1

// AttributeSet returns the OID of the set that governs the attributes at or beneath n.
func AttributeSet(n tree.Node) string {
	const maxLevels = 64 // Beyond this, the root of a deep query is found from the top.
	for level := 0; n.Exists(); level++ {
		if level == maxLevels {
			n = n.Tree.Root().Child("query")
		}
		if set := ownAttributeSet(n); set != "" {
			return set
		}
		n = n.Parent()
	}
	return Bib1
}

func ownAttributeSet(n tree.Node) string {
	if !n.Kind().HasComponents() {
		return ""
	}
	if set := n.Child("attributeSet").OID().Dotted; set != "" {
		return set
	}
	return n.Child("id").OID().Dotted
}

var relationSigns = map[int64]string{1: "<", 2: "<=", 3: "=", 4: ">=", 5: ">", 6: "!="}

// attributesWords puts the access point first and a comparison last, whatever their order on the wire.
func attributesWords(r *meaning.Reader, attributes tree.Node, set string) string {
	var uses, structures, others, signs []string
	for n := range attributes.Items() {
		a := nameAttribute(r, n, set)
		sign := relationSigns[n.Child("attributeValue").IntOr(0)]
		switch {
		case a.value == "":
			others = append(others, "@attr "+AttributePQF(r, n))
		case a.number == useAttribute:
			uses = append(uses, a.value)
		case a.typ == "Relation" && sign != "":
			signs = append(signs, sign)
		case a.typ == "Structure":
			structures = append(structures, "as "+english.LowerFirst(a.value))
		case a.valueSpeaksForItself():
			others = append(others, english.LowerFirst(a.value))
		default:
			others = append(others, english.LowerFirst(a.typ)+" "+a.value)
		}
	}
	words := append(uses, structures...)
	if len(others) > 0 {
		words = append(words, "("+strings.Join(others, ", ")+")")
	}
	words = append(words, signs...)
	return strings.Join(words, " ")
}

// An attribute holds the names of an AttributeElement, which are empty where the registry has none.
type attribute struct {
	number     int64
	typ, value string
}

func (a attribute) valueSpeaksForItself() bool {
	return a.typ == "Relation" || a.typ == "Position" || a.typ == "Truncation" || a.typ == "Completeness"
}

func nameAttribute(r *meaning.Reader, n tree.Node, set string) attribute {
	set = cmp.Or(n.Child("attributeSet").OID().Dotted, set)
	a := attribute{number: n.Child("attributeType").IntOr(0)}
	a.typ = registry.AttributeType(set, a.number)
	value := n.Child("attributeValue")
	if number, numeric := value.Int(); numeric {
		a.value = registry.AttributeValue(set, a.number, number)
		return a
	}
	if a.typ == "" && a.number != useAttribute {
		return a
	}
	var items []string
	for item := range value.Child("list").Items() {
		name := ""
		if number, numeric := item.Int(); numeric {
			name = registry.AttributeValue(set, a.number, number)
		}
		if name == "" {
			name = string(appendAttributeItem(r, nil, item))
		}
		items = append(items, name)
	}
	a.value = strings.Join(items, " or ")
	return a
}

// AttributeWords returns an AttributeElement as in "1=4 (Use: Title)".
func AttributeWords(r *meaning.Reader, n tree.Node) string {
	pqf := AttributePQF(r, n)
	a := nameAttribute(r, n, AttributeSet(n))
	if a.typ == "" {
		return pqf
	}
	return pqf + " (" + english.Join(": ", a.typ, a.value) + ")"
}

// AttributeValueWords returns the value of an attribute alone, as in "4 (Title)".
func AttributeValueWords(r *meaning.Reader, n tree.Node) string {
	_, value, _ := strings.Cut(AttributePQF(r, n), "=")
	if name := nameAttribute(r, n, AttributeSet(n)).value; name != "" {
		return value + " (" + name + ")"
	}
	return value
}

func appendAttributeWords(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	return append(dst, AttributeWords(r, n)...)
}

// attributeKey makes attributes of one type counterparts in a comparison.
func attributeKey(n tree.Node) uint64 { return uint64(n.Child("attributeType").IntOr(0)) }
