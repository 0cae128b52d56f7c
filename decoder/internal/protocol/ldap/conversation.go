package ldap

import (
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// A request waits under its message id. Its State says that it may do without a last response:
// it was abandoned, or it is a search that goes on for as long as the connection.
type request = protocol.Request[int64, bool]

type conversation struct {
	pending   protocol.Pending[int64, bool]
	fromStart bool // The connection was watched from its opening.
	lossy     bool
}

// Follow pairs by message id.
func (Protocol) Follow(c protocol.Connection) protocol.Conversation {
	return &conversation{pending: protocol.Pending[int64, bool]{Shared: c.Shared}, fromStart: c.Watched && c.FromStart}
}

// sawAll reports whether no message can have been missed.
func (c *conversation) sawAll() bool { return c.fromStart && !c.lossy }

func (c *conversation) Check(m *protocol.Message) protocol.Pairing {
	root, op := m.Tree.Root(), operationNamed(m.Name)
	id, hasID := root.Child("messageID").Int()
	if name := root.Child("responseName"); name.Exists() {
		const text = "responseName stands beside the operation and not in it, as Active Directory sends it"
		m.Report(finding.KnownDeviation.New(text), name)
	}
	switch {
	case !hasID || op.sender == wire.Unknown:
		c.Lost()
	case op.sender == wire.Client:
		c.checkRequest(m, op, id)
	default:
		return c.checkResponse(m, op, id)
	}
	return protocol.Unpaired
}

func (c *conversation) checkRequest(m *protocol.Message, op *operation, id int64) {
	root := m.Tree.Root()
	body := root.Child("protocolOp")
	if op.tag == abandonTag {
		if abandoned := c.pending.Find(body.IntOr(-1)); abandoned != nil {
			abandoned.State = true
		}
	}
	if op.response == "" {
		return
	}
	if earlier := c.pending.Find(id); earlier != nil { // Over UDP, this is a second try.
		if c.sawAll() && !earlier.State {
			f := finding.ReferenceID.New("message id %d is used again while its request still waits", id)
			m.Report(f.Advise("Give each request an id of its own."), root.Child("messageID"), earlier.Place())
		}
		c.pending.Remove(earlier)
	}
	if password := body.Child("authentication"); lacksPassword(body.Child("name"), password) {
		f := finding.EmptyPassword.New("the bind has a name but an empty password, so it proves nothing about the user")
		m.Report(f, password)
	}
	if c.pending.Add(protocol.NewRequest(m, id, isPersistent(root)), m) {
		c.Lost()
	}
}

func lacksPassword(name, password tree.Node) bool {
	return password.Chose("simple") && password.IsSound() && len(password.Bytes()) == 0 && len(name.Bytes()) > 0
}

// isPersistent reports whether a request asks to be told of changes from now on.
func isPersistent(root tree.Node) bool {
	for control := root.Child("controls").First(); control.Exists(); control = control.Next() {
		switch nameOf(control.Child("controlType")) {
		case "persistentSearch", "notification", "syncRequest":
			return true
		}
	}
	return false
}

func (c *conversation) checkResponse(m *protocol.Message, op *operation, id int64) protocol.Pairing {
	root := m.Tree.Root()
	body := root.Child("protocolOp")
	asked := c.pending.Find(id)
	if asked != nil && !answers(op, asked) {
		asked = nil
	}
	isNotice := id == 0 && op.name == "extendedResp"
	if asked == nil && !isNotice && c.sawAll() {
		f := finding.UnaskedResponse.New("no request with message id %d waits for this %s", id, op.name)
		m.Report(f, root.Child("messageID"))
	}
	if isFailure(body.Child("resultCode")) {
		cause, related := c.recall(asked, m)
		reportFailure(m, op, cause, related)
	} else if op.name == "bindResponse" && body.Child("resultCode").Named() == "success" {
		bind, _ := c.recall(asked, m)
		m.Outcome.Achieved = loginOf(subjectOf(m, op, bind))
	}
	if isDisconnection(body) {
		c.Lost() // It stands for all the answers that are due.
	}
	pairing := asked.Pair(m)
	if asked != nil && operationNamed(asked.Name).response == op.name {
		c.pending.Remove(asked)
	}
	return pairing
}

func answers(op *operation, asked *request) bool {
	return op.name == "intermediateResponse" || op.title == operationNamed(asked.Name).title
}

// recall returns the operation of a request, which may be nil, and the place that a failure should point to.
func (c *conversation) recall(asked *request, response *protocol.Message) (tree.Node, []finding.Place) {
	r := c.pending.Recall(asked, Protocol{}.Type(), response)
	if r == nil {
		return tree.Node{}, nil
	}
	body := r.Tree.Root().Child("protocolOp")
	return body, []finding.Place{protocol.PlaceOf(asked.Index, body)}
}

func (c *conversation) Lost() { c.lossy = true }

func (c *conversation) End(ending protocol.Ending) (findings []finding.Finding) {
	provesSilence := !c.lossy && !ending.Lossy && ending.How != ""
	for i := range c.pending.Requests {
		if r := &c.pending.Requests[i]; provesSilence && !r.State {
			f := r.CutOff("the "+r.Name, ending)
			f.Path = ""
			findings = append(findings, f)
		}
	}
	c.pending.Clear()
	return findings
}
