package sru

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/http1"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// maxDepth is how many levels of a message become nodes. SRU has four; what lies deeper stays text.
const maxDepth = 8

// readDocument reads a body if it is SRU's XML, bare or in a SOAP envelope, and reports whether it is.
func (b *builder) readDocument(body span, h *http1.Head) bool {
	data := b.tree.Data[:body.End]
	start := markup.NextTag(data, body.Start)
	name := string(start.Name.Local().In(data))
	if !start.Opens() || !isOperation(name) && name != "Envelope" && name != "diagnostics" {
		return false
	}
	b.charset = declaredCharset(body.In(data), h.Type)
	root := readElement(data, start)
	if name == "Envelope" {
		b.readEnvelope(root)
	} else {
		b.readOperation(root)
	}
	// If HTTP says that this is all, the fault is the XML's.
	b.cut = b.cut || !root.closed && !b.spoilt && body.Size() != h.Length
	// A copy from a browser has lost its declarations of prefixes.
	isCopy := h.Size == 0 && !bytes.Contains(start.In(data), []byte("xmlns"))
	isLabelledOutside := b.charset != nil && marc.XMLCharset(body.In(data)) == nil
	b.checkXML(body, "the XML", markup.Options{AnyPrefix: isCopy, AnyEncoding: isLabelledOutside})
	return true
}

// declaredCharset returns the set that a document or its Content-Type names, or nil if the bytes are UTF-8.
func declaredCharset(document []byte, contentType string) *charset.Charset {
	if utf8.Valid(document) {
		return nil
	}
	set := marc.XMLCharset(document)
	if _, label, found := strings.Cut(contentType, "charset="); found && set == nil {
		set = charset.Lookup(strings.Trim(label, `"; `))
	}
	if set == charset.UTF8 {
		return nil
	}
	return meaning.Narrow(set)
}

func (b *builder) readEnvelope(envelope element) {
	for part := range elements(b.tree.Data, envelope.inner) {
		if !b.hasRoom(part.whole.Start) {
			return
		}
		if string(part.name) != "Body" {
			b.addText(&b.root, b.names.get("soap"+safeName(part.name)), textType, part)
			continue
		}
		for operation := range elements(b.tree.Data, part.inner) {
			if b.hasRoom(operation.whole.Start) {
				b.readOperation(operation)
			}
		}
	}
}

// readOperation makes the children of a request or a response those of the root, as the parameters of a URL are.
func (b *builder) readOperation(e element) {
	if !isOperation(string(e.name)) {
		b.addElement(&b.root, e, 0)
		return
	}
	b.rename(string(e.name))
	b.addChildren(&b.root, e.inner, 0)
}

func (b *builder) addChildren(g *group, s span, depth int) {
	stack.Relieve()
	for e := range elements(b.tree.Data, s) {
		if !b.hasRoom(e.whole.Start) {
			return
		}
		b.addElement(g, e, depth+1)
	}
}

func (b *builder) addElement(g *group, e element, depth int) {
	name := b.names.lookUp(e.name)
	t := b.structureOf(name.text, e)
	switch {
	case depth >= maxDepth:
		b.addText(g, name, textType, e)
	case name.text == "recordData":
		b.addRecordData(g, name, e, depth)
	case t != nil:
		inner := b.open(g, name, t, e.whole)
		b.addChildren(&inner, e.inner, depth)
		b.fill(&inner, e.whole.End)
		b.markIfCut(inner.id, e)
	case g == &b.root && isRequest(b.tree.Root()):
		b.addText(g, name, leafType(name.text), e)
	default:
		b.addText(g, name, textType, e)
	}
}

