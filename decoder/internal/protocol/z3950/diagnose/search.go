package diagnose

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

func (k *checker) searchRequest(r *requestState) {
	k.useOperands()
	name := k.root.Child("resultSetName")
	r.keepsOld = k.root.Child("replaceIndicator").IsFalse()
	if r.keepsOld && k.sets.find(identifier(name)) != nil {
		r.set = identifier(name)
	} else {
		k.makeSet(r, name)
	}
	r.syntax = k.root.Child("preferredRecordSyntax").OID()
	r.start = 1
	r.bounds = k.readBounds()
	if k.forbids(namedResultSets) && name.IsSound() && !strings.EqualFold(r.set, "default") {
		k.reportNamedSet(name)
	}
}

// useOperands checks the result sets that a query names.
func (k *checker) useOperands() {
	if t := k.root.Tree; !t.Chose("resultSet") && !t.Chose("resultAttr") {
		return
	}
	for n := range ownNodes(k.root) {
		if isSetOperand(n) {
			k.useSet(n)
		}
	}
}

// reportNamedSet reports a name that Init did not agree on. The 1992 edition has no such option, so under version 2
// a client may simply try (the commentary "Support for Named Result Sets"), and a server that minds says so.
func (k *checker) reportNamedSet(name tree.Node) {
	const what = `a result set name other than "default"`
	switch {
	case k.agreed.version >= 3:
		k.reportOption(finding.Warning, what, namedResultSets, name)
	case k.offer.has(namedResultSets):
		k.reportOption(finding.Note, what, namedResultSets, name)
	}
}

// isSetOperand reports whether a node of a query is the name of a result set.
func isSetOperand(n tree.Node) bool {
	if n.Entry().StepCount > 0 {
		return n.Choice() == "resultSet"
	}
	return n.FieldName() == "resultSet" && n.Parent().Chose("resultAttr")
}

func (k *checker) searchResponse(asked *request) {
	count, status := k.root.Child("resultCount"), k.root.Child("searchStatus")
	if asked == nil || !count.IsSound() {
		return
	}
	offset, length := count.Span()
	set := resultSet{
		name:   asked.State.set,
		hits:   count.IntOr(0),
		stated: finding.Place{Message: k.m.Index, Path: "searchResponse.resultCount", Offset: offset, Length: length},
	}
	if k.depth > 0 {
		set.stated = k.placeOf(count)
	}
	setStatus := k.root.Child("resultSetStatus").Named()
	isPartial := setStatus != "" && setStatus != "none"
	switch hasFailed := status.IsFalse(); {
	case isPartial, !status.IsSound(), set.hits < 0:
		set.hits = unknownHits
	case hasFailed && asked.State.keepsOld:
		return
	case hasFailed:
		set.state, set.stated = failed, k.placeOf(status)
	}
	k.sets.put(set)
	if set.hits != 0 || !status.IsTrue() {
		return
	}
	if explained := k.checkISBN(asked, count); !explained {
		k.checkTermCharset(asked, count)
	}
}

// isQueryText reports whether a node is a term that is a string, or a whole query in a language of its own.
func isQueryText(n tree.Node) bool {
	if !n.Kind().IsString() {
		return false
	}
	return describe.IsTerm(n) || n.Chose("type-2") || n.Chose("type-100") || n.Parent().Chose("type-104")
}
