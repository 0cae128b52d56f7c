// Package sru reads SRU 1.1, 1.2 and 2.0: GET, POST and SOAP over HTTP/1.x, and URLs and XML without HTTP.
//
// A message's tree lies over its own bytes. The parameters of a URL, those of a form and the elements of the XML
// all become children of the root, so that a request reads and compares the same however it was sent.
// No DTD is read, and no entity but XML's own five is expanded.
package sru

import (
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/errortext"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/http1"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// Protocol is SRU. It is also a [protocol.TextSplitter], a [wire.Continuer] and a vocabulary.
type Protocol struct{}

func (Protocol) Name() string  { return "sru" }
func (Protocol) Title() string { return "SRU" }
func (Protocol) TCPOnly()      {}

// Type stands in for an ASN.1 type. It marks a tree as SRU's, and no BER can be read by it.
func (Protocol) Type() *schema.Type { return messageType }

// Owns reports whether t is that type.
func (Protocol) Owns(t *schema.Type) bool { return t == messageType }

// Starts leaves other HTTP alone.
func (Protocol) Starts(prefix []byte) wire.Verdict { return weighMessage(prefix) }

// Continues takes any HTTP, since an error or a redirect does not say that it answers SRU.
func (Protocol) Continues(prefix []byte) wire.Verdict { return http1.Starts(prefix) }

// Frame finds the end of an HTTP message.
func (Protocol) Frame(data []byte, final bool, progress *wire.Progress) (int, wire.Verdict) {
	if http1.Starts(data) == wire.No {
		return 0, wire.No
	}
	return http1.Frame(data, final, progress)
}

// Sender tells a request from a response.
func (Protocol) Sender(prefix []byte) wire.Side {
	switch {
	case http1.Starts(prefix) != wire.Yes:
		return wire.Unknown
	case http1.IsResponse(prefix):
		return wire.Server
	}
	return wire.Client
}

// Read builds the tree of an HTTP message, a URL or an XML document.
func (Protocol) Read(b *bind.Binder, into *tree.Tree, data []byte) { build(b, into, data) }

// TextForms returns the error messages that tell of a diagnostic.
func (Protocol) TextForms() []reconstruct.Form { return []reconstruct.Form{errortext.Form()} }

// Follow pairs responses with requests in their order, as HTTP does.
func (Protocol) Follow(c protocol.Connection) protocol.Conversation {
	return &conversation{watched: c.Watched, requests: pending{Shared: c.Shared}}
}
