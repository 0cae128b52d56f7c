package diagnose

import (
	"iter"

	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// Amendment 3 lets a PDU carry the next one in its otherInfo, that one a third, and so on.
// The responses come back nested in the same way.

// encapsulatedIn returns the PDU that another carries, if it carries one.
func encapsulatedIn(pdu tree.Node) tree.Node {
	if !pdu.Exists() || !apdu.MayCarry(pdu.Tree) {
		return tree.Node{}
	}
	// Init has its otherInfo in userInformationField under version 2.
	if field := pdu.Child("userInformationField"); field.Exists() {
		if found := pduAmong(field.Payload()); found.Exists() {
			return found
		}
	}
	if field := pdu.Child("otherInfo"); field.Exists() {
		return pduAmong(field)
	}
	return tree.Node{}
}

func pduAmong(otherInfo tree.Node) tree.Node {
	for item := range otherInfo.Items() {
		if payload := item.Child("information").Payload(); apdu.CarriedTag(payload) != 0 {
			return payload
		}
	}
	return tree.Node{}
}

// inner returns a checker of the PDU that the one at hand carries.
func (k *checker) inner() checker {
	return newChecker(k.Conversation, k.m, k.carried, apdu.CarriedTag(k.carried), k.depth+1)
}

// encapsulatedRequests notes the requests within the one at hand, whose state is outer.
func (k *checker) encapsulatedRequests(outer *requestState) {
	for level := *k; level.carried.Exists(); outer = outer.inner {
		level = level.inner()
		outer.inner = &requestState{tag: level.tag, sound: k.m.Sound}
		if level.tag != apdu.InitRequest {
			level.noteRequest(outer.inner)
		}
	}
}

// encapsulatedResponses checks the responses within the one at hand, each against the request at its depth.
func (k *checker) encapsulatedResponses(asked *request) {
	for level := *k; level.carried.Exists(); {
		level = level.inner()
		asked = innerRequest(asked, services[level.tag].answers)
		switch level.tag {
		case apdu.Close:
			k.phase = closed
		case apdu.InitResponse: // Init is never encapsulated.
		default:
			level.checkResponse(asked)
		}
	}
}

// innerRequest returns the request within another, if that was seen and has the tag.
func innerRequest(outer *request, tag apdu.Tag) *request {
	if outer == nil || outer.State.inner == nil || outer.State.inner.tag != tag {
		return nil
	}
	inner := *outer
	inner.State = *outer.State.inner
	return &inner
}

// ownNodes yields the nodes of a PDU, without those of the PDUs within and around it.
func ownNodes(pdu tree.Node) iter.Seq[tree.Node] {
	return func(yield func(tree.Node) bool) {
		if !pdu.Exists() {
			return
		}
		end := tree.ID(len(pdu.Tree.Entries))
		if carried := encapsulatedIn(pdu); carried.Exists() {
			end = carried.ID
		}
		for id := pdu.ID; id < end; id++ {
			if !yield(tree.Node{Tree: pdu.Tree, ID: id}) {
				return
			}
		}
	}
}

// ownDiagnostics returns the diagnostics of the PDU at hand, without those of the PDUs within and around it.
func (k *checker) ownDiagnostics() []tree.Node {
	if k.depth == 0 && !k.carried.Exists() {
		return k.m.Diagnostics
	}
	var own []tree.Node
	for _, n := range k.m.Diagnostics {
		if enclosingPDU(n, k.carried, k.root) == k.root {
			own = append(own, n)
		}
	}
	return own
}

// enclosingPDU returns the nearer of two PDUs that holds n, if either does.
func enclosingPDU(n, inner, outer tree.Node) tree.Node {
	for n.Exists() && n != inner && n != outer {
		n = n.Parent()
	}
	return n
}
