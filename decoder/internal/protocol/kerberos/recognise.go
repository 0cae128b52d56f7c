package kerberos

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A pattern is bytes, among which ? stands for the length of an element and a full stop for any one byte.
const (
	anyLength = '?'
	anyByte   = '.'
)

// Parts of patterns.
const (
	sequence    = "?\x30?"
	version5    = "?\x02\x01\x05"
	keyFirst    = "\xa0?\x30?\xa0\x03\x02\x01.\xa1?\x04"
	kerberosOID = "\x06\x09\x2a\x86\x48.\xf7\x12\x01\x02\x02" // Microsoft's differs in one byte.
	negState    = "\xa0\x03\x0a\x01."
	ntlmStart   = "NTLMSSP\x00"
)

// The first bytes of values, by what they are.
const (
	requestTags   = "\x6a\x6c"
	replyTags     = "\x6b\x6d\x6f\x7e"
	otherTags     = "\x6e\x74\x75\x76"
	messageTags   = requestTags + replyTags + otherTags
	decryptedTags = "\x62\x63\x79\x7a\x7b\x7c\x7d"
	ticketTag     = "\x61"
	gssTag        = "\x60"
)

// openings say how values go on after their first byte, which is one of tags.
var openings = [...]struct{ tags, pattern string }{
	{requestTags, sequence + "\xa1" + version5 + "\xa2?\x02\x01.."},
	{replyTags + otherTags, sequence + "\xa0" + version5 + "\xa1?\x02\x01.."},
	{ticketTag + "\x62", sequence + "\xa0" + version5 + "\xa1?\x1b"},
	{"\x63", sequence + "\xa0\x07\x03\x05\x00....\xa1?\x30"},
	{"\x79\x7a", sequence + keyFirst},
	{"\x7b", sequence + "\xa0\x11\x18\x0f..............Z\xa1?\x02"},
	{"\x7d", sequence + "\xa0" + sequence + "\x30?" + keyFirst},
	{gssTag, "?\x06\x06\x2b\x06\x01\x05\x05\x02"}, // SPNEGO.
	{gssTag, "?" + kerberosOID + "\x01\x00\x6e"},
	{gssTag, "?" + kerberosOID + "\x02\x00\x6f"},
	{gssTag, "?" + kerberosOID + "\x03\x00\x7e"},
	// A negTokenResp has nothing of its own, and is known by the mechanism or the token in it.
	{"\xa1", sequence + negState + "\xa1?" + kerberosOID},
	{"\xa1", sequence + negState + "\xa1?\x06\x0a\x2b\x06\x01\x04\x01\x82\x37\x02\x02"},
	{"\xa1", sequence + negState + "\xa2?\x04?" + ntlmStart},
	{"\xa1", sequence + negState + "\xa2?\x04?\x60?" + kerberosOID},
	{"\xa1", sequence + negState + "\xa2?\x04?." + sequence + "\xa0" + version5},
	{"\xa1", sequence + "\xa2?\x04?" + ntlmStart},
	{"\xa1", sequence + "\xa2?\x04?\x60?" + kerberosOID},
	{"\xa1", sequence + negState + "\xa3\x12\x04\x10\x01\x00\x00\x00"}, // NTLM's MIC.
	{"\xa1", sequence + negState + "\xa3?\x04?\x04\x04.\xff"},          // Kerberos's MIC.
	{"\xa1", "\x07\x30\x05\xa0\x03\x0a\x01\x00"},                       // Only accept-completed.
	{"\xa1", "\x07\x30\x05\xa0\x03\x0a\x01\x02"},                       // Only reject.
}

// match compares the start of data with a pattern. With Yes, it returns how many bytes the pattern took.
func match(data []byte, pattern string) (size int, v wire.Verdict) {
	const longForm, maxLengthBytes = 0x80, 4
	for i := range len(pattern) {
		if size >= len(data) {
			return 0, wire.Maybe
		}
		switch c := data[size]; {
		case pattern[i] == anyLength && c > longForm+maxLengthBytes:
			return 0, wire.No
		case pattern[i] == anyLength && c > longForm:
			size += int(c - longForm)
		case pattern[i] != anyLength && pattern[i] != anyByte && pattern[i] != c:
			return 0, wire.No
		}
		size++
	}
	return size, wire.Yes
}

