package describe

import (
	"bytes"
	"slices"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// PQF is spelt as YAZ logs it. Every piece ends in a space, and the last is trimmed.

const usualPQFSize = 128

// PQF returns an RPNQuery in the prefix query format.
func PQF(r *meaning.Reader, query tree.Node) string {
	pqf := appendAttributeSet(make([]byte, 0, usualPQFSize), query.Child("attributeSet"))
	return trimmed(appendRPN(r, pqf, query.Child("rpn")))
}

// scanPQF returns the start term of a ScanRequest.
func scanPQF(r *meaning.Reader, term tree.Node) string {
	pqf := appendAttributeSet(make([]byte, 0, usualPQFSize), term.Parent().Child("attributeSet"))
	return trimmed(appendAttributesPlusTerm(r, pqf, term))
}

// structurePQF returns an RPNStructure.
func structurePQF(r *meaning.Reader, n tree.Node) string { return trimmed(appendRPN(r, nil, n)) }

// AttributePQF returns an AttributeElement as it stands after @attr: "1=4", "GILS 1=2008".
func AttributePQF(r *meaning.Reader, attribute tree.Node) string {
	return string(appendAttribute(r, nil, attribute))
}

func trimmed(pqf []byte) string { return string(bytes.TrimSuffix(pqf, []byte{' '})) }

func queryNotation(r *meaning.Reader, query tree.Node) (name, text string) {
	if IsCQL(query) {
		return "CQL", r.Text(query.Payload())
	}
	if !isRPN(query) {
		return "", ""
	}
	return "PQF", PQF(r, query)
}

func appendQueryLine(r *meaning.Reader, dst []byte, query tree.Node, _ meaning.Appender) ([]byte, bool) {
	if !isRPN(query) {
		return dst, false
	}
	return append(dst, PQF(r, query)...), true
}

func appendScanTermLine(r *meaning.Reader, dst []byte, term tree.Node, _ meaning.Appender) ([]byte, bool) {
	return append(dst, scanPQF(r, term)...), true
}

// appendStructureLine appends a part of a query: its operands in PQF, between its operators in words.
func appendStructureLine(r *meaning.Reader, dst []byte, n tree.Node, inner meaning.Appender) ([]byte, bool) {
	if n.Choice() != "rpnRpnOp" {
		return append(dst, structurePQF(r, n)...), true
	}
	dst = append(dst, '(')
	dst = inner(dst, n.Child("rpn1"))
	dst = append(dst, " "+OperatorWords(n.Child("op"))+" "...)
	dst = inner(dst, n.Child("rpn2"))
	return append(dst, ')'), true
}

func appendPiece(dst []byte, piece string) []byte {
	dst = append(dst, piece...)
	return append(dst, ' ')
}

func appendNumberPiece(dst []byte, n tree.Node) []byte {
	return append(meaning.AppendNumber(dst, n), ' ')
}

func appendAttributeSet(dst []byte, set tree.Node) []byte {
	name := set.OID().Name
	if name == "" {
		return dst
	}
	dst = appendPiece(dst, "@attrset")
	return appendPiece(dst, name)
}

func appendRPN(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	stack.Relieve()
	switch n.Choice() {
	case "rpnRpnOp":
		dst = appendOperator(dst, n.Child("op"))
		dst = appendRPN(r, dst, n.Child("rpn1"))
		return appendRPN(r, dst, n.Child("rpn2"))
	case "attrTerm":
		return appendAttributesPlusTerm(r, dst, n)
	case "resultSet":
		return appendTextTerm(r, appendPiece(dst, "@set"), n)
	case "resultAttr":
		dst = appendAttributes(r, dst, n.Child("attributes"))
		return appendTextTerm(r, appendPiece(dst, "@set"), n.Child("resultSet"))
	}
	return appendPiece(dst, absent(r))
}

func appendOperator(dst []byte, op tree.Node) []byte {
	switch op.Choice() {
	case "and":
		return appendPiece(dst, "@and")
	case "or":
		return appendPiece(dst, "@or")
	case "and-not":
		return appendPiece(dst, "@not")
	case "prox":
		return appendProxOperator(dst, op)
	}
	return appendPiece(dst, "@(missing)")
}

func appendProxOperator(dst []byte, op tree.Node) []byte {
	unit, unitKind := op.Child("proximityUnitCode"), "k"
	if unit.Choice() == "private" {
		unitKind = "p"
	}
	dst = appendPiece(dst, "@prox")
	dst = appendPiece(dst, proxFlag(op.Child("exclusion")))
	dst = appendNumberPiece(dst, op.Child("distance"))
	dst = appendPiece(dst, proxFlag(op.Child("ordered")))
	dst = appendNumberPiece(dst, op.Child("relationType"))
	dst = appendPiece(dst, unitKind)
	return appendNumberPiece(dst, unit)
}

func proxFlag(n tree.Node) string {
	switch {
	case !n.Exists():
		return "n"
	case n.IsTrue():
		return "1"
	}
	return "0"
}

func appendAttributes(r *meaning.Reader, dst []byte, attributes tree.Node) []byte {
	for attribute := range attributes.Items() {
		dst = appendPiece(dst, "@attr")
		dst = appendAttribute(r, dst, attribute)
		dst = append(dst, ' ')
	}
	return dst
}

func appendAttribute(r *meaning.Reader, dst []byte, attribute tree.Node) []byte {
	if set := attribute.Child("attributeSet").OID().Name; set != "" {
		dst = appendPiece(dst, set)
	}
	value := attribute.Child("attributeValue")
	dst = meaning.AppendNumber(dst, attribute.Child("attributeType"))
	dst = append(dst, '=')
	dst = meaning.AppendNumber(dst, value)
	for item := range value.Child("list").Items() {
		if item.Entry().Index > 0 {
			dst = append(dst, ',')
		}
		dst = appendAttributeItem(r, dst, item)
	}
	return dst
}

// appendAttributeItem appends one of the values of a complex attribute.
func appendAttributeItem(r *meaning.Reader, dst []byte, item tree.Node) []byte {
	if item.Kind() == schema.Integer {
		return meaning.AppendNumber(dst, item)
	}
	return r.AppendText(dst, item)
}

func appendAttributesPlusTerm(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	dst = appendAttributes(r, dst, n.Child("attributes"))
	switch term := n.Child("term"); term.ChoiceOf(Known().Term) {
	case "general":
		return appendTextTerm(r, dst, term)
	case "characterString":
		return appendTextTerm(r, appendPiece(dst, "@term string"), term)
	case "numeric":
		return appendNumberPiece(appendPiece(dst, "@term numeric"), term)
	case "null":
		return appendPiece(dst, "@term null x")
	// YAZ reads these three, but logs them only as unknown.
	case "oid":
		return appendPiece(appendPiece(dst, "@term oid"), term.OID().Dotted)
	case "dateTime":
		return appendTextTerm(r, appendPiece(dst, "@term datetime"), term)
	case "external", "integerAndUnit":
		return appendTerm(appendPiece(dst, "@term external"), []byte(termWords(r, term)))
	}
	return appendPiece(dst, absent(r))
}

func appendTextTerm(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	var scratch [64]byte
	return appendTerm(dst, r.AppendText(scratch[:0], n))
}

func needsQuotes(c byte) bool { return c == ' ' || c == '"' || c == '{' }

// appendTerm appends a term and a space, quoted if PQF needs that.
func appendTerm(dst, term []byte) []byte {
	quoted := len(term) == 0 || slices.ContainsFunc(term, needsQuotes)
	if quoted {
		dst = append(dst, '"')
	} else if term[0] == '@' {
		dst = append(dst, '\\')
	}
	for _, c := range term {
		if c == '"' || c == '\\' {
			dst = append(dst, '\\')
		}
		dst = append(dst, c)
	}
	if quoted {
		dst = append(dst, '"')
	}
	return append(dst, ' ')
}
