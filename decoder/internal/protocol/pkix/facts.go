package pkix

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
)

// A factSheet is a card that is being filled in.
type factSheet struct {
	meaning.FactsCard
	r *meaning.Reader
}

// factsOf returns the function that fills in the card of a type, or nil.
func factsOf(typeName string) func(*factSheet, tree.Node) {
	switch typeName {
	case "Certificate":
		return (*factSheet).certificate
	case "CertificationRequest":
		return (*factSheet).request
	case "CertificateList":
		return (*factSheet).revocationList
	case "ContentInfo":
		return (*factSheet).content
	case "OCSPResponse", "BasicOCSPResponse":
		return (*factSheet).statuses
	case "TSTInfo":
		return (*factSheet).stamp
	}
	return nil
}

func factsCard(r *meaning.Reader, n tree.Node) meaning.Card {
	sheet := factSheet{r: r}
	factsOf(typeOf(n))(&sheet, n)
	return sheet.FactsCard
}

// add adds a row if the node is there. What is damaged is called so, since a part of it could pass for the whole.
func (s *factSheet) add(label string, n tree.Node, value string) {
	if !n.Exists() {
		return
	}
	if value == "" || !isWhole(n) {
		value = "(cannot be read)"
	}
	s.Rows = append(s.Rows, meaning.Fact{Node: n, Label: label, Value: value})
}

// isWhole reports whether a value and all beneath it are sound, and hold nothing for which the type has no place.
func isWhole(n tree.Node) bool {
	stack.Relieve()
	for child := n.First(); child.Exists(); child = child.Next() {
		if child.Entry().Role != tree.Guess && !isWhole(child) {
			return false
		}
	}
	role := n.Entry().Role
	return n.IsSound() && role != tree.Unexpected && role != tree.Unreadable
}

func (s *factSheet) headline(subject tree.Node) {
	if isWhole(subject) {
		s.Headline = briefName(s.r, subject)
	}
}

func (s *factSheet) name(label string, n tree.Node) {
	value := distinguishedName(s.r, n)
	if !n.First().Exists() {
		value = "(empty)"
	}
	s.add(label, n, value)
}

func (s *factSheet) time(label string, n tree.Node) { s.add(label, n, s.moment(n)) }

// moment returns a time as in "2026-12-24 19:30:00 UTC", or "".
func (s *factSheet) moment(n tree.Node) string {
	return strings.Replace(strings.Replace(instant(s.r, n), "T", " ", 1), "Z", " UTC", 1)
}

func (s *factSheet) key(info tree.Node) { s.add("Key", info, publicKey(info)) }

func (s *factSheet) serial(n tree.Node) { s.add("Serial number", n, hexInteger(n.Bytes())) }

func (s *factSheet) signature(signed tree.Node) {
	algorithm := signed.Child("signatureAlgorithm")
	s.add("Signature algorithm", algorithm, oidName(algorithm.Child("algorithm")))
}

func (s *factSheet) certificate(n tree.Node) {
	tbs := n.Child("tbsCertificate")
	s.Title = "Certificate"
	s.headline(tbs.Child("subject"))
	s.name("Issued to", tbs.Child("subject"))
	s.otherNames(tbs.Child("extensions"))
	s.name("Issued by", tbs.Child("issuer"))
	s.time("Valid from", tbs.Child("validity").Child("notBefore"))
	s.time("Valid until", tbs.Child("validity").Child("notAfter"))
	s.key(tbs.Child("subjectPublicKeyInfo"))
	s.usage(tbs.Child("extensions"))
	s.serial(tbs.Child("serialNumber"))
	s.signature(n)
}

func (s *factSheet) request(n tree.Node) {
	info := n.Child("certificationRequestInfo")
	s.Title = "Certificate request"
	s.headline(info.Child("subject"))
	s.name("Requested for", info.Child("subject"))
	s.otherNames(requestedExtensions(info))
	s.key(info.Child("subjectPKInfo"))
	s.usage(requestedExtensions(info))
	s.signature(n)
}

func (s *factSheet) otherNames(extensions tree.Node) {
	names := extensionValue(extensions, "subjectAltName")
	var words []string
	for name := range names.Items() {
		words = append(words, generalName(s.r, name))
	}
	s.add("Other names", names, strings.Join(words, ", "))
}

// usageWords words the bits of KeyUsage, in their order (RFC 5280 4.2.1.3).
const usageWords = "digital signature,non-repudiation,key encipherment,data encipherment,key agreement," +
	"signing certificates,signing CRLs,only to encipher,only to decipher"

