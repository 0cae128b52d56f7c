package source

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/decoder/internal/paste"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// holdsMARCXML reports whether prefix starts MARCXML, perhaps behind text that is no paste of messages itself.
func (s *Source) holdsMARCXML(prefix []byte) bool {
	if marc.SniffXML(prefix) {
		return true
	}
	at := markup.AfterText(prefix)
	if at <= 0 || !marc.SniffXML(prefix[at:]) || !paste.IsText(prefix, s.Protocols.Wire) {
		return false
	}
	lead := paste.Read(paste.Decode(prefix[:at]), paste.Auto, s.Protocols.Wire)
	return !s.hasTraffic(lead) && !slices.ContainsFunc(lead.Findings, isKnownView)
}

// hasTraffic reports whether a paste holds packets, or the start of some protocol's message.
func (s *Source) hasTraffic(result paste.Result) bool {
	return len(result.Packets) > 0 || slices.ContainsFunc(result.Chunks, func(chunk paste.Chunk) bool {
		known, _ := wire.Recognise(s.Protocols.Wire, chunk.Data)
		return known != nil
	})
}

// isKnownView reports whether a finding names a paste as some program's decoded output.
func isKnownView(f finding.Finding) bool {
	return f.Code == finding.InputDecoded.Code || f.Code == finding.InputAPDULog.Code
}

// openMARCXML reads a file as it stands.
func (s *Source) openMARCXML(r io.Reader, prefix []byte) {
	if markup.IsBrowserView(prefix) {
		s.openMARCXMLText(paste.Decode(s.readText(r)))
		return
	}
	s.splitMARCXML(r, marc.XMLCharset(prefix), markup.Options{}, s.newXMLReporter(prefix))
}

// openMARCXMLText reads text that has been converted to UTF-8.
func (s *Source) openMARCXMLText(text string) {
	document, o := s.withoutBrowser([]byte(text))
	s.splitMARCXML(bytes.NewReader(document), nil, o, s.newXMLReporter(document))
}

// checkUTF16Label reports XML that was saved as UTF-16, as Windows PowerShell does, and still declares another set.
func (s *Source) checkUTF16Label(converted, raw []byte) {
	if set := marc.XMLCharset(converted); set != nil && markup.IsUTF16(raw) {
		f := finding.XMLEncoding.New("the XML is written in UTF-16, but its declaration says %s", set.Name())
		s.sink.Finding(f.As(finding.Note).Advise("Strict parsers refuse it. Save it as %s.", set.Name()).AtLine(1, 1))
	}
}

func (s *Source) splitMARCXML(r io.Reader, declared *charset.Charset, o markup.Options, reporter *xmlReporter) {
	reporter.isCopy = o.AnyPrefix
	s.openRecords(r, "marcxml", marc.NewXMLFile(declared, o, reporter.report).Split, declared)
}

// withoutBrowser undoes a browser's view, if converted text is one, and says what cannot be checked.
func (s *Source) withoutBrowser(text []byte) ([]byte, markup.Options) {
	if !markup.IsBrowserView(text) {
		return text, markup.Options{AnyEncoding: true}
	}
	f := finding.XMLStrayText.New("the XML was copied from a browser's view, whose own words and marks are skipped")
	f = f.Advise("A browser also changes spaces, & and xmlns. To check what the server sent, save the page's source.")
	s.sink.Finding(f.As(finding.Note).AtLine(1, 1))
	return markup.FromBrowserView(text), markup.Options{AnyEncoding: true, AnyPrefix: true}
}

// An xmlReporter turns the faults of a file or a paste into findings.
type xmlReporter struct {
	source    *Source
	count     int
	seen      map[markup.FaultKind]bool
	isCopy    bool // Of a browser's view.
	isWrapped bool // In HTTP's headers or a Markdown fence, which are no part of the document.
}

func (s *Source) newXMLReporter(prefix []byte) *xmlReporter {
	lead, _, _ := bytes.Cut(prefix, []byte("<"))
	isWrapped := bytes.Contains(lead, []byte("HTTP/")) || bytes.Contains(lead, []byte("```"))
	return &xmlReporter{source: s, seen: map[markup.FaultKind]bool{}, isWrapped: isWrapped}
}

