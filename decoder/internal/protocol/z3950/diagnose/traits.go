package diagnose

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// initials is a set of first letters. Few nodes of a request have a trait that a remedy is about,
// and the first letter tells most of the others before their values are put into words.
type initials [256]bool

func initialsOf(list []remedy) (set initials) {
	for _, r := range list {
		if trait := strings.TrimPrefix(r.trait, "!"); trait != "" {
			set[trait[0]] = true
		}
	}
	return set
}

func (set *initials) starts(word string) bool { return word != "" && set[word[0]] }

// appendTraits describes a refused request in the terms of [remedies]: its attributes, its fields as "name=value",
// the alternatives that it chose, and a few words for its shape. It may leave out those that are not wanted.
func appendTraits(traits []string, c *complaint, wanted *initials) []string {
	const maxDescribed = 2500
	attribute := describe.Known().AttributeElement
	// If the server blames one attribute or attribute set, the others may be good.
	isSingledOut := c.cause.Base() == attribute || c.cause.FieldName() == "attributeSet"
	var terms, attributes, described int
	for n := range ownNodes(c.request) {
		if described > maxDescribed {
			break
		}
		switch {
		case describe.IsTerm(n):
			terms++
		case n.Base() == attribute:
			attributes++
		}
		if isSingledOut && n.Base() == c.cause.Base() && n != c.cause {
			continue
		}
		described++
		if trait := traitOf(c.reader, n, wanted); trait != "" {
			traits = append(traits, trait)
		}
		if choice := n.Choice(); wanted.starts(choice) {
			traits = append(traits, choice)
		}
	}
	return appendShapes(traits, c.request, terms, attributes)
}

func appendShapes(traits []string, request tree.Node, terms, attributes int) []string {
	asksForRecords := request.Child("smallSetUpperBound").IntOr(0) > 0 ||
		request.Child("mediumSetPresentNumber").IntOr(0) > 0
	for _, shape := range [...]struct {
		trait string
		holds bool
	}{
		{"one term", terms == 1},
		{"several attributes", attributes > 1 || terms > 1},
		{"one database", request.Child("databaseNames").Count() == 1},
		{"one key", request.Child("sortSequence").Count() == 1},
		{"piggyback", asksForRecords},
	} {
		if shape.holds {
			traits = append(traits, shape.trait)
		}
	}
	return traits
}

// traitOf returns the trait of one node, or perhaps "" if that is not wanted.
func traitOf(r *meaning.Reader, n tree.Node, wanted *initials) string {
	name := n.FieldName()
	if name == "" {
		name = n.Choice()
	}
	switch {
	case n.Base() == describe.Known().AttributeElement:
		return meaning.Number(n.Child("attributeType")) + "=" + meaning.Number(n.Child("attributeValue"))
	case describe.IsTerm(n) && !n.Chose("general"):
		return "special term"
	case n.Chose("sortfield") && strings.EqualFold(r.Text(n), "title"):
		return "1=4"
	case isElementSetName(n):
		return "element set=" + r.Text(n)
	case !wanted.starts(name):
		return ""
	case name == "resultSetName":
		return name + "=" + r.Text(n)
	case n.Kind() == schema.Integer:
		return name + "=" + meaning.Number(n)
	case n.Kind() == schema.ObjectIdentifier:
		return name + "=" + n.OID().Dotted
	case n.IsTrue():
		return name + "=true"
	}
	return name
}
