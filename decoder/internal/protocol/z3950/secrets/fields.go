// Package secrets knows where Z39.50 holds passwords, tickets and card numbers, in sound messages and in damaged ones.
package secrets

import (
	"bytes"
	"strings"

	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Finder is the [secret.Finder] of Z39.50.
type Finder struct{}

// Secrets marks those of a PDU, of a lone value, or of what is left of an Init.
func (Finder) Secrets(root tree.Node, mark *secret.Marker) {
	pdu := apdu.TagOf(root)
	tag := pdu
	if tag == 0 {
		tag = outerTag(root)
	}
	// Where the fields of such a PDU are out of place, any of them may be the password.
	hasCredentials := tag == apdu.InitRequest || tag == apdu.AccessControlResponse || tag == apdu.ServicesRequest
	entries := root.Tree.Entries
	for id := range entries {
		n := tree.Node{Tree: root.Tree, ID: tree.ID(id)}
		switch e := &entries[id]; {
		case e.Flags&tree.Secret != 0:
		case hasCredentials && isOutOfPlace(e.Role):
			mark.All(n, "")
		case e.Declared != nil && e.Declared.Name == "DatabaseName":
			markParameters(n, mark)
		case e.Field != nil && ruledFields.MayHave(e.Field.Name):
			markField(n, e.Field, mark)
		}
	}
	switch {
	case pdu != 0:
		markDamagedInit(root, pdu, mark)
	case root.Name() == "IdAuthentication":
		markAuthentication(root, mark)
	default:
		markUnnamedInit(root, tag, mark)
	}
}

// outerTag returns the tag of the PDU that a message would be, whatever it was read as.
func outerTag(root tree.Node) apdu.Tag {
	tag, _ := root.Tag()
	if tag.Class() != schema.Context || tag.Number() > uint64(apdu.LastTag) {
		return 0
	}
	return apdu.Tag(tag.Number())
}

func isOutOfPlace(role tree.Role) bool {
	return role == tree.Unreadable || role == tree.Trailing || role == tree.Unexpected
}

// A rule marks the secret that a field may hold.
type rule struct {
	field  string
	module string // That the field must belong to, or "".
	mark   func(n tree.Node, mark *secret.Marker)
}

const core, prompts, order = "Z39-50-APDU-1995.", "AccessControlFormat-prompt-1.", "ESFormat-ItemOrder."

var rules = []rule{
	{"addinfo", core, markParameters},
	{"diagnosticInformation", core, markParameters},
	{"information", core, markParameters},
	{"password", "", markPassword},
	{"newPassword", "", markPassword},
	{"idAuthentication", core, markAuthentication},
	{"userId", core, markUserAndPassword},
	{"securityChallengeResponse", core, markChallengeResponse},
	{"taskSpecificParameters", core, markUnreadOrder},
	{"promptResponse", prompts, markPromptResponse},
	{"defaultResponse", prompts, markPromptResponse},
	{"credential", prompts, markWhole},
	{"ticket", "AccessControlFormat-krb-1.", markTicket},
	{"randomNumber", "AccessControlFormat-des-1.", markDESResponse},
	{"cardNumber", order, markCardNumber},
	{"expirationDate", order, markWhole},
}

var ruledFields = func() (names tree.NameFilter) {
	for _, r := range rules {
		names.Add(r.field)
	}
	return names
}()

func markField(n tree.Node, field *schema.Field, mark *secret.Marker) {
	for i := range rules {
		if r := &rules[i]; r.field == field.Name && strings.HasPrefix(field.Owner.Origin, r.module) {
			r.mark(n, mark)
			return
		}
	}
}

func markWhole(n tree.Node, mark *secret.Marker)      { mark.All(n, "") }
func markTicket(n tree.Node, mark *secret.Marker)     { mark.All(n, "ticket") }
func markCardNumber(n tree.Node, mark *secret.Marker) { mark.All(n, "card number") }

// markPassword also serves users' own modules, where the name leaves no doubt if the field is a string.
func markPassword(n tree.Node, mark *secret.Marker) {
	if n.Kind().IsString() || strings.HasPrefix(n.Entry().Field.Owner.Origin, core) {
		mark.All(n, "password")
	}
}

func markDESResponse(n tree.Node, mark *secret.Marker) {
	if n.Parent().Chose("response") { // It is enciphered with the password, which can be guessed from it.
		mark.All(n, "")
	}
}

func markAuthentication(n tree.Node, mark *secret.Marker) {
	switch n.Kind() {
	case schema.Sequence: // Its fields have names of their own.
	case schema.VisibleString:
		_, password := describe.SplitOpen(n.Bytes())
		markTail(n, password, mark)
	case schema.External:
		markUnknownFormat(n, mark)
	default:
		mark.All(n, "")
	}
}

func markChallengeResponse(n tree.Node, mark *secret.Marker) {
	if n.Kind() == schema.External {
		markUnknownFormat(n, mark)
	} else {
		mark.All(n, "password")
	}
}

// markUnknownFormat marks all that an EXTERNAL holds, unless its fields are known.
func markUnknownFormat(external tree.Node, mark *secret.Marker) {
	base := external.Payload().Base()
	if base == nil || !strings.HasPrefix(base.Origin, "AccessControlFormat-") {
		mark.All(external.Child("encoding"), "")
	}
}

func markPromptResponse(n tree.Node, mark *secret.Marker) {
	prompt := n.Parent().Child("promptId")
	isText := n.Kind().IsText()
	switch kind := prompt.Child("type").Named(); {
	case kind == "groupId", kind == "userId", kind == "copyright":
	case isText && (kind == "password" || kind == "newPassword" || asksForPassword(prompt.Bytes())):
		mark.All(n, "password")
	case isText, n.Chose("encrypted"):
		mark.All(n, "")
	}
}

// asksForPassword reports whether a prompt in free words is one for a password.
func asksForPassword(prompt []byte) bool {
	prompt = bytes.ToLower(prompt)
	return bytes.Contains(prompt, []byte("pass")) || bytes.Contains(prompt, []byte("secret"))
}

// markUnreadOrder marks an ItemOrder that could not be read, since it may hold a card number.
func markUnreadOrder(parameters tree.Node, mark *secret.Marker) {
	const itemOrder = "1.2.840.10003.9.4"
	if parameters.Parent().Child("packageType").OID().Dotted != itemOrder {
		return
	}
	if form := parameters.Payload().Choice(); form != "esRequest" && form != "taskPackage" {
		mark.All(parameters.Child("encoding"), "")
	}
}
