package sru

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// HTTP has no key for pairing.
type (
	pending = protocol.Pending[struct{}, intent]
	request = protocol.Request[struct{}, intent]
)

// An intent is what a sound response is held against. Only for a finding is the request read again.
type intent struct {
	isBare         bool // It may be for a home page as well as for explain.
	wantsCountOnly bool
}

func intentOf(root tree.Node) intent {
	return intent{
		isBare:         root.Name() == explainRequest && !hasAny(root, "operation", "version"),
		wantsCountOnly: wantsCountOnly(root),
	}
}

func wantsCountOnly(parameters tree.Node) bool {
	count, hasCount := number(parameters, "maximumRecords")
	return hasCount && count == 0
}

// A conversation pairs and checks the messages of one connection, or of one paste.
type conversation struct {
	requests pending
	watched  bool
}

func (c *conversation) Check(m *protocol.Message) protocol.Pairing {
	root := m.Tree.Root()
	if isRequest(root) {
		checkRequest(m)
		if !c.watched { // In a paste, a response answers the request above it.
			c.requests.Clear()
		}
		c.requests.Add(protocol.NewRequest(m, struct{}{}, intentOf(root)), m)
		return protocol.Unpaired
	}
	request := c.requests.Find(struct{}{})
	x := exchange{Message: m, root: root, request: request, pending: &c.requests}
	x.check()
	x.noteOutcome()
	pairing := request.Pair(m)
	if request != nil && value(m.Reader, root, "status") != "100" {
		c.requests.Remove(request)
	}
	return pairing
}

// Lost forgets the open requests: with a response missing, the next would be paired with the wrong one.
func (c *conversation) Lost() { c.requests.Clear() }

func (c *conversation) End(ending protocol.Ending) (findings []finding.Finding) {
	for _, request := range c.requests.Requests {
		if !ending.Lossy && ending.How != "" && request.Name != httpRequest {
			title := "The " + operationOf(request.Name)
			findings = append(findings, request.CutOff(title, ending))
		}
	}
	c.requests.Clear()
	return findings
}

// operationOf returns "searchRetrieve", "scan" or "explain" for the name of a request or a response.
func operationOf(name string) string {
	return strings.TrimSuffix(strings.TrimSuffix(name, "Request"), "Response")
}

// An exchange is a response with what is known of its request.
type exchange struct {
	*protocol.Message
	root    tree.Node
	request *request // Nil if it was not seen.
	pending *pending
	reread  *meaning.Reader
}

// readRequest returns the request, or nil if it was not seen or was too long to keep.
func (x *exchange) readRequest() *meaning.Reader {
	if x.reread == nil {
		x.reread = x.pending.Reread(x.request, Protocol{})
	}
	return x.reread
}

// asked returns the node whose children are the request's parameters: the request, or else the server's echo of it.
func (x *exchange) asked() (*meaning.Reader, tree.Node) {
	if r := x.readRequest(); r != nil {
		return r, r.Tree.Root()
	}
	if echo := x.root.Child("echoedScanRequest"); echo.Exists() {
		return x.Reader, echo
	}
	return x.Reader, x.root.Child("echoedSearchRetrieveRequest")
}

// report adds a finding on a node, and points to its cause in the request or in the echo, if that exists.
func (x *exchange) report(f finding.Finding, n, cause tree.Node) {
	switch {
	case !cause.Exists():
		x.Report(f, n)
	case cause.Tree == &x.Tree:
		x.Report(f, n, protocol.PlaceOf(x.Index, cause))
	default:
		x.Report(f, n, protocol.PlaceOf(x.request.Index, cause))
	}
}