// structureOf returns the type of an element whose children become nodes, or nil.
func (b *builder) structureOf(name string, e element) *schema.Type {
	switch name {
	case "diagnostics":
		if firstTag(b.tree.Data, e.inner) == "uri" { // Some servers leave out the level between.
			return diagnosticType
		}
		return listType
	case "records", "terms":
		return listType
	case "record":
		return recordType
	case "term":
		return termType
	case "diagnostic":
		return diagnosticType
	case "echoedSearchRetrieveRequest", "echoedScanRequest", "echoedExplainRequest", "Fault":
		return groupType
	}
	return nil
}

func (b *builder) markIfCut(id tree.ID, e element) {
	if !e.closed {
		b.node(id).Entry().Flags |= tree.Cut
	}
}

// addText adds an element as its characters, or as its markup if it has children.
func (b *builder) addText(g *group, name *fieldName, t *schema.Type, e element) tree.Node {
	s := trim(b.tree.Data, e.inner)
	id := b.add(g, name, t, s)
	b.markIfCut(id, e)
	hasMarkup := bytes.IndexByte(b.bytes(s), '<') >= 0 || bytes.IndexByte(b.bytes(s), '&') >= 0
	isEscaped := hasMarkup && !hasTag(b.tree.Data, s)
	needsConverting := b.charset != nil && !charset.IsASCII(b.bytes(s))
	if !isEscaped && !needsConverting {
		return b.node(id)
	}
	j := b.newJoiner(2*bytes.Count(b.bytes(s), []byte("&")) + 1)
	if isEscaped {
		b.unescapeXML(&j, s)
	} else {
		b.convert(&j, s)
	}
	j.endAs(id)
	return b.node(id)
}

// unescapeXML resolves character references and XML's five entities. Any other stays as it is written.
func (b *builder) unescapeXML(j *joiner, s span) {
	data := b.tree.Data[:s.End]
	markup.EachRun(data, s, func(run span, char rune) {
		b.convert(j, run)
		if char != markup.NoChar {
			_, size := markup.ReadReference(data[run.End:])
			var encoded [utf8.UTFMax]byte
			j.replace(between(run.End, run.End+max(size, 1)), utf8.AppendRune(encoded[:0], char))
		}
	})
}

// convert adds text in UTF-8. It goes from tag to tag, so that each field of a record keeps its place.
func (b *builder) convert(j *joiner, s span) {
	if b.charset == nil {
		j.copy(s)
		return
	}
	for s.Size() > 0 {
		piece := between(s.Start, markup.Scan(b.tree.Data[:s.End], s.Start).End)
		if charset.IsASCII(b.bytes(piece)) {
			j.copy(piece)
		} else {
			text, _ := b.charset.Decode(b.bytes(piece))
			j.replace(piece, []byte(text))
		}
		s.Start = piece.End
	}
}

// checkXML reports what would make a parser refuse a document, unless a record in it says the same.
func (b *builder) checkXML(document span, subject string, o markup.Options) {
	for _, fault := range b.checker.Check(b.bytes(document), o) {
		s := between(document.Start+fault.Start, document.Start+fault.End)
		isAtLoss := (b.cut || b.spoilt) && (fault.Kind == markup.Unfinished || s.End == document.End)
		holder := b.nodeAt(s.Start)
		if isAtLoss || holder.Entry().Type == meaning.RecordInDocument && recordReports(holder, fault) {
			continue
		}
		b.binder.ReportOn(holder.ID, fault.Finding(subject).At(s.Start, s.Size()))
	}
}

func recordReports(n tree.Node, fault markup.Fault) bool {
	return marc.SniffXML(n.Bytes()) && marc.Parse(n.Bytes(), marc.Options{}).Reports(fault)
}

// nodeAt returns the innermost value that holds an offset, or the root.
func (b *builder) nodeAt(offset int) tree.Node {
	at := int32(offset)
	for id := tree.ID(len(b.tree.Entries) - 1); id > 0; id-- {
		n := b.node(id)
		start, stop := n.Range()
		if e := n.Entry(); e.Role == tree.Value && (start <= at && at < stop || e.Offset <= at && at < e.End) {
			return n
		}
	}
	return b.tree.Root()
}
