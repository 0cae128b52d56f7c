// Package diagnose follows a Z39.50 conversation: it pairs requests with responses, joins fragments, tracks
// what Init agreed and which result sets exist, and reports what goes wrong between messages.
//
// A check that rests on the absence of a message runs only if nothing can have been missed.
// Bare numbers in comments, such as 3.2.2.1.6, are clauses of Z39.50-1995.
package diagnose

import (
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/rules"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A Conversation is what is known of one connection.
type Conversation struct {
	protocol.Connection

	lossy     bool
	segmented bool // The server has been seen to send segments.
	importing bool // The client has announced records of its own.
	// These faults are reported once.
	reportedUnopened, reportedSides, reportedImport bool
	noted                                           rules.Noted

	phase         phase
	offer, agreed terms
	anonymous     bool   // The client is known to have sent no credentials.
	unasked       uint64 // The operations that the server granted unasked, and that are not yet used.
	proposal      proposal
	pending       protocol.Pending[key, requestState]
	closing       *request // A Close that waits for its echo.
	lastClose     closure
	abandoned     []finding.Finding // On the requests that a Close ended, before another Init.
	sets          resultSets
	partial       partialRecord

	delivered *tree.OID // The syntax preferred by the last request that got a record.

	// What was tried in vain, and is not suggested again.
	refusedRemedies []refusedRemedy
	fruitlessISBNs  []string
}

type phase uint8

const (
	unopened phase = iota
	opening
	open
	refused
	closed
)

// New returns a Conversation that has had no message yet.
func New(c protocol.Connection) *Conversation {
	return &Conversation{
		Connection: c,
		pending:    protocol.Pending[key, requestState]{Shared: c.Shared},
		partial:    partialRecord{unsure: !c.FromStart},
	}
}

// Lost says that messages may be missing from here on.
func (c *Conversation) Lost() {
	c.lossy = true
	c.sets.complete = false
	for i := range c.sets.list {
		c.sets.list[i].hits = unknownHits // Another search may have replaced the set.
	}
}

// Charsets returns the character sets that Init agreed on.
func (c *Conversation) Charsets() meaning.Charsets { return c.agreed.charsets }

// complete reports whether every message so far was seen.
func (c *Conversation) complete() bool {
	return c.Watched && !c.lossy && (c.FromStart || c.offer.seen)
}

// A checker checks one message of a conversation.
type checker struct {
	*Conversation
	m    *protocol.Message
	root tree.Node
	tag  apdu.Tag

	depth   int       // How many PDUs encapsulate root.
	carried tree.Node // The PDU that root encapsulates, if any.
}

func newChecker(c *Conversation, m *protocol.Message, pdu tree.Node, tag apdu.Tag, depth int) checker {
	return checker{Conversation: c, m: m, root: pdu, tag: tag, depth: depth, carried: encapsulatedIn(pdu)}
}

// Check takes the next PDU, and reports what is wrong with it.
func (c *Conversation) Check(m *protocol.Message) protocol.Pairing {
	root := m.Tree.Root()
	k := newChecker(c, m, root, apdu.TagOf(root), 0)
	switch {
	case k.tag == 0: // Only the user's edition of the module has it.
		c.Lost()
		return protocol.Unpaired
	case k.tag == apdu.Close:
		return k.close()
	case c.isImport(m):
		k.importSegment()
		return protocol.Unpaired
	case services[k.tag].answers != 0:
		return k.response()
	}
	k.request()
	return protocol.Unpaired
}

// CheckValue reports the diagnostics in a value that stands outside any conversation.
func CheckValue(m *protocol.Message) {
	k := checker{m: m}
	k.reportDiagnostics(nil)
}

func (k *checker) request() {
	k.checkAgreement()
	k.checkRules(nil)
	k.checkAskedFor()
	r := k.newRequest()
	k.noteRequest(&r.State)
	k.encapsulatedRequests(&r.State)
	if k.needsResponse() {
		k.await(r)
		k.m.Outcome.Awaits = k.operationAskedFor()
	}
	k.reportDiagnostics(nil)
}

// noteRequest checks a request, and notes in r what the checks of its response need.
func (k *checker) noteRequest(r *requestState) {
	k.checkSigns()
	switch k.tag {
	case apdu.InitRequest:
		k.initRequest()
	case apdu.SearchRequest:
		k.searchRequest(r)
	case apdu.PresentRequest:
		k.presentRequest(r)
	case apdu.SortRequest:
		k.sortRequest(r)
	case apdu.DuplicateRequest:
		k.duplicateRequest(r)
	case apdu.ScanRequest:
		r.count = position(k.root.Child("numberOfTermsRequested"))
	case apdu.ServicesRequest:
		k.servicesRequest()
	}
}

func (k *checker) needsResponse() bool {
	if k.tag == apdu.ResourceControlRequest {
		return k.root.Child("responseRequired").IsTrue()
	}
	return k.tag != apdu.TriggerRequest
}

func (k *checker) response() protocol.Pairing {
	k.checkAgreement()
	asked := k.findRequest() // Nil if it was not seen.
	pairing := asked.Pair(k.m)
	k.checkRules(asked)
	k.checkResponse(asked)
	k.encapsulatedResponses(asked)
	if asked != nil && k.tag != apdu.Segment {
		k.pending.Remove(asked)
	}
	if k.tag == apdu.InitResponse {
		k.forgetClosed(pairing.Request)
	}
	return pairing
}

// checkResponse holds a response against its request, which may be nil.
func (k *checker) checkResponse(asked *request) {
	k.reportDiagnostics(asked)
	k.checkSigns()
	switch k.tag {
	case apdu.InitResponse:
		k.initResponse(asked)
	case apdu.SearchResponse:
		k.searchResponse(asked)
		k.checkRecords(asked)
	case apdu.PresentResponse:
		k.checkRecords(asked)
	case apdu.Segment:
		k.countSegment(asked)
		k.checkRecords(asked)
	case apdu.SortResponse:
		k.sortResponse(asked)
	case apdu.DeleteResponse:
		k.deleteResponse(asked)
	case apdu.ScanResponse:
		k.checkEntries(asked)
	case apdu.AccessControlResponse:
		k.anonymous = false
	}
	k.checkFailure(asked)
	k.noteOutcome()
}

// checkFailure reports a failure that no diagnostic explains.
func (k *checker) checkFailure(asked *request) {
	field := services[k.tag].statusField
	if field == "" || len(k.ownDiagnostics()) > 0 || !k.m.Sound && !k.m.Partial {
		return
	}
	switch status := k.root.Child(field); {
	case k.tag == apdu.DeleteResponse && status.IntOr(0) != 0:
		words := english.SpellOut(status.Named())
		f := finding.Failed.New("Delete fails with status %s %s", meaning.Number(status), words)
		k.m.Report(f.Advise("Check the names of the result sets. They end with the connection in any case."), status)
	case k.m.Partial:
		k.checkPartialFailure(status)
	case isFailure(status):
		f := finding.Failed.New("%s fails, and the server gives no diagnostic", services[k.tag].title)
		if k.tag == apdu.PresentResponse && asked != nil && asked.State.count > 1 && !asked.State.outOfRange {
			f.Advice = adviceOnBatch
		}
		k.m.Report(f.Plainly(finding.Plain{Operation: k.operation()}), status)
	case k.tag == apdu.SearchResponse:
		k.checkPiggybackFailure(asked)
	}
}

// checkPartialFailure is for a message from a text, which may have left its diagnostic out.
func (k *checker) checkPartialFailure(status tree.Node) {
	if isFailure(status) {
		k.m.Report(finding.Failed.New("%s fails, and the text does not say why", services[k.tag].title), status)
	}
}

func isFailure(status tree.Node) bool { return status.IsFalse() || status.Named() == "failure" }

const maxQuoted = 80

func quoted(text string) string { return `"` + quote.Shorten(text, maxQuoted) + `"` }
