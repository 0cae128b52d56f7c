package diagnose

import (
	"cmp"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// The fields of requests that each kind of condition can be about.
var blamedFields = map[string][]string{
	"query":           {"query", "termListAndStartPoint"},
	"term":            {"query", "termListAndStartPoint"},
	"attribute":       {"query", "termListAndStartPoint", "sortSequence"},
	"attribute-set":   {"query", "attributeSet"},
	"operator":        {"query"},
	"proximity":       {"query"},
	"result-set":      {"resultSetId", "inputResultSetNames", "inputResultSetIds", "resultSetList", "query"},
	"result-set-name": {"resultSetName", "sortedResultSetName", "outputResultSetName", "resultSetId"},
	"database":        {"databaseNames"},
	"range":           {"resultSetStartPoint", "mediumSetPresentNumber"},
	"record-syntax":   {"preferredRecordSyntax"},
	"element-set":     {"recordComposition", "smallSetElementSetNames", "mediumSetElementSetNames"},
	"size":            {"numberOfRecordsRequested", "numberOfTermsRequested", "preferredMessageSize"},
	"step-size":       {"stepSize"},
	"position":        {"preferredPositionInResponse"},
	"sort":            {"sortSequence"},
	"credentials":     {"idAuthentication", "userId"},
	"task":            {"taskSpecificParameters", "packageType"},
}

// blame returns the part of a request that caused a diagnostic, and words for it if they add something.
func blame(r *meaning.Reader, request tree.Node, d describe.Diagnostic) (cause tree.Node, words string) {
	kind, attributeType, _ := strings.Cut(d.Blames, ":")
	field := firstChild(request, blamedFields[kind])
	if !field.Exists() {
		return field, ""
	}
	examine := examiners[kind]
	if examine == nil {
		return field, fieldWords(kind, field)
	}
	s := search{Reader: r, field: field, subject: d.Subject, attributeType: attributeType}
	first, suspects := s.suspects(examine)
	if len(suspects) == 1 {
		return first, suspects[0]
	}
	return field, strings.Join(suspects, ", ")
}

func firstChild(n tree.Node, names []string) tree.Node {
	for _, name := range names {
		if child := n.Child(name); child.Exists() {
			return child
		}
	}
	return tree.Node{}
}

// fieldWords returns words for a field that is at fault as a whole, or "".
func fieldWords(kind string, field tree.Node) string {
	switch kind {
	case "record-syntax":
		return "record syntax " + field.OID().Title
	case "range":
		if count := field.Parent().Child("numberOfRecordsRequested"); count.Exists() {
			return "start " + meaning.Number(field) + " and count " + meaning.Number(count)
		}
	case "step-size", "position":
		return field.Name() + " " + meaning.Number(field)
	}
	return ""
}

// A search looks through a request for the cause of a diagnostic.
type search struct {
	*meaning.Reader
	field         tree.Node // In which the cause probably lies.
	subject       string    // What the diagnostic names.
	attributeType string    // The one that it is about, or "".
}

// An examiner returns words for a node that could be the cause, or "", and whether the diagnostic names it.
type examiner func(s *search, n tree.Node) (words string, named bool)

var examiners = map[string]examiner{
	"attribute":       (*search).attribute,
	"attribute-set":   (*search).attributeSet,
	"term":            (*search).term,
	"database":        (*search).database,
	"result-set":      (*search).resultSet,
	"result-set-name": (*search).resultSet,
	"element-set":     (*search).elementSet,
	"operator":        (*search).operator,
	"proximity":       (*search).proximity,
}

// suspects returns the words for the node that the diagnostic names, or else for the first few that differ.
func (s *search) suspects(examine examiner) (first tree.Node, suspects []string) {
	const maxListed, maxSearched = 4, 5000
	for n := range ownNodes(s.field.Parent()) {
		if n.ID == maxSearched {
			break
		}
		switch words, named := examine(s, n); {
		case named:
			return n, []string{words}
		case words == "" || slices.Contains(suspects, words):
		case len(suspects) < maxListed:
			first = cmp.Or(first, n)
			suspects = append(suspects, words)
		case len(suspects) == maxListed:
			suspects = append(suspects, "and more")
		}
	}
	return first, suspects
}

func (s *search) attribute(n tree.Node) (string, bool) {
	if n.Base() != describe.Known().AttributeElement {
		return "", false
	}
	if s.attributeType != "" && meaning.Number(n.Child("attributeType")) != s.attributeType {
		return "", false
	}
	pqf := describe.AttributePQF(s.Reader, n)
	typePart, valuePart, _ := strings.Cut(pqf, "=")
	expected := typePart // What a server names, unless it gives the whole attribute.
	if s.attributeType != "" {
		expected = strings.Trim(valuePart, `"`)
	}
	return describe.AttributeWords(s.Reader, n), s.subject == expected || s.subject == pqf
}

func (s *search) attributeSet(n tree.Node) (string, bool) {
	oid := n.OID()
	if n.Name() != "attributeSet" || oid.Dotted == "" {
		return "", false
	}
	return "attribute set " + oid.Title, oid.Dotted == s.subject || strings.EqualFold(oid.Name, s.subject)
}

func (s *search) operator(n tree.Node) (string, bool) {
	choice := n.ChoiceOf(describe.Known().Operator)
	if choice == "" {
		return "", false
	}
	return "operator " + describe.OperatorWords(n), choice == s.subject
}

func (s *search) proximity(n tree.Node) (string, bool) {
	if !n.Chose("prox") {
		return "", false
	}
	return s.operator(n)
}

func (s *search) term(n tree.Node) (string, bool) { return s.text("term", n, describe.IsTerm(n)) }

func (s *search) database(n tree.Node) (string, bool) {
	return s.text("database", n, n.Parent() == s.field)
}

func (s *search) resultSet(n tree.Node) (string, bool) {
	return s.text("result set", n, n == s.field || n.Parent() == s.field || n.Choice() == "resultSet")
}

func (s *search) elementSet(n tree.Node) (string, bool) {
	return s.text("element set", n, isElementSetName(n))
}

func isElementSetName(n tree.Node) bool {
	return n.Chose("genericElementSetName") || n.Chose("elementSetName") || n.Name() == "esn"
}

// text examines a string, if it is of the kind that the noun says.
func (s *search) text(noun string, n tree.Node, isOfKind bool) (string, bool) {
	if !isOfKind || !n.Kind().IsString() {
		return "", false
	}
	text := s.Text(n)
	return noun + " " + quoted(text), strings.EqualFold(text, s.subject)
}
