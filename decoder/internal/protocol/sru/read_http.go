package sru

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/http1"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// read builds the tree of an HTTP message, a URL or an XML document.
func (b *builder) read() {
	data := b.tree.Message()
	all := between(0, len(data))
	switch {
	case http1.Starts(data) == wire.Yes:
		b.readHTTP(data)
	case !bytes.HasPrefix(data, []byte("<")):
		b.readTarget(all)
		b.nameRequest()
	default:
		b.readBody(all, &http1.Head{Length: -1})
	}
	b.fill(&b.root, len(data))
	if b.cut {
		b.tree.Root().Entry().Flags |= tree.Cut
		f := finding.Truncated.New("the message stops before its end")
		b.report(f.Advise("Paste or capture all of it. If that is all that came, the sender broke off."),
			between(len(data), len(data)))
	}
}

func (b *builder) readHTTP(data []byte) {
	h := http1.ReadHead(data)
	if h.IsRequest() {
		b.rename(httpRequest)
		b.addIfAny("method", h.Method)
		b.readTarget(h.Target)
	}
	b.addIfAny("httpVersion", h.Version)
	b.addIfAny("status", h.Status)
	b.addIfAny("reason", h.Reason)
	b.readHeaders(data, &h)
	rest := between(h.Size, len(data))
	switch {
	case !h.Complete && rest.Size() > 0:
		const text = "the HTTP headers are longer than the limit of %d bytes; the rest of the message is not read"
		b.report(finding.Limit.New(text, http1.MaxHead).Advise("This limit is fixed."), rest)
		b.addToRoot("unread", bytesType, rest)
	case rest.Size() > 0:
		b.readBody(b.expand(b.joinChunks(rest, &h), &h), &h)
	}
	if h.IsRequest() && b.tree.Root().Name() == httpRequest {
		b.nameRequest()
	}
}

func (b *builder) readHeaders(data []byte, h *http1.Head) {
	if h.Fields.Size() == 0 {
		return
	}
	headers := b.open(&b.root, b.names.get("headers"), headersType, h.Fields)
	for name, value := range h.EachField(data) {
		if b.hasRoom(name.Start) {
			b.add(&headers, b.names.lookUp(name.In(data)), textType, value)
		}
	}
	b.fill(&headers, h.Fields.End)
}

// joinChunks returns a body without the marks of its chunks.
func (b *builder) joinChunks(body span, h *http1.Head) span {
	if !h.Chunked {
		return body
	}
	chunks, isChunked := http1.ReadChunks(b.tree.Message(), body.Start)
	switch {
	case !isChunked:
		return body
	case len(chunks) == 1:
		return chunks[0]
	}
	j := b.newJoiner(len(chunks))
	for _, piece := range chunks {
		j.copy(piece)
	}
	return j.end()
}

// expand returns a body without its compression.
func (b *builder) expand(body span, h *http1.Head) span {
	const freeSize = 1 << 20 // Any body may yield this much, since small ones can be very regular.
	limits := b.binder.Limits
	maxSize, limitName := limits.Message, "message"
	if byRatio := freeSize + int64(limits.Expansion)*int64(body.Size()); byRatio < int64(maxSize) {
		maxSize, limitName = int(byRatio), "expansion"
	}
	plain, isCompressed, err := http1.Expand(b.bytes(body), h.Encoding, maxSize+1)
	switch {
	case !isCompressed:
		return body
	case len(plain) > maxSize:
		plain = plain[:maxSize]
		f := finding.Limit.New("the body expands to more than the limit of %d bytes; the rest is not read", maxSize)
		b.report(f.Advise("%s", limit.Advice(limitName)), body)
		b.spoilt = true
	case errors.Is(err, io.ErrUnexpectedEOF):
		b.cut = true
	case err != nil:
		b.report(finding.HTTPBody.New("the compressed body is damaged; %d bytes of it could be read", len(plain)), body)
		b.spoilt = true
	}
	j := b.newJoiner(1)
	j.replace(body, plain)
	return j.end()
}

// readBody reads a form or XML, and else keeps the body as it is.
func (b *builder) readBody(body span, h *http1.Head) {
	if body.End > int(b.tree.Size) {
		b.fill(&b.root, int(b.tree.Size))
	}
	content := b.bytes(body)
	switch {
	case len(bytes.TrimSpace(content)) == 0:
	case b.readDocument(body, h):
	case h.IsRequest() && isForm(content, h):
		b.readParameters(between(body.Start, body.Start+len(bytes.TrimRight(content, "\r\n"))))
		b.cut = b.cut || body.Size() < h.Length
	case meaning.LooksLikeText(content):
		b.addToRoot("body", textType, body)
	default:
		b.addToRoot("body", bytesType, body)
	}
}

func isForm(content []byte, h *http1.Head) bool {
	return strings.Contains(h.Type, "urlencoded") || content[0] != '<' && weighParameters(content) == wire.Yes
}
