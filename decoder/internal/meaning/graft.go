package meaning

import (
	"cmp"

	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// AttachJoined adds a record that was joined from fragments to the node of its last fragment.
func (r *Reader) AttachJoined(final tree.Node, record []byte, syntax *tree.OID) tree.Node {
	t := &r.Tree
	t.Own()
	start := int32(len(t.Data))
	t.Data = append(t.Data, record...)
	stop := int32(len(t.Data))
	origin := tree.Piece{At: start, From: final.Entry().Start}
	t.Joins = append(t.Joins, tree.Join{Start: start, Stop: stop, Pieces: []tree.Piece{origin}})
	t.MakeRoom(final.ID)
	id := t.AddLeaf(final.ID, tree.Record, start, stop)
	if r.joined == nil {
		r.joined = map[tree.ID]*tree.OID{}
	}
	r.joined[id] = syntax
	return tree.Node{Tree: t, ID: id}
}

// Expand gives every record its outline as children, as far as the limit on nodes allows.
func (r *Reader) Expand(maxNodes int) {
	if r.expanded {
		return
	}
	r.expanded = true
	for n := range r.Tree.Nodes() {
		if len(r.Tree.Entries) < maxNodes && r.IsRecord(n) {
			r.graftOutline(n, r.addParts)
		}
	}
}

// ExpandBriefly is [Reader.Expand] for a caller that goes through the outlines itself.
// One node, for which [IsOutline] holds, stands for all the parts of a record, unless they could reach the limit.
func (r *Reader) ExpandBriefly(maxNodes int) {
	const maxPartsPerByte = 2 // A leaf, and a field around it.
	if r.expanded || len(r.Tree.Entries)+maxPartsPerByte*len(r.Tree.Data) >= maxNodes {
		r.Expand(maxNodes)
		return
	}
	r.expanded = true
	for n := range r.Tree.Nodes() {
		if r.IsRecord(n) {
			r.graftOutline(n, addWholeOutline)
		}
	}
}

// wholeOutline is the Index of the node that stands for an outline.
const wholeOutline = -1

// IsOutline reports whether a node stands for the outline of its parent's record.
func IsOutline(n tree.Node) bool {
	e := n.Entry()
	return e.Role == tree.Part && e.Index == wholeOutline
}

func addWholeOutline(record tree.Node, start int32) {
	_, e := record.Tree.Add(record.ID, tree.Part, start)
	e.Index = wholeOutline
}

func (r *Reader) addParts(record tree.Node, start int32) {
	outliner := cmp.Or(r.Outliner, &marc.Outliner{})
	r.graft(record.ID, outliner.Outline(r.Record(record)), start)
}

// graftOutline lets add put children in the place of a record's contents.
func (r *Reader) graftOutline(n tree.Node, add func(record tree.Node, start int32)) {
	t := &r.Tree
	if len(n.Bytes()) == 0 {
		return
	}
	start, stop := n.Range()
	var firstMarker, lastMarker tree.ID // The end-of-contents markers of explicit tags, which must stay last.
	if e := n.Entry(); e.Joined == 0 {
		// The first child stood for the contents, as the outline now does.
		firstMarker, lastMarker = n.First().Entry().Next, e.Last
		e.First, e.Last = 0, 0
		if start > e.Start {
			t.AddLeaf(n.ID, tree.UnusedBits, e.Start, start)
		}
	}
	add(n, start)
	if r.IsOversize(n) {
		t.AddLeaf(n.ID, tree.Unreadable, start+int32(r.Limits.Record), stop)
	}
	if e := n.Entry(); firstMarker != 0 {
		t.Entries[e.Last].Next = firstMarker
		e.Last = lastMarker
	}
}

// graft adds the parts of a record that starts at an offset.
func (r *Reader) graft(parent tree.ID, parts []marc.Part, offset int32) {
	t := &r.Tree
	for i := range parts {
		part := &parts[i]
		id, e := t.Add(parent, tree.Part, offset+int32(part.Offset))
		e.Start = e.Offset + int32(part.Header)
		e.Stop = e.Start + int32(part.Length)
		e.End = e.Stop
		e.Index = int32(len(t.Parts))
		t.Parts = append(t.Parts, tree.PartText{
			Name:       part.Name,
			Label:      part.Label,
			Value:      part.Value,
			Meaning:    part.Meaning,
			Structural: part.Structural,
		})
		r.graft(id, part.Children, offset)
	}
}
