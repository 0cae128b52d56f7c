package markup

import (
	"bytes"
	"slices"
	"strings"
)

func (c *Checker) checkInstruction(t Token) {
	contents := c.data[:t.End-len("?>")]
	target := NameAt(contents, t.Start+len("<?"))
	switch name := target.In(contents); {
	case !isName(name) || target.End < len(contents) && !IsSpace(contents[target.End]):
		c.report(Malformed, t.Span, "a processing instruction does not start with a name: %s")
	case target.Local() != target.Span:
		c.report(Malformed, target.Span, "the name of a processing instruction has a colon: %s")
	case string(name) == "xml":
		c.checkDeclarationPlace(t.Span)
		c.checkDeclaration(t.Span, target.End)
		if len(c.open) == 0 {
			c.readEncoding(t.Attribute(c.data, "encoding"))
		}
	case bytes.EqualFold(name, []byte("xml")):
		c.report(Malformed, t.Span, "the XML declaration is not in lower case: %s")
	}
}

func (c *Checker) checkDeclarationPlace(s Span) {
	before := Span{0, s.Start}
	if hasPrefix(c.data, byteOrderMark) {
		before.Start = len(byteOrderMark)
	}
	switch {
	case len(c.open) > 0:
		c.report(Malformed, s, "an XML declaration stands inside an element: %s")
		return
	case c.hasDeclaration || c.start.offset > 0:
		c.report(SecondRoot, s, "another document starts, with %s")
	case before.Size() == 0:
	case skipSpace(c.data, before.Start) == s.Start:
		c.reportText(SpaceFirst, before, "a blank line or a space stands before the XML declaration")
	default: // Whatever was wrong with that text, such as a script's warning in HTML, it is one fault.
		c.faults, c.damaged = c.faults[:0], false
		before.Start = skipSpace(c.data, before.Start)
		c.report(TextFirst, before, "text stands before the XML declaration: %s")
	}
	c.hasDeclaration, c.hasRoot, c.doctype = true, false, doctype{}
}

// checkDeclaration holds what follows <?xml against XML 1.0, 2.8.
func (c *Checker) checkDeclaration(s Span, at int) {
	contents := c.data[:s.End-len("?>")]
	for _, name := range [...]string{"version", "encoding", "standalone"} {
		a, fault := strictAttribute(contents, at)
		if fault == "" && string(a.Name.In(contents)) == name && isDeclarationValue(name, a.Value.In(contents)) {
			at = a.Value.End + len(`"`)
		} else if name == "version" {
			c.report(Malformed, s, `the XML declaration does not start with version="1.0": %s`)
			return
		}
	}
	at = skipSpace(contents, at)
	if at < len(contents) {
		c.report(Malformed, Span{at, len(contents)}, "the XML declaration cannot hold %s there")
	}
}

func isDeclarationValue(name string, value []byte) bool {
	switch name {
	case "version":
		return hasPrefix(value, "1.") && len(bytes.Trim(value[len("1."):], "0123456789")) == 0
	case "encoding":
		isForeign := func(b byte) bool { return b == ':' || b > 'z' }
		return isName(value) && value[0] != '_' && !slices.ContainsFunc(value, isForeign)
	}
	return string(value) == "yes" || string(value) == "no"
}

// A doctype is what a DOCTYPE allows in the document after it.
type doctype struct {
	isPresent       bool
	isIncomplete    bool // Parts of it lie elsewhere, and may declare any entity.
	mayBindPrefixes bool // By the default value of an attribute.
	entities        map[string]bool
}

func (d *doctype) mayDeclare(entity []byte) bool { return d.isIncomplete || d.entities[string(entity)] }

func (c *Checker) checkDoctype(s Span) {
	text := s.In(c.data)
	name := NameAt(text, skipSpace(text, min(len(text), len(doctypeOpen))))
	switch {
	case !hasPrefix(text, doctypeOpen) || !isName(name.In(text)) || text[len(text)-1] != '>':
		c.report(Malformed, s, "%s is no proper comment, CDATA section or DOCTYPE")
	case c.hasRoot || c.doctype.isPresent:
		c.report(Malformed, s, "a DOCTYPE stands after the first element or another DOCTYPE: %s")
	default:
		c.doctype = readDoctype(string(text[name.End:]))
	}
}

// readDoctype takes what follows the name. It errs on the side of allowing too much.
func readDoctype(text string) doctype {
	external, subset, _ := strings.Cut(text, "[")
	d := doctype{
		isPresent:       true,
		isIncomplete:    strings.ContainsAny(external, `"'`) || strings.Contains(subset, "%"),
		mayBindPrefixes: strings.Contains(subset, "xmlns:"),
		entities:        map[string]bool{},
	}
	for declaration := range strings.SplitSeq(subset, "<!ENTITY") {
		for name := range strings.FieldsSeq(declaration) {
			d.entities[name] = true
			break
		}
	}
	return d
}