func (x *xmlReporter) report(fault markup.Fault, subject string) {
	f := fault.Finding(subject).AtLine(fault.Line, fault.Column)
	isAround := f.Code == finding.XMLStrayText.Code
	// Copying adds a blank line, and clients save one record after another. Neither is the sender's doing.
	isHarmless := fault.Kind == markup.SpaceFirst || fault.Kind == markup.SecondRoot || isAround && x.isWrapped
	if (isAround || isHarmless) && x.seen[fault.Kind] || isAround && x.isCopy {
		return
	}
	x.seen[fault.Kind] = true
	if isHarmless {
		f = f.As(finding.Note)
	} else if fault.Kind == markup.TextOutside { // It may be the user's own words around a paste.
		f = f.As(finding.Warning)
	}
	x.count++
	switch maxFindings := x.source.Limits.Findings; {
	case x.count <= maxFindings:
		x.source.sink.Finding(f)
	case x.count == maxFindings+1:
		rest := finding.Limit.New("the XML has more than the limit of %d findings; the rest are left out", maxFindings)
		rest.Plain = &finding.Plain{Role: finding.Effect}
		x.source.sink.Finding(rest.Advise("%s", limit.Advice("findings")))
	}
}

// xmlFormats are the documents that are only named, each by a piece of its namespace. Envelopes come last.
var xmlFormats = []struct{ mark, name string }{
	{"picaXML", "PICA XML"},
	{"/ppxml", "PICA XML (ppxml)"},
	{"/mabxml", "MABxml"},
	{"loc.gov/mods", "MODS"},
	{"purl.org/dc/", "XML with Dublin Core"},
	{"openarchives.org/OAI/", "an OAI-PMH response"},
	{"loc.gov/zing/srw", "an SRU response"},
	{"search-ws/sruResponse", "an SRU response"},
}

// nameOtherXML names and checks an XML document that holds neither MARC nor bytes, and reports whether text is one.
func (s *Source) nameOtherXML(text string, raw []byte) bool {
	prefix := []byte(text[:min(len(text), sniffBytes)])
	start := markup.AfterText(prefix)
	if bytes.HasPrefix(prefix, []byte("<!")) { // A comment or a DOCTYPE is part of the document.
		start = 0
	}
	if start < 0 || !startsDocument(text, prefix, start) {
		return false
	}
	result := paste.Read(text, paste.Auto, s.Protocols.Wire)
	// The numbers and names in a record of a known format are not hex or Base64, unless they spell something known.
	format := xmlFormat(prefix)
	hasBytes := len(result.Chunks) > 0 && (format == "XML" || s.isFile(result.Chunks[0].Data))
	if bytes.HasPrefix(prefix[start:], []byte("<?xml")) { // Nor is a table of codes in a declared document a dump.
		result.Packets = nil
	}
	if hasBytes || s.hasTraffic(result) || slices.ContainsFunc(result.Findings, isKnownView) {
		return false
	}
	s.Info.Kind = result.Kind
	f := finding.InputUnreadable.New("the input is %s, and holds no MARC record that berlens can read", format)
	s.sink.Finding(f.Advise("To see a record's fields here, ask the server for MARCXML or ISO 2709.").AtLine(1, 1))
	document, o := s.withoutBrowser([]byte(text))
	s.checkUTF16Label(prefix, raw)
	if !o.AnyPrefix && !markup.IsUTF16(raw) { // The bytes themselves can be held against the declaration.
		document, o = raw, markup.Options{}
	}
	reporter := s.newXMLReporter(document)
	reporter.isCopy = o.AnyPrefix
	var checker markup.Checker
	for _, fault := range checker.Check(document, o) {
		reporter.report(fault, "the XML")
	}
	return true
}

// startsDocument tells XML from HTML, from source code that quotes some, and from other text with angle brackets.
func startsDocument(text string, prefix []byte, start int) bool {
	root := markup.NextTag(prefix, start)
	name := string(root.Name.In(prefix))
	lead := prefix[:start]
	switch {
	case !root.Opens(), strings.EqualFold(name, "html"):
		return false
	case bytes.HasPrefix(prefix[start:], []byte("<?xml")):
		return bytes.Count(lead, []byte("\n")) < 20 && !bytes.ContainsAny(lead[max(0, start-2):], "\"'`")
	case len(bytes.TrimSpace(lead)) > 0 && !markup.IsBrowserView(prefix):
		return false
	}
	return bytes.Contains(root.In(prefix), []byte("xmlns")) || strings.HasSuffix(strings.TrimSpace(text), "</"+name+">")
}

func xmlFormat(prefix []byte) string {
	if marc.HasPICAField(prefix) {
		return "PICA XML"
	}
	for _, format := range xmlFormats {
		if bytes.Contains(prefix, []byte(format.mark)) {
			return format.name
		}
	}
	return "XML"
}
