package ldap

import (
	_ "embed"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

//go:embed results.tsv
var results string

// isFailure leaves out the results that RFC 4511 A.1 calls no error, version 2's referral, and a granted Cancel.
func isFailure(code tree.Node) bool {
	switch code.Named() {
	case "success", "compareFalse", "compareTrue", "referral", "partialResults", "saslBindInProgress", "canceled":
		return false
	}
	return code.IsSound()
}

// explain puts a failed result in words.
func explain(r *meaning.Reader, result tree.Node) (words, advice string) {
	code := result.Child("resultCode")
	cause, advice := causeOf(r, result)
	if advice == "" {
		advice = "Read the server's own message, and ask its operator for the log of that moment."
	}
	name := "result " + number(code)
	if code.Named() != "" {
		name = code.Named() + " (" + number(code) + ")"
	}
	return english.Join(", ", name, cause), advice
}

// causeOf returns the row of results.tsv that says the most about a failed result.
func causeOf(r *meaning.Reader, result tree.Node) (cause, advice string) {
	cause, advice = lookUp(number(result.Child("resultCode")))
	for _, key := range windowsCodes(r.Text(result.Child("diagnosticMessage"))) {
		if exactCause, exactAdvice := lookUp(key); exactCause != "" {
			cause, advice = exactCause, exactAdvice
		}
	}
	return cause, advice
}

// plainFailure words a failed result for the verdict.
func plainFailure(m *protocol.Message, op *operation, request, result tree.Node) (p finding.Plain) {
	cause, _ := causeOf(m.Reader, result)
	if cause == "" || isDisconnection(result) {
		return p
	}
	subject := subjectOf(m, op, request)
	p.Title = strings.TrimSuffix(english.Sentence(cause), ".")
	p.Text = strings.Replace(subject, "the bind", "the login", 1) + " failed: " + cause
	if op.name == "bindResponse" {
		p.Operation = loginOf(subject)
	}
	return p
}

// loginOf names a bind with its user, so that the success of another user overcomes no refusal.
func loginOf(subject string) string { return "login" + strings.TrimPrefix(subject, "the bind") }

// windowsCodes returns the first code and the data of a message from Active Directory, as results.tsv spells them.
// Such a message reads "80090308: LdapErr: DSID-0C09044E, comment: AcceptSecurityContext error, data 52e, v4563".
func windowsCodes(message string) []string {
	first, _, _ := strings.Cut(message, " ")
	if !strings.HasSuffix(first, ":") || !strings.Contains(message, "DSID-") {
		return nil
	}
	_, data, _ := strings.Cut(message, ", data ")
	data, _, _ = strings.Cut(data, ",")
	return []string{first, "data " + data + ","}
}

func lookUp(key string) (cause, advice string) {
	_, row, _ := strings.Cut(results, "\n"+key+"\t")
	row, _, _ = strings.Cut(row, "\n")
	cause, advice, _ = strings.Cut(row, "\t")
	return cause, advice
}

// reportFailure reports a failed result. request is the operation that it answers, if that is known.
func reportFailure(m *protocol.Message, op *operation, request tree.Node, related []finding.Place) {
	const maxQuoted = 200
	result := m.Tree.Root().Child("protocolOp")
	code := result.Child("resultCode")
	words, advice := explain(m.Reader, result)
	kind, subject := finding.Diagnostic, subjectOf(m, op, request)+" fails"
	if isDisconnection(result) {
		kind, subject = finding.ClosedAbnormally, "the server ends the connection"
	}
	text := subject + ": " + words
	if code.Named() == "noSuchObject" {
		matched := quote.Shorten(m.Text(result.Child("matchedDN")), maxQuoted)
		text += english.Labelled("; the nearest entry that exists is ", matched)
	}
	f := kind.New("%s", text).Advise("%s", advice)
	if said := diagnosticText(m.Reader, result.Child("diagnosticMessage")); said != "" {
		f = kind.New("%s; the server says %q", text, quote.Shorten(said, maxQuoted)).Advise("%s", advice)
	}
	f = f.Plainly(plainFailure(m, op, request, result))
	// Clients set a small limit on purpose, as when they only ask whether an entry exists.
	if code.Named() == "sizeLimitExceeded" && request.Child("sizeLimit").IntOr(0) > 0 {
		f = f.As(finding.Note).Advise("The request sets a limit of its own. Raise it, or page, to get more entries.")
	}
	m.Report(f, code, related...)
}

// subjectOf names an exchange in a sentence.
func subjectOf(m *protocol.Message, op *operation, request tree.Node) string {
	const maxDN = 200
	subject := "the " + strings.ToLower(op.title)
	if name := request.Child("requestName"); name.Exists() {
		return subject + " " + nameOf(name)
	}
	dn := quote.Shorten(m.Text(targetOf(operationNamed(request.Choice()), request)), maxDN)
	switch {
	case !request.Chose("bindRequest"):
		return subject + english.Labelled(" of ", dn)
	case request.Child("authentication").Chose("simple"):
		return subject + english.Labelled(" as ", dn)
	}
	return subject
}
