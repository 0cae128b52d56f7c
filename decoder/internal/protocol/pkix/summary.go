package pkix

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// summarise returns one line on a value of one of the kinds. What is missing or damaged is left out.
func summarise(r *meaning.Reader, n tree.Node) string {
	switch typeOf(n) {
	case "Certificate":
		return summariseCertificate(r, n)
	case "CertificationRequest":
		return summariseRequest(r, n)
	case "CertificateList":
		return summariseCRL(r, n)
	case "AttributeCertificate":
		return summariseAttributeCertificate(r, n)
	case "ContentInfo":
		return summariseContent(r, n)
	case "OCSPRequest":
		return "Asks for the status of " + listOf(r, n.Child("tbsRequest").Child("requestList"), requestedSerial)
	case "OCSPResponse":
		return summariseOCSPResponse(r, n)
	case "BasicOCSPResponse":
		return summariseStatuses(r, n)
	case "TimeStampReq":
		return "Asks for a time stamp" + english.Labelled(" on ", imprint(n))
	case "TimeStampResp":
		return summariseStampResponse(r, n)
	case "TSTInfo":
		return summariseStamp(r, n)
	}
	return summariseKey(r, n)
}

func summariseCertificate(r *meaning.Reader, n tree.Node) string {
	tbs := n.Child("tbsCertificate")
	subject, issuer := distinguishedName(r, tbs.Child("subject")), tbs.Child("issuer")
	issued := english.Labelled("issued by ", briefName(r, issuer))
	if subject != "" && subject == distinguishedName(r, issuer) {
		issued = "self-issued"
	}
	return english.Join("; ",
		shorten(subject),
		shorten(issued),
		english.Labelled("valid ", line(r, tbs.Child("validity"))),
		alternativeNames(r, tbs.Child("extensions")),
		publicKey(tbs.Child("subjectPublicKeyInfo")),
		line(r, n.Child("signatureAlgorithm")))
}

// shorten keeps one long part from crowding the others out of the line.
func shorten(part string) string {
	const maxPart = 90
	return quote.Shorten(part, maxPart)
}

func alternativeNames(r *meaning.Reader, extensions tree.Node) string {
	return shorten(english.Labelled("for ", line(r, extensionValue(extensions, "subjectAltName"))))
}

// extensionValue returns the value of the first extension of that name, which is absent if there is none.
func extensionValue(extensions tree.Node, name string) tree.Node {
	for extension := range extensions.Items() {
		if oidName(extension.Child("extnID")) == name {
			return inner(extension.Child("extnValue"))
		}
	}
	return tree.Node{}
}

func requestedExtensions(info tree.Node) tree.Node {
	for attribute := range info.Child("attributes").Items() {
		if oidName(attribute.Child("type")) == "extensionRequest" {
			return attribute.Child("values").First()
		}
	}
	return tree.Node{}
}

func summariseRequest(r *meaning.Reader, n tree.Node) string {
	info := n.Child("certificationRequestInfo")
	return english.Join("; ",
		"Request"+english.Labelled(" by ", shorten(distinguishedName(r, info.Child("subject")))),
		alternativeNames(r, requestedExtensions(info)),
		publicKey(info.Child("subjectPKInfo")),
		line(r, n.Child("signatureAlgorithm")))
}

func summariseCRL(r *meaning.Reader, n tree.Node) string {
	tbs := n.Child("tbsCertList")
	revoked := ""
	if tbs.IsSound() {
		revoked = english.Count(tbs.Child("revokedCertificates").Count(), "revoked certificate")
	}
	return english.Join("; ",
		"CRL"+english.Labelled(" of ", shorten(distinguishedName(r, tbs.Child("issuer")))),
		revoked,
		english.Labelled("issued ", day(r, tbs.Child("thisUpdate"))),
		english.Labelled("next due ", day(r, tbs.Child("nextUpdate"))))
}

