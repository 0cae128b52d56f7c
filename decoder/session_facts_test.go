package decoder_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
)

type factsCard struct {
	Kind, Title, Headline, TEI string
	Rows                       []struct{ Label, Value string }
}

func cardsOf(t *testing.T, input []byte, o decoder.Options) (cards []factsCard) {
	s := open(t, input, o)
	for id := range nodeCount(t, s, 0) {
		cards = append(cards, parsed[struct{ Card factsCard }](t)(s.Details(0, id, true)).Card)
	}
	return cards
}

func factsOf(t *testing.T, input []byte, o decoder.Options) string {
	var text strings.Builder
	for _, card := range cardsOf(t, input, o) {
		if card.Kind == "facts" {
			fmt.Fprintf(&text, "# %s: %s\n", card.Title, card.Headline)
			for _, row := range card.Rows {
				fmt.Fprintf(&text, "%s: %s\n", row.Label, row.Value)
			}
		}
	}
	return text.String()
}

var allProtocols = decoder.Options{Protocols: []string{"all"}}

// The values are those that OpenSSL prints.
func TestCertificatesAndTheirKinHaveCards(t *testing.T) {
	for file, want := range map[string]string{
		"certificate.der": `# Certificate: catalogue.example.org
Issued to: CN=catalogue.example.org
Other names: catalogue.example.org, 192.0.2.7
Issued by: CN=Example Root
Valid from: 2026-12-21 21:17:17 UTC
Valid until: 2027-03-21 21:17:17 UTC
Key: RSA 2048 bits
Usage: digital signature
Purposes: TLS server
Certificate authority: no
Serial number: 0x1a2b3c
Signature algorithm: sha256WithRSAEncryption`,
		"request.pem": `Requested for: CN=catalogue.example.org,O=Example Library,C=DK
Other names: catalogue.example.org, 192.0.2.7
Key: RSA 2048 bits`,
		"revoked.crl": `# Certificate revocation list: 1 revoked certificate
Issued by: CN=Example Root
Issued on: 2026-12-21 21:17:17 UTC
Next due: 2026-12-28 21:17:17 UTC
CRL number: 7
Signature algorithm: sha256WithRSAEncryption
Revoked: serial 0x1a2b3c on 2026-12-21 21:17:17 UTC for keyCompromise`,
		"signed.p7m": `Signed by: Example Root
Certificate: CN=Example Root, valid until 2036-12-18
# Certificate: Example Root`,
		"enveloped.p7m": "Encrypted for: serial 0x07 of Example Stamps",
		"ocsp-response.der": `Outcome: successful
Status: serial 0x1a2b3c is revoked since 2026-12-21 for keyCompromise
Responder: CN=Example Root
Produced: 2026-12-21 21:17:17 UTC`,
		"stamp.tsr": "Time: 2026-12-24 18:27:31 UTC\nOn: a hash by sha256\nPolicy: 1.2.3.4\nSerial number: 0x01",
	} {
		if got := factsOf(t, testkit.Fixture(t, "protocols/pkix/"+file), allProtocols); !strings.Contains(got, want) {
			t.Errorf("%s has\n%s\nwant\n%s", file, got, want)
		}
	}
}

func TestWhatIsCutShortIsNoFact(t *testing.T) {
	whole := testkit.Fixture(t, "protocols/pkix/certificate.der")
	cut := whole[:bytes.Index(whole, []byte("catalogue.example.org"))+len("catalogue")]
	got := factsOf(t, cut, decoder.Options{Protocols: []string{"all"}, Type: "PKIX-Certificates.Certificate"})
	if !strings.Contains(got, "# Certificate: \nIssued to: (cannot be read)\n") || strings.Contains(got, "Key") {
		t.Errorf("got %s", got)
	}
}

func TestOnlyDatesOfZ3950HaveTEIOnTheirCard(t *testing.T) {
	dates := func(input []byte, o decoder.Options) (all, withTEI int) {
		for _, card := range cardsOf(t, input, o) {
			if card.Kind == "datetime" {
				all, withTEI = all+1, withTEI+min(len(card.TEI), 1)
			}
		}
		return all, withTEI
	}
	certificate := testkit.Fixture(t, "protocols/pkix/certificate.der")
	if all, withTEI := dates(certificate, allProtocols); all != 2 || withTEI != 0 {
		t.Errorf("%d of a certificate's %d dates have TEI", withTEI, all)
	}
	commonInfo := append(testkit.Hex(t, "30 11 80 0f"), "20261221143000Z"...)
	if all, withTEI := dates(commonInfo, decoder.Options{Type: "CommonInfo"}); all != 1 || withTEI != 1 {
		t.Errorf("%d of Explain's %d dates have TEI", withTEI, all)
	}
}
