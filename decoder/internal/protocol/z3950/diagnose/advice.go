package diagnose

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A complaint is a diagnostic, with what is known of the request that it answers.
type complaint struct {
	describe.Diagnostic
	node  tree.Node
	asked *request // Nil if it was not seen.

	reader         *meaning.Reader // Of the request, if it was kept.
	request, cause tree.Node
	repeatsSet     bool // See [repeatsAttributeSet].
}

// advise returns the next step after a diagnostic. The registry's advice knows only the condition,
// so it gives way wherever the conversation shows that it was followed already, or cannot help.
func (k *checker) advise(c *complaint) string {
	if k.Conversation == nil {
		return c.Advice
	}
	if advice := cmp.Or(k.adviseOnSession(c), k.adviseOnSet(c), k.adviseOnSize(c)); advice != "" {
		return advice
	}
	advice := cmp.Or(k.untriedRemedies(c), c.Advice)
	if c.repeatsSet {
		return "Each attribute repeats the query's attribute set, which some servers cannot read: " +
			"name the set once, for the whole query. If that fails too: " + english.LowerFirst(advice)
	}
	return k.adviseOnRecords(c, advice)
}

// adviseOnSession is for the conditions whose cause may lie in Init.
func (k *checker) adviseOnSession(c *complaint) string {
	const needsNegotiationModel, termBeyondCharset = 1055, 1072
	switch isLogin := isAboutLogin(c.Diagnostic); {
	case isLogin && k.anonymous && k.tag == apdu.InitResponse: // The finding on the refusal says why.
		return adviceOnAccount
	case isLogin && k.anonymous:
		return "Init had no credentials. " + adviceOnAccount
	case isLogin && c.Blames == "":
		return "Check the user name and password; if they are right, pass the server's words on to its operator."
	case c.Bib1 == needsNegotiationModel && k.offer.has(negotiationModel):
		return "Init sets negotiationModel already, so ask the server's operator what else it needs."
	case c.Bib1 == termBeyondCharset && k.proposal.unmet:
		return adviceWithoutNegotiation
	case c.Bib1 == termBeyondCharset && k.agreed.hasCharset:
		return "Check that the term is in the character set that Init agreed on, or leave out its rare letters."
	}
	return ""
}

const adviceOnOverstatedHits = "The server overstated its hits: it has fewer records than it counted, " +
	"often because some are deleted or hidden. Keep the records that came, and report it to the server's vendor."

const adviceOnSmallerRange = "The request stays within the hits, so the server overstated them. " +
	"Only a smaller range can succeed; report it to the server's vendor."

// adviseOnSet is for the conditions that blame the client for a set or a range which the server itself stated.
func (k *checker) adviseOnSet(c *complaint) string {
	const outOfRange, noSuchSet = 13, 30
	switch {
	case c.Bib1 == outOfRange && k.tag == apdu.SearchResponse && k.root.Child("resultCount").IntOr(0) > 0:
		return adviceOnOverstatedHits
	case c.asked == nil || k.tag == apdu.SearchResponse:
	case c.Bib1 == outOfRange && c.asked.State.isWithinHits(recordPosition(c.node, c.asked)):
		if r := &c.asked.State; r.start == 1 && r.count > 1 && recordPosition(c.node, c.asked) == 0 {
			return adviceOnSmallerRange
		}
		return adviceOnOverstatedHits
	case c.Bib1 == noSuchSet && c.asked.State.hits > 0:
		return "A search on this connection did make the set, so the server has dropped it. " +
			"Search again, and fetch the records before the next search."
	}
	return ""
}

// adviseOnSize is for a record that is too large.
func (k *checker) adviseOnSize(c *complaint) string {
	const overPreferred, overExceptional = 16, 17
	isAlone := c.asked != nil && k.tag != apdu.SearchResponse && c.asked.State.count == 1
	switch {
	case c.Bib1 == overPreferred && !isAlone && k.serverLoweredSize():
		return "Ask for this record alone."
	case c.Bib1 == overPreferred && isAlone && !k.serverLoweredSize():
		return "Raise preferredMessageSize and exceptionalRecordSize in Init."
	case c.Bib1 == overPreferred && isAlone, c.Bib1 == overExceptional && k.agreed.exceptional < k.offer.exceptional:
		return "The server chose this limit itself. Ask for less of the record, or ask its operator to raise the limit."
	}
	return ""
}

const adviceOnBatch = "One bad record can fail a whole Present: fetch these records one at a time, " +
	"and skip the one that fails."

// adviseOnRecords is for the conditions that one record can cause. For others it returns the usual advice.
func (k *checker) adviseOnRecords(c *complaint, usual string) string {
	if c.asked == nil || k.tag != apdu.PresentResponse && k.tag != apdu.Segment {
		return usual
	}
	isBatch := recordPosition(c.node, c.asked) == 0 && c.asked.State.count > 1
	switch c.Bib1 {
	case 0, 1, 14, 100: // These say no more than that something failed.
		switch {
		case isBatch:
			return adviceOnBatch
		case k.hasDeliveredLike(c.asked):
			return "Other records come, so the fault lies in this one: skip it, and tell the server's operator."
		case c.Bib1 == 14:
			return "Try other records and another record syntax, to see which the server fails on."
		}
	case 2, 15, 17, 227, 238, 1026, 1028:
		if isBatch {
			return usual + " " + adviceOnBatch
		}
	}
	return usual
}

// hasDeliveredLike reports whether this response, or the last with records, has any for a request in the same syntax.
func (k *checker) hasDeliveredLike(asked *request) bool {
	if k.delivered != nil && k.delivered.Dotted == asked.State.syntax.Dotted {
		return true
	}
	return tallyOf(recordsOf(k.root)).records > 0
}

// repeatsAttributeSet reports whether a refused query names its attribute set again on every attribute.
// Servers that know only version 2 refuse that under any condition.
func repeatsAttributeSet(c *complaint) (repeats bool) {
	const setOnAttribute, cannotDecode = 247, 1001
	isAboutQuery := strings.HasPrefix(c.Blames, "attribute") || c.Bib1 == 3 || c.Bib1 == 108 || c.Bib1 == cannotDecode
	if !isAboutQuery || c.Bib1 == setOnAttribute {
		return false
	}
	for n := range ownNodes(c.request) {
		if n.Base() != describe.Known().AttributeElement {
			continue
		}
		if n.Child("attributeSet").OID().Dotted != describe.AttributeSet(n.Parent()) {
			return false
		}
		repeats = true
	}
	return repeats
}
