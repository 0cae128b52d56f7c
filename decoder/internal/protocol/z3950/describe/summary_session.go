package describe

import (
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// The summaries of the PDUs that open, steer and close a conversation.

func summariseInitRequest(r *meaning.Reader, pdu tree.Node) string {
	line := append(make([]byte, 0, usualLineSize), "Init"...)
	line = appendImplementation(r, line, " from ", pdu)
	line = appendInitTerms(r, line, pdu)
	return string(english.AppendLabelled(line, ", user ", user(r, pdu)))
}

func summariseInitResponse(r *meaning.Reader, pdu tree.Node) string {
	result := pdu.Child("result")
	if result.IsFalse() {
		return summariseRefusal(r, pdu)
	}
	outcome := "Init response" // The result is missing or damaged.
	if result.IsTrue() {
		outcome = "Accepted"
	}
	line := append(make([]byte, 0, usualLineSize), outcome...)
	line = appendImplementation(r, line, " by ", pdu)
	return string(appendInitTerms(r, line, pdu))
}

func summariseRefusal(r *meaning.Reader, pdu tree.Node) string {
	refusal := string(appendImplementation(r, []byte("Init refused"), " by ", pdu))
	if excuse := Excuse(r); excuse != "" && len(r.Diagnostics) == 0 {
		return refusal + `: "` + excuse + `"`
	}
	return withDiagnostic(r, refusal)
}

// appendImplementation appends the name and version of a program behind a label, or nothing if there is neither.
func appendImplementation(r *meaning.Reader, dst []byte, label string, init tree.Node) []byte {
	name, version := init.Child("implementationName"), init.Child("implementationVersion")
	if name.Has(tree.Secret) || version.Has(tree.Secret) {
		return dst
	}
	size := len(dst)
	dst = appendText(r, dst, label, name)
	if len(dst) > size {
		label = " "
	}
	number, _, _ := strings.Cut(r.Text(version), " ") // YAZ appends the hash of its commit.
	return english.AppendLabelled(dst, label, number)
}

func appendInitTerms(r *meaning.Reader, dst []byte, init tree.Node) []byte {
	dst = english.AppendLabelled(dst, ", version ", versionNumber(init))
	return english.AppendLabelled(dst, ", ", strings.Join(NegotiatedCharsets(r), " or "))
}

// versionNumber returns the highest version in digits, or "".
func versionNumber(init tree.Node) string {
	if version := Version(init); version > 0 {
		return strconv.Itoa(version)
	}
	return ""
}

func summariseClose(r *meaning.Reader, pdu tree.Node) string {
	line := append(make([]byte, 0, usualLineSize), "Close"...)
	line = english.AppendLabelled(line, ": ", english.SpellOut(pdu.Child("closeReason").Named()))
	if words := pdu.Child("diagnosticInformation"); len(words.Bytes()) > 0 {
		line = r.AppendText(append(line, `, "`...), words)
		line = append(line, '"')
	}
	return string(line)
}

func summariseChallenge(_ *meaning.Reader, pdu tree.Node) string {
	return english.Join(": ", "Challenge", pdu.Child("securityChallenge").Syntax().Title)
}

func summariseChallengeAnswer(r *meaning.Reader, _ tree.Node) string {
	return withDiagnostic(r, "Answer to the challenge")
}

func summariseResourceControlRequest(_ *meaning.Reader, pdu tree.Node) string {
	if pdu.Child("responseRequired").IsTrue() {
		return "Resource report: go on?"
	}
	return "Resource report"
}

func summariseResourceControlResponse(_ *meaning.Reader, pdu tree.Node) string {
	if pdu.Child("continueFlag").IsTrue() {
		return "Go on"
	}
	return "Stop"
}

func summariseTrigger(_ *meaning.Reader, pdu tree.Node) string {
	return english.Join(": ", "Trigger", english.SpellOut(pdu.Child("requestedAction").Named()))
}

func summariseReportRequest(*meaning.Reader, tree.Node) string { return "Ask for a resource report" }

func summariseReportResponse(_ *meaning.Reader, pdu tree.Node) string {
	return statusWords(pdu.Child("resourceReportStatus"), "Resource report", "Resource report")
}