func startsWithOneOf(data []byte, tags string) bool {
	return len(data) > 0 && strings.IndexByte(tags, data[0]) >= 0
}

// Starts goes by the tag and the first fields.
func (Protocol) Starts(prefix []byte) wire.Verdict {
	if len(prefix) == 0 {
		return wire.Maybe
	}
	const constructedApplication, classAndForm, negTokenRespTag = 0x60, 0xe0, 0xa1
	if prefix[0]&classAndForm != constructedApplication && prefix[0] != negTokenRespTag {
		return wire.No
	}
	// Every opening goes on with a SEQUENCE or an OID. That rules out the many strings that start with a small letter.
	_, withSequence := match(prefix[1:], "?\x30")
	_, withOID := match(prefix[1:], "?\x06")
	if withSequence == wire.No && withOID == wire.No {
		return wire.No
	}
	best := wire.No
	for i := range openings {
		if startsWithOneOf(prefix, openings[i].tags) {
			_, verdict := match(prefix[1:], openings[i].pattern)
			best = max(best, verdict)
		}
	}
	return best
}

// Sender knows the requests and the replies.
func (Protocol) Sender(prefix []byte) wire.Side {
	switch {
	case startsWithOneOf(prefix, requestTags):
		return wire.Client
	case startsWithOneOf(prefix, replyTags):
		return wire.Server
	}
	return wire.Unknown
}

// Recognise takes a value whose first fields and the rest agree. Among other messages, the tag of one is enough.
func (p Protocol) Recognise(b *bind.Binder, into *tree.Tree, data []byte, expected bool) *schema.Type {
	if expected && startsWithOneOf(data, messageTags) || p.fits(b, into, data) {
		p.Read(b, into, data)
		return p.Type()
	}
	return nil
}

func (p Protocol) fits(b *bind.Binder, scratch *tree.Tree, data []byte) bool {
	const fieldsForEachError, convincingFields = 3, 8
	starts := p.Starts(data) == wire.Yes
	if !starts && !mayBeDamaged(data) {
		return false
	}
	score := b.Bind(scratch, data, p.Type())
	root := scratch.Root()
	switch {
	case startsWithOneOf(data, decryptedTags):
		return score.Errors == 0 && (starts || !score.Cut)
	case !starts:
		return score.Matched >= convincingFields+fieldsForEachError*score.Errors
	case startsWithOneOf(data, messageTags) && !agreesWithTag(root):
		return score.Matched >= convincingFields
	}
	return true
}

// mayBeDamaged reports whether data has the tag of a message around a SEQUENCE of explicit tags.
func mayBeDamaged(data []byte) bool {
	h, err := ber.ReadHeader(data)
	if err != nil || !startsWithOneOf(data, messageTags+ticketTag+"\x7c") {
		return false
	}
	_, first := match(data[h.Size:], "\x30?\xa0")
	_, second := match(data[h.Size:], "\x30?\xa1")
	return first == wire.Yes || second == wire.Yes
}

// agreesWithTag reports false if a message's msg-type is that of another.
func agreesWithTag(message tree.Node) bool {
	number, has := message.Child("msg-type").Int()
	tag, _ := message.Tag()
	return !has || tag.Class() != schema.Application || uint64(number) == tag.Number()
}

// NearFit returns the type of the messages, if data has the tag and several fields of one.
func (p Protocol) NearFit(b *bind.Binder, scratch *tree.Tree, data []byte) *schema.Type {
	const minFields = 4
	if !mayBeDamaged(data) {
		return nil
	}
	if score := b.Try(scratch, data, p.Type()); score.Matched >= minFields && score.Matched > score.Errors {
		return p.Type()
	}
	return nil
}

// TokenType finds a token in a string: in SPNEGO's own, or in the credentials of an LDAP bind.
func (p Protocol) TokenType(contents []byte) *schema.Type {
	if p.Starts(contents) != wire.Yes || startsWithOneOf(contents, decryptedTags) {
		return nil
	}
	return p.Type()
}
