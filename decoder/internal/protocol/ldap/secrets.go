package ldap

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// The secrets are found by their tags, so that plain BER and the types of a user's module show theirs too.

// The tags of the operations that hold secrets (RFC 4511).
const (
	bindRequest      = 0
	compareRequest   = 14
	extendedRequest  = 23
	extendedResponse = 24
)

// The context tags of their fields.
const (
	simpleAuthentication = 0
	saslAuthentication   = 3
	responseValue        = 11

	extensibleMatch = 9
	matchType       = 2
)

// genPasswd is the first byte of the field that holds a generated password.
const genPasswd = 0x80

// passwordModify is the name of the extended operation that changes a password (RFC 3062).
const passwordModify = "1.3.6.1.4.1.4203.1.11.1"

// operationOf returns the operation of what looks like an LDAP message, with the number of its tag.
func operationOf(root tree.Node) (operation tree.Node, number uint64) {
	messageID := root.First()
	if messageID.Kind() != schema.Integer || root.IsNamedByChoice() {
		return tree.Node{}, 0
	}
	tag, _ := messageID.Next().Tag()
	if tag.Class() != schema.Application {
		return tree.Node{}, 0
	}
	return messageID.Next(), tag.Number()
}

// Secrets marks the passwords of binds and of password changes, and the values of password attributes.
func (Protocol) Secrets(root tree.Node, mark *secret.Marker) {
	markByTags(root, mark)
	if mark.Damaged && isDeclared(root, "LDAP-V3.LDAPMessage") {
		markUnread(root.Tree, mark)
	}
}

func markByTags(root tree.Node, mark *secret.Marker) {
	operation, number := operationOf(root)
	if !operation.Exists() {
		return
	}
	switch first := operation.First(); number {
	case bindRequest:
		name := first.Next()
		markAuthentication(name.Next(), mark)
	case extendedRequest:
		if string(first.Bytes()) == passwordModify {
			mark.All(first.Next(), "")
		}
	case extendedResponse:
		markGeneratedPassword(operation, mark)
	}
	for n := range root.Tree.Nodes() {
		if hasValues(n) && isPasswordAttribute(n.Bytes()) {
			mark.All(n.Next(), "")
		}
	}
}

// markUnread goes by the bytes of a damaged message, since its tree may not reach the secrets. Where a value
// ends is then in doubt, so it marks all that follows the name of a password attribute or a generated password's tag.
func markUnread(t *tree.Tree, mark *secret.Marker) {
	const octetString, headerBytes = 0x04, 2
	data := t.Message()
	for at := 0; at+2*headerBytes < len(data); at++ {
		size, contents := int(data[at+1]), data[at+headerBytes:]
		switch {
		case data[at] == octetString && size < len(contents) && isPasswordAttribute(contents[:size]):
			mark.Span(t, int32(at+headerBytes+size), t.Size)
			return
		case data[at] == sequenceTag && contents[0] == genPasswd && int(contents[1]) == size-headerBytes:
			mark.Span(t, int32(at+2*headerBytes), t.Size)
			return
		}
	}
}

func markAuthentication(n tree.Node, mark *secret.Marker) {
	switch tag, _ := n.Tag(); {
	case tag.Class() != schema.Context:
	case tag.Number() == simpleAuthentication:
		mark.All(n, "password")
	case tag.Number() == saslAuthentication:
		mechanism := n.First()
		mark.All(mechanism.Next(), "")
	default: // Such as Microsoft's NTLM.
		mark.All(n, "")
	}
}

// markGeneratedPassword knows the answer to a password change by its shape, since it has no name: SEQUENCE { [0] }.
func markGeneratedPassword(response tree.Node, mark *secret.Marker) {
	for field := range response.Items() {
		value := field.Bytes()
		h, err := ber.ReadHeader(value)
		if !field.HasTag(schema.Context, responseValue) || err != nil || value[0] != sequenceTag {
			continue
		}
		if len(value) > h.Size && value[h.Size] == genPasswd {
			mark.All(field, "")
		}
	}
}

// hasValues reports whether n stands where an attribute's name does, with its values after it.
// In the list of attributes that a search asks for, only another name follows.
func hasValues(n tree.Node) bool {
	if !n.Next().Exists() {
		return false
	}
	parent := n.Parent()
	tag, _ := parent.Tag()
	// A "not" hides its tag.
	if tag == schema.NewTag(schema.Context, extensibleMatch) || parent.Chose("extensibleMatch") {
		return n.HasTag(schema.Context, matchType)
	}
	if n.Kind() != schema.OctetString || n != parent.First() || n.Chose("present") {
		return false
	}
	isFilter := tag.Class() == schema.Context
	isComparison := parent.Parent().HasTag(schema.Application, compareRequest)
	return isFilter || isComparison || n.Next().HasTag(schema.Universal, schema.Set.Tag().Number())
}

// Attributes that hold passwords or their hashes, in lower case, besides those whose name ends in "password".
var passwordAttributes = []string{
	"2.5.4.35", "unicodepwd", "dbcspwd", "ms-mcs-admpwd", "pwdhistory", "ntpwdhistory", "lmpwdhistory",
	"passwordhistory", "sambapasswordhistory", "krbprincipalkey", "krb5key", "ipanthash", "olcrootpw", "userpkcs12",
}

// isPasswordAttribute takes a name with any options, as in "userPassword;binary".
func isPasswordAttribute(description []byte) bool {
	const maxLength = 64
	name, _, _ := bytes.Cut(description, []byte(";"))
	if len(name) > maxLength {
		return false
	}
	lower := strings.ToLower(string(name))
	return strings.HasSuffix(lower, "password") || slices.Contains(passwordAttributes, lower)
}

// PublicText returns nil: no name is masked, so none can give a password away.
func (Protocol) PublicText(tree.Node) []byte { return nil }

// MayEcho yields the diagnosticMessage of a result.
func (Protocol) MayEcho(root tree.Node) iter.Seq[tree.Node] {
	return func(yield func(tree.Node) bool) {
		operation, _ := operationOf(root)
		if resultCode := operation.First(); resultCode.Kind() == schema.Enumerated {
			matchedDN := resultCode.Next()
			yield(matchedDN.Next())
		}
	}
}
