package describe

import (
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema/registry"
)

// The displays of what responses list: terms, facets, holdings, and the elements of GRS-1.

func appendTermInfo(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	return appendCountedTerm(r, dst, scannedTerm(n), n.Child("globalOccurrences"))
}

// scannedTerm returns the term of a scan's entry, or else its display form, which is all that a transcript tells.
func scannedTerm(entry tree.Node) tree.Node {
	if term := entry.Child("term"); term.Exists() {
		return term
	}
	return entry.Child("displayTerm")
}

func appendFacet(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	return appendCountedTerm(r, dst, n.Child("term"), n.Child("count"))
}

func appendCountedTerm(r *meaning.Reader, dst []byte, term, count tree.Node) []byte {
	dst = append(dst, termWords(r, term)...)
	if number := meaning.Number(count); number != "" {
		dst = append(dst, " ("+number+")"...)
	}
	return dst
}

// examineOPAC notes a record without holdings, unless damage may have taken them.
func examineOPAC(record tree.Node) []finding.Finding {
	if record.Has(tree.Cut|tree.Invalid) || record.Child("holdingsData").First().Exists() {
		return nil
	}
	for child := record.First(); child.Exists(); child = child.Next() {
		if child.Entry().Field == nil && child.Entry().Role != tree.EndMarker {
			return nil
		}
	}
	return meaning.PinByPath([]finding.Finding{finding.NoHoldings.New("the OPAC record has no holdings")}, record)
}

func appendHolding(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	library := r.Text(n.Child("localLocation"))
	shelf := r.Text(n.Child("shelvingLocation"))
	callNumber := r.Text(n.Child("callNumber"))
	return append(dst, english.Join(", ", library, shelf, callNumber)...)
}

func appendVariant(_ *meaning.Reader, dst []byte, triple tree.Node) []byte {
	name := registry.VariantName(triple.Child("class").IntOr(0), triple.Child("type").IntOr(0))
	return append(dst, name...)
}

func hasTextContent(element tree.Node) bool { return element.Child("content").Kind().IsText() }

// appendTaggedElement appends a GRS-1 element as in `(2,1) title: "Utah"`.
func appendTaggedElement(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	dst = appendElementTag(r, dst, n)
	if !hasTextContent(n) {
		return dst
	}
	const maxLength = 80
	dst = append(dst, `: "`...)
	start := len(dst)
	dst = r.AppendText(dst, n.Child("content"))
	if len(dst)-start > maxLength {
		dst = append(dst[:start], quote.Shorten(dst[start:], maxLength)...)
	}
	return append(dst, '"')
}

func appendElementTag(r *meaning.Reader, dst []byte, element tree.Node) []byte {
	tagType, tagValue := element.Child("tagType"), element.Child("tagValue")
	dst = append(dst, '(')
	dst = meaning.AppendNumber(dst, tagType)
	dst = append(dst, ',')
	dst = appendStringOrNumeric(r, dst, tagValue)
	dst = append(dst, ')')
	number, numeric := tagValue.Int()
	if !numeric {
		return dst
	}
	if name := registry.TagName(tagType.IntOr(0), number, recordSchema(element)); name != "" {
		dst = append(dst, ' ')
		dst = append(dst, name...)
	}
	return dst
}

func appendStringOrNumeric(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	if _, numeric := n.Int(); numeric {
		return meaning.AppendNumber(dst, n)
	}
	return r.AppendText(dst, n)
}

// recordSchema returns the OID in the nearest schemaIdentifier, the element (1,1) that leads a record or a subtree.
func recordSchema(element tree.Node) string {
	const maxLevels = 16
	for range maxLevels {
		if !taggedElementType.Is(element.Base()) {
			break
		}
		list := element.Parent()
		first := list.First()
		if first.Child("tagType").IntOr(0) == 1 && first.Child("tagValue").IntOr(0) == 1 {
			return first.Child("content").OID().Dotted
		}
		element = list.Parent()
	}
	return ""
}
