package pkix

import (
	"bytes"
	"math/bits"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

var (
	oneLine   = meaning.Sense{Display: appendLine}
	withFacts = meaning.Sense{Display: appendLine, Card: factsCard}
	// The page starts with the parts of a name or an algorithm hidden.
	foldedLine = meaning.Sense{
		Display: appendLine,
		Folded:  func(tree.Node) bool { return true },
	}
)

// Sense gives a line to each structure that has one, and a card to certificates and the like.
func (Protocol) Sense(n tree.Node) *meaning.Sense {
	switch name := typeOf(n); {
	case name == "" || n.Kind() != schema.Sequence && !n.Kind().IsList():
		return nil
	case name == "RDNSequence", name == "AlgorithmIdentifier":
		return &foldedLine
	case factsOf(name) != nil:
		return &withFacts
	}
	return &oneLine
}

// Examine finds nothing: the checks are those of a whole value.
func (Protocol) Examine(*meaning.Reader, tree.Node) []finding.Finding { return nil }

func appendLine(r *meaning.Reader, dst []byte, n tree.Node) []byte {
	if n.Kind().IsList() && !n.First().Exists() {
		return append(dst, "(empty)"...)
	}
	return append(dst, line(r, n)...)
}

// line returns what a structure says at a glance, or "".
func line(r *meaning.Reader, n tree.Node) string {
	switch typeOf(n) {
	case "RDNSequence":
		return distinguishedName(r, n)
	case "RelativeDistinguishedName":
		return relativeName(r, n)
	case "AlgorithmIdentifier":
		return oidName(n.Child("algorithm"))
	case "Attribute":
		return oidName(n.Child("type"))
	case "SafeBag":
		return oidName(n.Child("bagId"))
	case "Validity":
		return period(r, n.Child("notBefore"), n.Child("notAfter"))
	case "Extension":
		if n.Child("critical").IsTrue() {
			return oidName(n.Child("extnID")) + ", critical"
		}
		return oidName(n.Child("extnID"))
	case "GeneralNames":
		return listOf(r, n, generalName)
	case "SubjectPublicKeyInfo":
		return publicKey(n)
	case "Certificate":
		if n.ID != 0 { // The root has the summary.
			return distinguishedName(r, n.Child("tbsCertificate").Child("subject"))
		}
	}
	return ""
}

// listOf words the first items of a list, and counts the rest.
func listOf(r *meaning.Reader, list tree.Node, word func(*meaning.Reader, tree.Node) string) string {
	const maxListed = 3
	var words []string
	for item := range list.Items() {
		if len(words) == maxListed {
			return strings.Join(words, ", ") + " and " + english.CountAs(list.Count()-maxListed, "other", "others")
		}
		words = append(words, word(r, item))
	}
	return strings.Join(words, ", ")
}

// Format shows addresses as addresses, and long integers and serial numbers as hex. It says what is not verified.
func (Protocol) Format(_ *meaning.Reader, dst []byte, n tree.Node) (meaning.Display, bool) {
	const int64Size = 8
	text, contents := "", n.Bytes()
	switch field := n.FieldName(); {
	case n.Chose("iPAddress"):
		text = address(contents)
	case n.Kind() == schema.Integer && len(contents) > int64Size:
		text = longInteger(contents)
	case typeOf(n) == "CertificateSerialNumber":
		text = meaning.Number(n) + " (" + hexInteger(contents) + ")"
	case field == "signature" || field == "signatureValue":
		text = shortHex(contents) + " (" + english.Count(len(contents), "byte") + ", not verified)"
	}
	return meaning.Display{Text: append(dst, text...)}, text != ""
}

func longInteger(contents []byte) string {
	return hexInteger(contents) + " (" + english.Count(bitLength(contents), "bit") + ")"
}

func hexInteger(contents []byte) string {
	digits, negative := magnitude(contents)
	if negative {
		return "-0x" + shortHex(digits)
	}
	return "0x" + shortHex(digits)
}

func shortHex(octets []byte) string {
	const maxShown = 32
	if len(octets) > maxShown {
		return string(quote.AppendHex(nil, octets[:maxShown])) + "…"
	}
	return string(quote.AppendHex(nil, octets))
}

// magnitude returns the absolute value of an INTEGER without leading zeros, but in at least one byte.
func magnitude(contents []byte) (digits []byte, negative bool) {
	negative = len(contents) > 0 && contents[0] >= 0x80
	if negative {
		contents = bytes.Clone(contents)
		carry := 1
		for i := len(contents) - 1; i >= 0; i-- {
			sum := int(^contents[i]) + carry
			contents[i], carry = byte(sum), sum>>8
		}
	}
	for len(contents) > 1 && contents[0] == 0 {
		contents = contents[1:]
	}
	return contents, negative
}

func bitLength(contents []byte) int {
	digits, _ := magnitude(contents)
	if len(digits) == 0 {
		return 0
	}
	return 8*(len(digits)-1) + bits.Len8(digits[0])
}