func (s *factSheet) usage(extensions tree.Node) {
	bits, usage := extensionValue(extensions, "keyUsage"), ""
	for i, word := range strings.Split(usageWords, ",") {
		if typeOf(bits) == "KeyUsage" && bits.Bit(i) {
			usage = english.Join(", ", usage, word)
		}
	}
	if typeOf(bits) == "KeyUsage" {
		usage = cmp.Or(usage, "(none)")
	}
	s.add("Usage", bits, usage)

	list, purposes := extensionValue(extensions, "extKeyUsage"), ""
	for purpose := range list.Items() {
		purposes = english.Join(", ", purposes, purposeWords(oidName(purpose)))
	}
	s.add("Purposes", list, purposes)

	constraints, authority := extensionValue(extensions, "basicConstraints"), ""
	if constraints.Child("cA").IsTrue() {
		length := meaning.Number(constraints.Child("pathLenConstraint"))
		authority = "yes" + english.Labelled(", with path length ", length)
	} else if typeOf(constraints) == "BasicConstraints" {
		authority = "no"
	}
	s.add("Certificate authority", constraints, authority)
}

func purposeWords(name string) string {
	switch name {
	case "serverAuth":
		return "TLS server"
	case "clientAuth":
		return "TLS client"
	case "codeSigning", "emailProtection", "timeStamping":
		return english.SpellOut(name)
	}
	return name
}

// maxRows is how many items of a list get a row; the tree has the rest.
const maxRows = 20

// list adds a row for each of the first items, and one that counts the rest.
func (s *factSheet) list(label string, list tree.Node, word func(tree.Node) string) {
	listed := 0
	for item := range list.Items() {
		if listed == maxRows {
			s.add(label, list, "and "+english.CountAs(list.Count()-listed, "other", "others"))
			return
		}
		s.add(label, item, word(item))
		listed++
	}
}

func (s *factSheet) revocationList(n tree.Node) {
	tbs := n.Child("tbsCertList")
	revoked := tbs.Child("revokedCertificates")
	s.Title = "Certificate revocation list"
	if tbs.IsSound() {
		s.Headline = english.Count(revoked.Count(), "revoked certificate")
	}
	s.name("Issued by", tbs.Child("issuer"))
	s.time("Issued on", tbs.Child("thisUpdate"))
	s.time("Next due", tbs.Child("nextUpdate"))
	number := extensionValue(tbs.Child("crlExtensions"), "cRLNumber")
	s.add("CRL number", number, meaning.Number(number))
	s.signature(n)
	s.list("Revoked", revoked, func(entry tree.Node) string {
		reason := extensionValue(entry.Child("crlEntryExtensions"), "cRLReason").Named()
		return serial(entry.Child("userCertificate")) +
			english.Labelled(" on ", s.moment(entry.Child("revocationDate"))) + english.Labelled(" for ", reason)
	})
}

func (s *factSheet) content(n tree.Node) {
	content := n.Child("content")
	certificates := content.Child("certificates")
	s.Title, s.Headline = "CMS message", summariseContent(s.r, n)
	s.add("Type", n.Child("contentType"), oidName(n.Child("contentType")))
	s.list("Signed by", content.Child("signerInfos"), func(info tree.Node) string {
		return signerName(s.r, info.Child("sid"), certificates)
	})
	s.list("Encrypted for", content.Child("recipientInfos"), func(info tree.Node) string {
		return recipient(s.r, info)
	})
	s.certificates(certificates)
}

func (s *factSheet) certificates(list tree.Node) {
	s.list("Certificate", list, func(n tree.Node) string {
		end := n.Child("tbsCertificate").Child("validity").Child("notAfter")
		return cmp.Or(line(s.r, n), n.Choice()) + english.Labelled(", valid until ", day(s.r, end))
	})
}

func (s *factSheet) statuses(n tree.Node) {
	s.Title = "OCSP response"
	if status := n.Child("responseStatus"); status.Exists() {
		s.add("Outcome", status, status.Named())
		n = inner(n.Child("responseBytes").Child("response"))
	}
	data := n.Child("tbsResponseData")
	s.list("Status", data.Child("responses"), func(one tree.Node) string { return certificateStatus(s.r, one) })
	if id := data.Child("responderID"); id.Chose("byName") {
		s.name("Responder", id)
	}
	s.time("Produced", data.Child("producedAt"))
	s.signature(n)
	s.certificates(n.Child("certs"))
}

func (s *factSheet) stamp(n tree.Node) {
	s.Title = "Time stamp"
	s.time("Time", n.Child("genTime"))
	s.add("On", n.Child("messageImprint"), imprint(n))
	s.add("Policy", n.Child("policy"), oidName(n.Child("policy")))
	s.serial(n.Child("serialNumber"))
}
