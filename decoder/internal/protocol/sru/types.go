package sru

import (
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// The names of messages. The last two are for other HTTP on a connection that speaks SRU.
const (
	searchRequest   = "searchRetrieveRequest"
	searchResponse  = "searchRetrieveResponse"
	scanRequest     = "scanRequest"
	scanResponse    = "scanResponse"
	explainRequest  = "explainRequest"
	explainResponse = "explainResponse"
	httpRequest     = "httpRequest"
	httpResponse    = "httpResponse"
)

func isOperation(name string) bool {
	switch name {
	case searchRequest, searchResponse, scanRequest, scanResponse, explainRequest, explainResponse:
		return true
	}
	return false
}

// The types of nodes. SRU has no ASN.1, but with these kinds its trees are shown and compared like any other.
var (
	messageType    = &schema.Type{Name: "SRU", Base: &schema.Base{Kind: schema.Set}}
	groupType      = &schema.Type{Name: "group", Base: &schema.Base{Kind: schema.Set}}
	headersType    = &schema.Type{Name: "headers", Base: &schema.Base{Kind: schema.Set}}
	listType       = &schema.Type{Name: "list", Base: &schema.Base{Kind: schema.SequenceOf}}
	recordType     = &schema.Type{Name: "record", Base: &schema.Base{Kind: schema.Sequence}}
	termType       = &schema.Type{Name: "term", Base: &schema.Base{Kind: schema.Sequence}}
	diagnosticType = &schema.Type{Name: "diagnostic", Base: &schema.Base{Kind: schema.Sequence}}
	textType       = &schema.Type{Name: "text", Base: &schema.Base{Kind: schema.GeneralString}}
	queryType      = &schema.Type{Name: "query", Base: &schema.Base{Kind: schema.GeneralString}}
	bytesType      = &schema.Type{Name: "bytes", Base: &schema.Base{Kind: schema.OctetString}}
)

// leafType returns the type of a request's parameter.
func leafType(name string) *schema.Type {
	if name == "query" || name == "scanClause" {
		return queryType
	}
	return textType
}

// value returns the text of a field, or "" if it is absent or cut short.
func value(r *meaning.Reader, parent tree.Node, name string) string {
	n := parent.Child(name)
	if n.Has(tree.Cut | tree.Constructed) {
		return ""
	}
	return strings.TrimSpace(r.Text(n))
}

// number returns a field that holds a count or a position, and whether there is one.
func number(parent tree.Node, name string) (int64, bool) {
	n := parent.Child(name)
	if !n.Exists() { // A failed ParseInt allocates.
		return 0, false
	}
	count, err := strconv.ParseInt(strings.TrimSpace(string(n.Bytes())), 10, 64)
	return count, err == nil && count >= 0 && n.IsSound()
}

// header returns the value of a header field, or "".
func header(r *meaning.Reader, root tree.Node, name string) string {
	for field := range root.Child("headers").Items() {
		if strings.EqualFold(field.Name(), name) {
			return r.Text(field)
		}
	}
	return ""
}

func isRequest(root tree.Node) bool { return strings.HasSuffix(root.Name(), "Request") }
