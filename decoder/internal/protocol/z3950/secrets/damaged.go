package secrets

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// The credentials of an Init that is damaged or cut are known by their tags and bytes, where no schema names them.

// The context tags of the credentials.
const (
	idAuthenticationTag = 7
	groupIDTag          = 0
	userIDTag           = 1
	passwordTag         = 2
)

// markDamagedInit is for a message that was read as the PDU with that tag.
func markDamagedInit(pdu tree.Node, tag apdu.Tag, mark *secret.Marker) {
	if tag == apdu.InitRequest {
		markSwallowed(pdu, mark)
	}
	if isInit(tag) && mark.Damaged {
		markBeforeImplementation(pdu.Tree, true, mark)
	}
}

// markUnnamedInit is for any other message. tag is the one that it would have as a PDU.
func markUnnamedInit(root tree.Node, tag apdu.Tag, mark *secret.Marker) {
	role := root.Entry().Role
	if role != tree.Record && (root.Has(tree.Open) || root.Kind() == 0) {
		markPieceOfInit(root, mark)
		markBeforeImplementation(root.Tree, isInit(tag) || role == tree.Unreadable, mark)
	}
}

func isInit(tag apdu.Tag) bool { return tag == apdu.InitRequest || tag == apdu.InitResponse }

// markSwallowed looks for a value of an Init that, by a wrong length, holds the fields after it.
func markSwallowed(init tree.Node, mark *secret.Marker) {
	auth := init.Child("idAuthentication")
	for _, name := range [...]tree.Node{auth.Child("groupId"), auth.Child("userId")} {
		if bytes.ContainsFunc(name.Bytes(), func(r rune) bool { return r < ' ' }) {
			mark.All(name, "")
		}
	}
	const maxHonestSize = 8
	for n := range init.Items() {
		if name := n.Name(); name == "idAuthentication" || strings.HasPrefix(name, "implementation") {
			break // No credentials come after these.
		}
		isShortByNature := n.Kind() == schema.Integer || n.Kind() == schema.BitString
		if !n.IsSound() || isShortByNature && len(n.Bytes()) > maxHonestSize {
			mark.All(n, "")
		}
	}
}

// markPieceOfInit knows an Init that was read as plain BER, and the credentials of one whose start is missing.
func markPieceOfInit(root tree.Node, mark *secret.Marker) {
	first, last := root.First(), tree.Node{Tree: root.Tree, ID: root.Entry().Last}
	switch {
	case root.HasTag(schema.Context, uint64(apdu.InitRequest)):
		for child := range root.Items() {
			if child.HasTag(schema.Context, idAuthenticationTag) {
				mark.All(child, "")
			}
		}
	case isDamagedAnswer(root), isAuthentication(root), isPassword(root) && len(root.Bytes()) >= secret.MinLength:
		mark.All(root, "")
	case root.HasTag(schema.Universal, schema.Sequence.Tag().Number()) && isGroupOrUser(first) && isPassword(last):
		mark.All(last, "")
	}
}

// isDamagedAnswer knows an answer to a challenge by its first field, since it has no required one.
func isDamagedAnswer(n tree.Node) bool {
	const simpleFormTag = 38
	isAnswer := n.HasTag(schema.Context, uint64(apdu.AccessControlResponse))
	return isAnswer && n.First().HasTag(schema.Context, simpleFormTag)
}

func isAuthentication(n tree.Node) bool {
	switch n.First().Kind() {
	case schema.VisibleString, schema.SequenceOf, schema.Sequence:
		return n.HasTag(schema.Context, idAuthenticationTag)
	}
	return false
}

func isGroupOrUser(n tree.Node) bool {
	return (n.HasTag(schema.Context, groupIDTag) || n.HasTag(schema.Context, userIDTag)) && isPrintable(n.Bytes())
}

func isPassword(n tree.Node) bool {
	text := n.Bytes()
	if !n.HasTag(schema.Context, passwordTag) || !isPrintable(text) {
		return false
	}
	// One or two bytes above ASCII are a BOOLEAN or a number, and more that are all the same are filler.
	return utf8.Valid(text) || len(text) >= secret.MinLength && bytes.Count(text, text[:1]) < len(text)
}

func isPrintable(text []byte) bool {
	return len(text) > 0 && !bytes.ContainsFunc(text, func(c rune) bool { return c < ' ' || c == 0x7f })
}

// The bytes that open the fields around a password.
const (
	passwordByte      = 0x80 | passwordTag
	visibleStringByte = 0x1a
	longContextByte   = 0x9f // The tag's number follows.

	implementationIDTag      = 110
	implementationVersionTag = 112
)

// markBeforeImplementation marks the text that ends where the first of an Init's implementation fields starts,
// or with orAtEnd where the message ends. That is the password, however the lengths before it lie.
func markBeforeImplementation(t *tree.Tree, orAtEnd bool, mark *secret.Marker) {
	const reach = 1024
	data := t.Message()[:min(t.Size, reach)]
	end := indexImplementation(data)
	if end < 0 {
		if !orAtEnd || len(data) == reach {
			return
		}
		end = len(data)
	}
	end = len(bytes.TrimRight(data[:end], "\x00")) // End-of-contents markers.
	start := startOfText(data, end)
	if end-start >= secret.MinLength && (followsStringHeader(data, start) || end < len(data)) {
		mark.Span(t, int32(start), int32(end))
	}
}

func indexImplementation(data []byte) int {
	for at := 0; at+3 < len(data); at++ {
		number, firstCharacter := data[at+1], data[at+3:at+4]
		isTag := data[at] == longContextByte && number >= implementationIDTag && number <= implementationVersionTag
		if isTag && isPrintable(firstCharacter) {
			return at
		}
	}
	return -1
}

// startOfText returns where the text that ends at an offset starts.
func startOfText(data []byte, end int) int {
	start := end
	for start > 0 && data[start-1] >= ' ' && data[start-1] != passwordByte {
		start--
	}
	if start > 0 && data[start-1] == passwordByte { // Its length looked like text.
		start++
	}
	return start
}

func followsStringHeader(data []byte, start int) bool {
	if start < 2 {
		return false
	}
	tag, length := data[start-2], data[start-1]
	return tag == passwordByte || tag == visibleStringByte || length == visibleStringByte
}
