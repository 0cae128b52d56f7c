package sru

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/cql"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/tree"
)

var (
	numberParameters = []string{"startRecord", "maximumRecords", "maximumTerms", "resultSetTTL"}
	otherParameters  = []string{
		"operation", "version", "query", "queryType", "recordSchema", "recordPacking", "recordXMLEscaping",
		"sortKeys", "scanClause", "responsePosition", "stylesheet", "httpAccept",
	}
	allParameters = slices.Concat(numberParameters, otherParameters)
)

func checkRequest(m *protocol.Message) {
	root := m.Tree.Root()
	if m.Name == httpRequest || !m.Sound {
		return
	}
	known := len(m.Findings)
	for n := range root.Items() {
		if m.IsFull() {
			return
		}
		if fault, advice := judgeParameter(n); fault != "" {
			m.Report(finding.SRUParameter.New("%s", fault).Advise("%s", advice), n)
		}
	}
	if len(m.Findings) > known { // What follows would only be its consequence.
		return
	}
	switch {
	case m.Name == searchRequest && !hasAny(root, "query", "x-pquery", "queryType"):
		m.Report(finding.SRUParameter.New("the search has no query").Advise("Add query= and a query in CQL."), root)
	case m.Name == scanRequest && !hasAny(root, "scanClause", "x-pScanClause"):
		f := finding.SRUParameter.New("the scan has no scanClause")
		m.Report(f.Advise("Add scanClause= with an index and a term, as in dc.title=fish."), root)
	}
	checkQuery(m, root.Child("query"))
	checkQuery(m, root.Child("scanClause"))
}

// judgeParameter returns what is wrong with a parameter, or "".
func judgeParameter(n tree.Node) (fault, advice string) {
	name := n.Name()
	switch right := spelling(name); {
	case strings.HasPrefix(name, "amp;"):
		return "the URL has &amp; for &, so the server sees a parameter named " + name,
			"The URL was copied from HTML or XML, or escaped twice. Write & between parameters."
	case right != "" && right != name:
		return "the parameter " + name + " is not SRU's " + right, "Names are case-sensitive. Write " + right + "."
	case name == "operation" && requestFor(n.Bytes()) == "":
		return "the operation is none of searchRetrieve, scan and explain", "Write one of them, in just this case."
	case slices.Contains(numberParameters, name):
		return judgeNumber(n)
	case n.Entry().Type == queryType && !utf8.Valid(n.Bytes()) && !declaresCharset(n.Parent()):
		return "the " + name + " is not in UTF-8, so its accented letters will not match",
			"Convert it to UTF-8 before it is percent-encoded: é is %C3%A9, and not %E9."
	}
	return "", ""
}

func judgeNumber(n tree.Node) (fault, advice string) {
	switch _, isNumber := number(n.Parent(), n.Name()); {
	case !isNumber && len(n.Bytes()) > 0:
		return n.Name() + " is not a whole number of 0 or more", "Give a number, or leave the parameter out."
	case n.Name() == "startRecord" && isNumber && len(bytes.Trim(n.Bytes(), "0")) == 0:
		return "startRecord is 0, but records are counted from 1", "Start at 1."
	}
	return "", ""
}

// spelling returns the name of SRU's parameter that differs at most in case, or "".
func spelling(name string) string {
	for _, right := range allParameters {
		if len(name) == len(right) && strings.EqualFold(name, right) {
			return right
		}
	}
	return ""
}

// declaresCharset reports whether a POST names a character set, as it may.
func declaresCharset(root tree.Node) bool {
	return bytes.Contains(bytes.ToLower(root.Child("headers").Bytes()), []byte("charset="))
}

// checkQuery reports the fault of a query in CQL, at its bytes.
func checkQuery(m *protocol.Message, n tree.Node) {
	if !isCQL(n) {
		return
	}
	text := m.Text(n)
	f, found := cql.Check(text)
	if !found {
		return
	}
	pinned := meaning.Pin(f, n)
	if text == string(n.Bytes()) && f.Length > 0 {
		pinned = pinned.At(locate(n, f.Offset, f.Offset+f.Length))
	}
	m.Findings = append(m.Findings, pinned)
}
