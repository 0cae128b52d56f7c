package kerberos

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// maxWaiting bounds the requests that one conversation remembers.
const maxWaiting = 256

// A request's key is its nonce, which tells one that is sent again.
type request = protocol.Request[int64, struct{}]

type conversation struct {
	waiting []*request // Oldest first.
	mayMiss bool
}

func (c *conversation) Check(m *protocol.Message) protocol.Pairing {
	all := layers(m.Tree.Root())
	for _, n := range all {
		checkLayer(m, n)
	}
	message := all[len(all)-1]
	switch kind := message.Choice(); kind {
	case "as-req", "tgs-req", "ap-req":
		c.ask(m, message)
	case "as-rep", "tgs-rep", "ap-rep":
		m.Outcome.Achieved = requestBy(m, message)
		return c.answer(m, strings.TrimSuffix(kind, "rep")+"req")
	case "krb-error":
		return c.answer(m, "")
	}
	return protocol.Unpaired
}

// ask remembers a request. One that is sent again takes the place of the first.
func (c *conversation) ask(m *protocol.Message, message tree.Node) {
	nonce := message.Child("req-body").Child("nonce").IntOr(0)
	asked := protocol.NewRequest(m, nonce, struct{}{})
	asked.Name = message.Choice()
	for i, earlier := range c.waiting {
		if earlier.Key == nonce && earlier.Name == asked.Name {
			c.waiting[i] = &asked
			return
		}
	}
	if len(c.waiting) == maxWaiting {
		c.waiting = c.waiting[1:]
	}
	c.waiting = append(c.waiting, &asked)
}

// answer pairs m with the oldest request of a kind, or of any kind for "".
// Where replies may be missing, the latest is the likelier one.
func (c *conversation) answer(m *protocol.Message, kind string) protocol.Pairing {
	at := -1
	for i, asked := range c.waiting {
		if (kind == "" || asked.Name == kind) && (at < 0 || c.mayMiss) {
			at = i
		}
	}
	if at < 0 {
		return protocol.Unpaired
	}
	asked := c.waiting[at]
	c.waiting = append(c.waiting[:at], c.waiting[at+1:]...)
	return asked.Pair(m)
}

func (c *conversation) Lost() { c.mayMiss = true }

func (c *conversation) End(ending protocol.Ending) (findings []finding.Finding) {
	const advice = "Check that the KDC runs at this address, and that no firewall drops its port, for UDP or for TCP."
	for _, asked := range c.waiting {
		if !c.mayMiss && !ending.Lossy && ending.How != "" && asked.Name != "ap-req" {
			f := asked.Unanswered("The "+strings.ToUpper(asked.Name), ending.After(asked.Time))
			findings = append(findings, f.Advise(advice))
		}
	}
	c.waiting = nil
	return findings
}

// checkLayer reports what a message or a token says by itself.
func checkLayer(m *protocol.Message, n tree.Node) {
	if version := n.Child("pvno"); version.IsSound() && version.IntOr(0) != 5 {
		m.Report(finding.KerberosHeader.New("pvno is %d, not 5", version.IntOr(0)), version)
	}
	if kind := n.Child("msg-type"); kind.IsSound() && !agreesWithTag(n) {
		const text = "msg-type is %d, but the tag is that of %s"
		m.Report(finding.KerberosHeader.New(text, kind.IntOr(0), n.Choice()), kind)
	}
	if code := n.Child("error-code"); code.IsSound() {
		reportError(m, n, code)
	}
	if state := n.Child("negState"); state.Named() == "reject" && !carried(mechanismToken(n)).Exists() {
		const advice = "Check that the service's keytab has the ticket's principal and key version, and read its log."
		m.Report(finding.KerberosError.New("SPNEGO rejects the authentication").Advise(advice), state)
	}
	if n.Chose("negTokenInit") && ntlmStep(n) != "" {
		m.Report(finding.KerberosNotUsed.New("the client starts with NTLM, not Kerberos"), mechanismToken(n))
	}
	checkCipher(m, n.Child("ticket"), "the ticket")
	checkCipher(m, n, "the "+n.Choice())
}

func reportError(m *protocol.Message, failure, code tree.Node) {
	const maxText = 200
	c := conditionOf(code)
	if c.isRoutine() {
		return
	}
	remark := english.Labelled("; the server adds: ", quote.Shorten(m.Text(failure.Child("e-text")), maxText))
	f := finding.KerberosError.New("%s", quote.Line(quote.Shorten(summariseError(m.Reader, failure), 2*maxText)+remark))
	if c.advice != "" {
		f = f.Advise("%s", c.advice)
	}
	if c.words != "" {
		request := requestBy(m, failure)
		f = f.Plainly(finding.Plain{
			Title: strings.TrimSuffix(english.Sentence(c.words), "."),
			Text:  "The " + cmp.Or(request, "request") + " was refused: " + c.words,

			Operation: request,
		})
	}
	m.Report(f, code)
}

// requestBy names the request that an error or a reply answers, so that only its like overcomes a refusal.
// It returns "" if the message does not tell both the client and the service.
func requestBy(m *protocol.Message, answer tree.Node) string {
	const maxNames = 200
	ticket := answer
	if answer.Child("ticket").Exists() {
		ticket = answer.Child("ticket")
	}
	client := principal(m.Reader, answer.Child("cname"), answer.Child("crealm"))
	service := principal(m.Reader, ticket.Child("sname"), ticket.Child("realm"))
	if client == "" || service == "" {
		return ""
	}
	return quote.Shorten("request of "+client+" for "+service, maxNames)
}

// checkCipher notes DES, triple DES and RC4 (RFC 6649, RFC 8429).
func checkCipher(m *protocol.Message, n tree.Node, what string) {
	etype := n.Child("enc-part").Child("etype")
	if name := etype.Named(); strings.HasPrefix(name, "des") || strings.HasPrefix(name, "rc4") {
		m.Report(finding.KerberosWeakCipher.New("%s is encrypted with %s, which is deprecated", what, name), etype)
	}
}
