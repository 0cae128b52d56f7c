package describe

import (
	"bytes"
	"math/bits"
	"strings"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Version returns the highest version that an Init request or response names, or 0.
func Version(init tree.Node) int {
	const versions1To3 = 0b111
	return bits.Len64(init.Child("protocolVersion").Bits() & versions1To3)
}

// CharsetName returns the name of one character set of a proposal or a response, or "" for none.
func CharsetName(n tree.Node) string {
	switch {
	case n.Chose("iso10646"):
		return n.Child("encodingLevel").OID().Name
	case n.Chose("externallySpecified") && n.Payload().Kind().IsString():
		return string(n.Payload().Bytes())
	case n.Chose("iso2022"):
		return "ISO 2022"
	case n.Chose("private"):
		return "a private character set"
	}
	return ""
}

// NegotiatedCharsets returns the sets that an Init request proposes or an Init response selects.
func NegotiatedCharsets(r *meaning.Reader) (names []string) {
	for set := range r.Find(CharsetProposal.Base()).Child("proposedCharSets").Items() {
		names = append(names, CharsetName(set))
	}
	if name := CharsetName(r.Find(CharsetResponse.Base()).Child("selectedCharSets")); name != "" {
		names = append(names, name)
	}
	return names
}

// user returns who an Init request says it is, without any secret.
func user(r *meaning.Reader, init tree.Node) string {
	auth := init.Child("idAuthentication")
	if auth.Kind() == schema.VisibleString {
		name, _ := SplitOpen(auth.Bytes())
		text, _ := meaning.Narrow(r.Forced).Decode(name)
		return text
	}
	name := auth.Child("userId")
	if !name.Has(tree.Secret) {
		return r.Text(name)
	}
	if text, _, found := strings.Cut(r.Text(name), "/"); found { // The password follows it.
		return text
	}
	return ""
}

// SplitOpen splits open authentication, which is "user/password" or "user password" by custom.
// A single word may be a password itself.
func SplitOpen(open []byte) (user, password []byte) {
	at := bytes.IndexAny(open, "/ \t:")
	if at < 0 {
		return nil, open
	}
	return open[:at], open[at+1:]
}