func summariseAttributeCertificate(r *meaning.Reader, n tree.Node) string {
	info := n.Child("acinfo")
	valid := info.Child("attrCertValidityPeriod")
	return english.Join("; ",
		"Attribute certificate"+english.Labelled(" with ", listOf(r, info.Child("attributes"), line)),
		english.Labelled("valid ", period(r, valid.Child("notBeforeTime"), valid.Child("notAfterTime"))))
}

// instant returns a time in UTC as ISO 8601, or "".
func instant(r *meaning.Reader, n tree.Node) string {
	if !meaning.IsTime(n) {
		return ""
	}
	m, _ := r.Brief(n)
	return m.UTC
}

func day(r *meaning.Reader, n tree.Node) string {
	date, _, _ := strings.Cut(instant(r, n), "T")
	return date
}

func period(r *meaning.Reader, from, to tree.Node) string {
	return english.Join(" ", english.Labelled("from ", day(r, from)), english.Labelled("to ", day(r, to)))
}

func summariseContent(r *meaning.Reader, n tree.Node) string {
	content := n.Child("content")
	if typeOf(content) == "SignedData" {
		return summariseSignedData(r, content)
	}
	encrypted := content.Child("encryptedContentInfo")
	if !encrypted.Exists() {
		encrypted = content.Child("authEncryptedContentInfo")
	}
	return english.Join("; ",
		"CMS "+oidName(n.Child("contentType")),
		english.Labelled("for ", listOf(r, content.Child("recipientInfos"), recipient)),
		english.Labelled("encrypted with ", line(r, encrypted.Child("contentEncryptionAlgorithm"))))
}

func recipient(r *meaning.Reader, n tree.Node) string {
	switch {
	case n.Chose("pwri"):
		return "a password"
	case n.Chose("kekri"):
		return "a shared key"
	case n.Chose("kari"):
		return party(r, n.Child("recipientEncryptedKeys").First().Child("rid"))
	}
	return party(r, n.Child("rid"))
}

// party words the reference to a signer's or a recipient's certificate.
func party(r *meaning.Reader, id tree.Node) string {
	switch {
	case id.Chose("issuerAndSerialNumber"):
		return serial(id.Child("serialNumber")) + english.Labelled(" of ", briefName(r, id.Child("issuer")))
	case id.Chose("subjectKeyIdentifier"):
		return "key " + shortHex(id.Bytes())
	}
	return "a key"
}

func serial(n tree.Node) string {
	if !n.IsSound() {
		return "an unreadable serial number"
	}
	return "serial " + hexInteger(n.Bytes())
}

func summariseSignedData(r *meaning.Reader, signed tree.Node) string {
	certificates, signers := signed.Child("certificates"), signed.Child("signerInfos")
	encapsulated := signed.Child("encapContentInfo")
	content := encapsulated.Child("eContent")
	what := "Signed " + oidName(encapsulated.Child("eContentType"))
	switch {
	case typeOf(inner(content)) == "TSTInfo":
		what = summariseStamp(r, inner(content))
	case signers.IsSound() && signers.Count() == 0:
		what = "Bundle without a signer"
	case encapsulated.IsSound() && !content.Exists():
		what = "Detached signature"
	}
	signer := func(r *meaning.Reader, info tree.Node) string { return signerName(r, info.Child("sid"), certificates) }
	return english.Join("; ",
		what,
		english.Labelled("signer ", listOf(r, signers, signer)),
		countOf(certificates, "certificate"),
		countOf(signed.Child("crls"), "CRL"))
}

func countOf(list tree.Node, noun string) string {
	if !list.IsSound() {
		return ""
	}
	return english.Count(list.Count(), noun)
}

// signerName returns the subject of the enclosed certificate that id refers to, or else the reference.
func signerName(r *meaning.Reader, id, certificates tree.Node) string {
	for certificate := range certificates.Items() {
		tbs := certificate.Child("tbsCertificate")
		same := func(field string) bool {
			return id.Child(field).Exists() && string(id.Child(field).Bytes()) == string(tbs.Child(field).Bytes())
		}
		if same("serialNumber") && same("issuer") {
			return briefName(r, tbs.Child("subject"))
		}
	}
	return party(r, id)
}
