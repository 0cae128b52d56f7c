// Package pkix is certificates, requests, CRLs, CMS, OCSP, time stamps and keys, as a [protocol.Protocol].
// It names and explains them. It verifies no signature, decrypts nothing, and never looks at the clock.
package pkix

import (
	"cmp"
	"embed"
	"strings"

	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

//go:embed modules
var files embed.FS

var modules = protocol.Modules{Files: &files}

// modulePrefix starts the name of each module.
const modulePrefix = "PKIX-"

// Protocol has no one type of message: each of [kinds] is one.
type Protocol struct{ wire.BER }

var _ interface {
	protocol.Protocol
	protocol.Recogniser
	protocol.NearFitter
	protocol.ModuleOwner
	wire.DecodedViewer
	wire.Nested
	meaning.Vocabulary
	meaning.Formatter
} = Protocol{}

// Name returns "pkix".
func (Protocol) Name() string { return "pkix" }

// Title returns "PKIX".
func (Protocol) Title() string { return "PKIX" }

// Nested says that its values are parts of each other.
func (Protocol) Nested() {}

// Modules returns its ASN.1 and its OIDs.
func (Protocol) Modules() *protocol.Modules { return &modules }

// Type returns Certificate, the commonest of its types.
func (Protocol) Type() *schema.Type { return modules.Type("Certificate") }

// Owns reports whether t is one of the kinds.
func (Protocol) Owns(t *schema.Type) bool { return kindWithOrigin(t.Origin) != nil }

// Read binds data as the kind that it is.
func (p Protocol) Read(b *bind.Binder, into *tree.Tree, data []byte) {
	if p.Recognise(b, into, data, true) == nil {
		b.Bind(into, data, p.Type())
	}
}

// Describe names a value by its type.
func (Protocol) Describe(r *meaning.Reader) protocol.Description {
	root := r.Tree.Root()
	name := root.Name()
	summary := summarise(r, root)
	if summary == "" {
		summary = name
	}
	return protocol.Description{Name: name, Summary: summary}
}

// Follow starts the checks of one input.
func (Protocol) Follow(protocol.Connection) protocol.Conversation { return &checker{} }

// typeOf returns the name under which a node's structure is written in these modules, or "".
func typeOf(n tree.Node) string {
	base := n.Base()
	if base == nil || !strings.HasPrefix(base.Origin, modulePrefix) {
		return ""
	}
	module, name, _ := strings.Cut(base.Origin[len(modulePrefix):], ".")
	switch module {
	case "Certificates", "Extensions", "Keys", "CMS", "OCSP", "TimeStamps":
		return name
	}
	return "" // It is a user's, such as PKIX-CommonTypes-2009.
}

// oidName returns the name of an OBJECT IDENTIFIER, or else its dotted form.
func oidName(n tree.Node) string {
	dotted := n.OID().Dotted
	if name := modules.OIDName(dotted); name != "" {
		return name
	}
	return dotted
}

// inner returns the value that a string carries, or else the node itself.
func inner(n tree.Node) tree.Node {
	for child := n.First(); child.Exists(); child = child.Next() {
		if child.Entry().Role == tree.Carried {
			return child
		}
	}
	return n
}

// Noun returns the verdict's word for a value.
func (Protocol) Noun(name string) string {
	switch name {
	case "Certificate":
		return "certificate"
	case "CertificateList":
		return "revocation list"
	case "CertificationRequest":
		return "certificate request"
	}
	return english.Join(" ", cmp.Or(name, "PKIX"), "value")
}
