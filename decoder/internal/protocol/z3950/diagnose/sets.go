package diagnose

import (
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// resultSets holds the latest result sets of a conversation, oldest first.
type resultSets struct {
	list     []resultSet
	complete bool // No other set can exist.
}

type resultSet struct {
	name   string
	hits   int64 // Or unknownHits.
	state  setState
	stated finding.Place // Where the server said so.
}

type setState uint8

const (
	exists setState = iota
	failed
	deleted
	unsorted
)

const (
	unknownHits = -1
	maxSets     = 64
)

func (s *resultSets) find(name string) *resultSet {
	for i := len(s.list) - 1; i >= 0; i-- {
		if s.list[i].name == name {
			return &s.list[i]
		}
	}
	return nil
}

func (s *resultSets) put(set resultSet) {
	if old := s.find(set.name); old != nil {
		*old = set
		return
	}
	if len(s.list) == maxSets {
		s.list = slices.Delete(s.list, 0, 1)
		s.complete = false
	}
	s.list = append(s.list, set)
}

// existing names the latest sets that exist.
func (s *resultSets) existing() string {
	const maxNamed = 5
	var names []string
	for _, set := range slices.Backward(s.list) {
		if set.state == exists && len(names) < maxNamed {
			names = append(names, quoted(set.name))
		}
	}
	if len(names) == 0 {
		return "there is none yet"
	}
	return "there is " + strings.Join(names, ", ")
}

// useSet returns the result set that a node names, after reporting one that does not exist.
func (k *checker) useSet(n tree.Node) *resultSet {
	if !n.IsSound() || k.lossy {
		return nil
	}
	switch set := k.sets.find(identifier(n)); {
	case set != nil && set.state == exists:
		return set
	case set != nil:
		why, advice := "its search failed", "Correct the search, and go on only if it succeeds."
		if set.state == deleted {
			why, advice = "it was deleted", "Search again, or delete the set only after its last use."
		}
		if set.state == unsorted {
			why, advice = "its Sort failed", "Use the set that was to be sorted."
		}
		f := finding.ResultSetUnknown.New("result set %s does not exist: %s", quoted(k.m.Text(n)), why)
		if set.state != deleted {
			f = f.Plainly(finding.Plain{Role: finding.Effect})
		}
		k.m.Report(f.Advise("%s", advice), n, set.stated)
	case k.sets.complete:
		const text = "no search on this connection made result set %s; %s"
		k.m.Report(finding.ResultSetUnknown.New(text, quoted(k.m.Text(n)), k.sets.existing()), n)
	}
	return nil
}

// makeSet notes the set that a request makes. It counts at once, since a client may send a Present without waiting.
func (k *checker) makeSet(r *requestState, name tree.Node) {
	if !name.IsSound() {
		k.sets.complete = false
		return
	}
	r.set = identifier(name)
	k.sets.put(resultSet{name: r.set, hits: unknownHits})
}

func (k *checker) sortRequest(r *requestState) {
	inputs, output := k.root.Child("inputResultSetNames"), k.root.Child("sortedResultSetName")
	var input *resultSet
	for name := range inputs.Items() {
		input = k.useSet(name)
	}
	if old := k.sets.find(identifier(output)); old != nil && old.state == exists {
		r.replaced = new(*old)
	}
	if input == nil || inputs.Count() > 1 || !output.IsSound() {
		k.makeSet(r, output)
		return
	}
	sorted := *input // Sorting one set keeps its size.
	r.set = identifier(output)
	sorted.name = r.set
	k.sets.put(sorted)
}

// sortResponse corrects the set that its request was taken to make (3.2.7.1, and Amendment 1 for resultCount).
func (k *checker) sortResponse(asked *request) {
	if asked == nil {
		return
	}
	set, old := k.sets.find(asked.State.set), asked.State.replaced
	count, status := k.root.Child("resultCount"), k.root.Child("resultSetStatus")
	hasFailed := k.root.Child("sortStatus").Named() == "failure"
	switch {
	case set == nil:
	case !hasFailed && count.IntOr(0) > 0:
		set.hits, set.stated = count.IntOr(0), k.placeOf(count)
	case !hasFailed:
	case status.Named() == "empty":
		set.hits, set.stated = 0, k.placeOf(status)
	case status.Named() == "none" && old == nil:
		set.state, set.stated = unsorted, k.placeOf(status)
	case old != nil && (status.Named() == "unchanged" || !status.Exists() && old.hits == set.hits):
		*set = *old
	default:
		set.hits = unknownHits
	}
}

func (k *checker) duplicateRequest(r *requestState) {
	for name := range k.root.Child("inputResultSetIds").Items() {
		k.useSet(name)
	}
	k.makeSet(r, k.root.Child("outputResultSetName"))
}

func (k *checker) deleteResponse(asked *request) {
	status := k.root.Child("deleteOperationStatus")
	if status.Named() != "success" {
		return
	}
	remove := func(set *resultSet) {
		if set != nil {
			set.state, set.stated = deleted, k.placeOf(status)
		}
	}
	_, request := k.recall(asked)
	if request.Child("deleteFunction").Named() == "all" {
		for i := range k.sets.list {
			remove(&k.sets.list[i])
		}
	}
	for name := range request.Child("resultSetList").Items() {
		remove(k.sets.find(identifier(name)))
	}
}
