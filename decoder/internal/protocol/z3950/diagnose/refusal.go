package diagnose

import (
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

const adviceOnAccount = "Ask the provider for a user name and a password, and send them in Init."

// hasCredentials reports whether an Init request says who the client is, in any way.
func hasCredentials(init tree.Node) bool {
	const accessControlFormats = "1.2.840.10003.8"
	auth := init.Child("idAuthentication")
	if auth.Chose("idPass") {
		for field := auth.First(); field.Exists(); field = field.Next() {
			if len(field.Bytes()) > 0 {
				return true
			}
		}
	} else if len(auth.Bytes()) > 0 {
		return true
	}
	for item := range init.Child("otherInfo").Items() {
		if isSubtype(item.Child("information").Syntax().Dotted, accessControlFormats) {
			return true
		}
	}
	return isSubtype(init.Child("userInformationField").Syntax().Dotted, accessControlFormats)
}

// isAboutLogin reports whether a diagnostic says that the server does not accept who the client is.
// Servers say so under the general conditions too, in their own words.
func isAboutLogin(d describe.Diagnostic) bool {
	switch d.Bib1 {
	case 101, 222, 236, 1010, 1011, 1013, 1014:
		return true
	case 0, 1, 2, 100, 1020:
		return speaksOfLogin(d.Addinfo)
	}
	return false
}

func speaksOfLogin(words string) bool {
	words = strings.ToLower(words)
	stems := []string{"passw", "credential", "authenticat", "unauthori", "login", "logon"}
	return slices.ContainsFunc(stems, func(stem string) bool { return strings.Contains(words, stem) })
}

func (k *checker) reportRefusal(result tree.Node, asked *request) {
	f, mayBeLogin := k.explainRefusal()
	if mayBeLogin && k.anonymous {
		f.Text += "; the request has no credentials"
		if f.Advice == finding.InitRefused.Remedy {
			f.Advice = "Ask the server's operator whether you need an account, and whether your address is allowed."
		}
	}
	f = f.Plainly(k.plainRefusal(f, mayBeLogin))
	if asked == nil {
		k.m.Report(f, result)
	} else {
		k.m.Report(f, result, k.placeInRequest(asked, "idAuthentication"))
	}
}

// explainRefusal returns the finding on a refused Init, and whether credentials may be the cause.
func (k *checker) explainRefusal() (f finding.Finding, mayBeLogin bool) {
	f = finding.InitRefused.New("the server refuses Init")
	reasons, excuse := k.reasonsForRefusal()
	versions := k.root.Child("protocolVersion").Bits() & (versions1And2 | version3)
	switch diagnostics := k.ownDiagnostics(); {
	case len(diagnostics) > 0:
		f.Text += " with " + reasons
		d := describe.ReadDiagnostic(k.m.Reader, diagnostics[0])
		isVague := d.Bib1 == 0 || d.Bib1 == 1 || d.Bib1 == 100
		if !isVague && !isAboutLogin(d) && !speaksOfLogin(excuse) {
			return f.Advise("%s", d.Advice), false
		}
	case excuse != "":
		f.Text += " with " + reasons
		if !speaksOfLogin(excuse) {
			f.Advice = "Go by the server's words, or pass them on to its operator."
		}
	case k.offer.seen && versions != 0 && !haveVersionInCommon(k.offer.versions, versions):
		f.Text += ", and the two sides have no protocol version in common"
		return f.Advise("Offer versions 1, 2 and 3 in Init."), false
	case k.m.Partial:
		f.Text += ", and the text does not say why"
	default:
		f.Text += " and gives no reason"
	}
	return f, true
}

// reasonsForRefusal returns all that the server says, and the part of it that is in words of its own.
func (k *checker) reasonsForRefusal() (reasons, excuse string) {
	const maxDiagnostics = 3
	diagnostics := k.ownDiagnostics()
	for _, n := range diagnostics[:min(len(diagnostics), maxDiagnostics)] {
		reasons = english.Join("; ", reasons, "diagnostic "+describe.ReadDiagnostic(k.m.Reader, n).String())
	}
	excuse = describe.Excuse(k.m.Reader)
	if excuse != "" {
		reasons = english.Join("; ", reasons, `the words "`+excuse+`"`)
	}
	return reasons, excuse
}
