package sru

import (
	"bytes"
	"encoding/base64"
	"iter"
	"strings"

	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/http1"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// Secrets marks credentials in parameters, headers and XML, also where those were not read as SRU.
func (Protocol) Secrets(root tree.Node, mark *secret.Marker) {
	if root.Entry().Type != messageType {
		markUnread(root, mark)
		return
	}
	password := "" // What a password is called where it is known to travel in the clear.
	if isRequest(root) && !bytes.HasPrefix(root.Child("server").Bytes(), []byte("https:")) {
		password = "password"
	}
	for n := range root.Tree.Nodes() {
		e := n.Entry()
		isRecord := e.Type == meaning.RecordInDocument && root.Name() == searchResponse
		if !n.Has(tree.Constructed) && e.Type != queryType && e.Role != tree.Octets && !isRecord {
			markLeaf(n, password, mark)
		}
	}
}

func markLeaf(n tree.Node, password string, mark *secret.Marker) {
	start, stop := n.Range()
	isSecret, isPassword := judgeName(n.FieldName())
	switch {
	case isSecret && n.Parent().Entry().Type == headersType:
		markHeader(n, password, mark)
	case isPassword:
		mark.Range(n, start, stop, password)
	case isSecret:
		mark.Range(n, start, stop, "")
	default:
		for s, isPassword := range secretsIn(n.Bytes()) {
			what := ""
			if isPassword {
				what = password
			}
			mark.Range(n, start+int32(s.Start), start+int32(s.End), what)
		}
	}
}

// markHeader leaves the scheme of an Authorization readable, since it helps to diagnose a refusal.
func markHeader(n tree.Node, password string, mark *secret.Marker) {
	start, stop := n.Range()
	scheme, credentials, _ := bytes.Cut(n.Bytes(), []byte(" "))
	if len(credentials) == 0 || !strings.HasSuffix(strings.ToLower(n.Name()), "authorization") {
		mark.Range(n, start, stop, "")
		return
	}
	start = stop - int32(len(credentials))
	if !bytes.EqualFold(scheme, []byte("Basic")) {
		mark.Range(n, start, stop, "")
		return
	}
	mark.Range(n, start, stop, password)
	plain, _ := base64.StdEncoding.AppendDecode(nil, credentials)
	if _, word, found := bytes.Cut(plain, []byte(":")); found {
		mark.AlsoAs(word)
	}
}

// markUnread looks at HTTP that is shown as plain BER, and at bytes from the middle of a message.
func markUnread(root tree.Node, mark *secret.Marker) {
	data := root.Tree.Message()
	if root.Entry().Role != tree.Unreadable && http1.Starts(data) != wire.Yes {
		return
	}
	const maxSpans = 32 // Each takes a pass over the tree. The last reaches to the end.
	count := 0
	for s := range secretsIn(data) {
		count++
		if count == maxSpans {
			mark.Span(root.Tree, int32(s.Start), root.Tree.Size)
			return
		}
		mark.Span(root.Tree, int32(s.Start), int32(s.End))
	}
}

// secretsIn yields the secrets in a text that may hold URLs, headers or XML, and whether each is a password.
func secretsIn(text []byte) iter.Seq2[span, bool] {
	return func(yield func(span, bool) bool) {
		for at := nextPunctuation(text, 0); at < len(text); at = nextPunctuation(text, at+1) {
			s, isPassword := secretAt(text, at)
			if s.Size() == 0 {
				continue
			}
			if !yield(s, isPassword) {
				return
			}
			at = s.End - 1
		}
	}
}

var introducesSecret = [256]bool{'=': true, ':': true, '<': true}

// nextPunctuation returns the first offset from at on where a secret may be introduced, or the length of text.
func nextPunctuation(text []byte, at int) int {
	for i, c := range text[at:] {
		if introducesSecret[c] {
			return at + i
		}
	}
	return len(text)
}

// secretAt returns the secret that the punctuation at an offset introduces, or an empty range.
func secretAt(text []byte, at int) (s span, isPassword bool) {
	var name []byte
	start, enders := at+1, ""
	switch c := text[at]; {
	case c == '=':
		name, enders = nameBefore(text, at, "?&;\n"), "&\"<> \r\n"
	case c == ':' && bytes.HasPrefix(text[at:], []byte("://")):
		return passwordInAuthority(text, at+len("://")), true
	case c == ':':
		name, enders = nameBefore(text, at, "\n"), "\r\n"
	case c == '<' && start < len(text) && isNameByte(text[start]):
		if !mayBeSecretName(markup.NameAt(text, start).Local().In(text)) {
			break
		}
		if t := markup.Scan(text, at); t.Kind == markup.StartTag {
			name, start, enders = t.Name.Local().In(text), t.End, "<"
		}
	}
	if !mayBeSecretName(name) {
		return span{}, false
	}
	isSecret, isPassword := judgeName(string(name))
	if !isSecret {
		return span{}, false
	}
	return trim(text, upTo(text, start, enders)), isPassword
}

// nameBefore returns the name that ends at an offset, if it follows one of the separators or starts the text.
func nameBefore(text []byte, end int, separators string) []byte {
	start := end
	for start > 0 && isNameByte(text[start-1]) {
		start--
	}
	if start > 0 && strings.IndexByte(separators, text[start-1]) < 0 {
		return nil
	}
	return text[start:end]
}

func upTo(text []byte, start int, enders string) span {
	if size := bytes.IndexAny(text[start:], enders); size >= 0 {
		return between(start, start+size)
	}
	return between(start, len(text))
}

// passwordInAuthority returns the password of user:password@host.
func passwordInAuthority(text []byte, start int) span {
	authority := upTo(text, start, "/ \"<\r\n")
	size := bytes.LastIndexByte(authority.In(text), '@')
	_, password := cut(text, between(start, start+max(size, 0)), ':')
	return password
}

// PublicText returns a user's name.
func (Protocol) PublicText(n tree.Node) []byte {
	if n.Entry().Type == textType && strings.HasSuffix(strings.ToLower(n.Name()), "username") {
		return n.Bytes()
	}
	return nil
}

// MayEcho yields the texts in which a server may repeat what it was sent.
func (Protocol) MayEcho(root tree.Node) iter.Seq[tree.Node] {
	return func(yield func(tree.Node) bool) {
		if root.Entry().Type != messageType || isRequest(root) {
			return
		}
		for n := range root.Tree.Nodes() {
			if n.Entry().Type == textType && mayEcho(n) && !yield(n) {
				return
			}
		}
	}
}

// mayEcho leaves out counts and the like, which a short password could match by chance.
func mayEcho(n tree.Node) bool {
	switch n.Name() {
	case "status", "version", "uri", "numberOfRecords", "recordPosition", "Content-Length", "query", "value":
		return false
	}
	return true
}
