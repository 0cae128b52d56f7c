package diagnose

import (
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// maxRememberedISBNs bounds the ISBNs without hits that a conversation remembers.
const maxRememberedISBNs = 16

// checkISBN explains a search without hits by the hyphens in an ISBN, which many indexes leave out.
// It reports whether it did.
func (k *checker) checkISBN(asked *request, count tree.Node) bool {
	reader, request := k.recall(asked)
	var term tree.Node
	var written, plain string
	for n := range ownNodes(request) {
		const shortestISBN = 10
		if !isQueryText(n) || len(n.Bytes()) < shortestISBN {
			continue
		}
		for _, candidate := range isbnsIn(reader, n) {
			if digits := isbnDigits(candidate); digits == candidate {
				k.rememberFruitless(digits)
			} else if !term.Exists() {
				term, written, plain = n, candidate, digits
			}
		}
	}
	if !term.Exists() || slices.Contains(k.fruitlessISBNs, plain) {
		return false
	}
	f := finding.ISBNHyphens.New("no hits for the ISBN %s; many servers index an ISBN without hyphens or spaces",
		quoted(written))
	f = f.Plainly(finding.Plain{Operation: searching})
	k.m.Report(f.Advise("Search for %s.", plain), count, protocol.PlaceOf(asked.Index, term))
	return true
}

func (c *Conversation) rememberFruitless(isbn string) {
	if len(c.fruitlessISBNs) == maxRememberedISBNs {
		c.fruitlessISBNs = slices.Delete(c.fruitlessISBNs, 0, 1)
	}
	c.fruitlessISBNs = append(c.fruitlessISBNs, isbn)
}

// isbnsIn returns the ISBNs of a term, or of a query in CCL or CQL, as they are written.
// Outside the ISBN index, only a right check digit tells one from another number.
func isbnsIn(r *meaning.Reader, n tree.Node) []string {
	text := strings.TrimSpace(r.Text(n))
	candidates := []string{text}
	if describe.IsTerm(n) {
		switch use := bib1Use(n); {
		case use == useISBN && isbnDigits(text) != "":
			return candidates
		case use != useIdentifier && use != useAny:
			return nil
		}
	} else {
		candidates = strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(` ="()`, c) })
	}
	return slices.DeleteFunc(candidates, func(word string) bool { return !hasCheckDigit(isbnDigits(word)) })
}

// Use attributes of Bib-1.
const (
	useISBN       = 7
	useIdentifier = 1007
	useAny        = 1016
)

// bib1Use returns the index in which a term is sought, or 0 if Bib-1 does not number it.
func bib1Use(term tree.Node) int64 {
	for attribute := range term.Parent().Child("attributes").Items() {
		if attribute.Child("attributeType").IntOr(0) != 1 {
			continue
		}
		if describe.AttributeSet(attribute) != describe.Bib1 {
			return 0
		}
		return attribute.Child("attributeValue").IntOr(useIdentifier) // A name, such as 1=isbn.
	}
	return useAny
}

// isbnDigits returns text without its hyphens and spaces if that has the shape of an ISBN, or else "".
func isbnDigits(text string) string {
	digits := strings.Map(func(c rune) rune {
		if strings.ContainsRune("- \u2010\u2011\u2013", c) {
			return -1
		}
		return c
	}, text)
	rest := strings.TrimLeft(digits, "0123456789")
	isShort := len(digits) == 10 && (rest == "" || strings.EqualFold(rest, "X"))
	isLong := len(digits) == 13 && rest == "" && (digits[:3] == "978" || digits[:3] == "979")
	if !isShort && !isLong {
		return ""
	}
	return digits
}

// hasCheckDigit reports whether the last of an ISBN's digits fits the others (ISO 2108).
func hasCheckDigit(digits string) bool {
	sum := 0
	for i, c := range digits {
		value := min(int(c-'0'), 10) // X stands for 10.
		if len(digits) == 10 {
			sum += (10 - i) * value
		} else {
			sum += (1 + 2*(i%2)) * value
		}
	}
	return len(digits) == 10 && sum%11 == 0 || len(digits) == 13 && sum%10 == 0
}
