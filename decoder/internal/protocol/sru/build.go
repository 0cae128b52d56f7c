package sru

import (
	"sync"

	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// A span is a range of the tree's Data: of the message, or of what was decoded from it.
type span = markup.Span

func between(start, end int) span { return span{Start: start, End: end} }

// A builder makes the tree of one message. Values become nodes, and the bytes between them [tree.Syntax].
type builder struct {
	*workspace
	binder  *bind.Binder
	tree    *tree.Tree
	root    group
	charset *charset.Charset // That the XML declares, unless it is UTF-8.
	cut     bool             // Bytes are missing at the end.
	full    bool             // The limit on nodes was reached.
	spoilt  bool             // The body could not be expanded to its end, which has been reported.
}

// A workspace is the memory that one builder hands on to the next.
type workspace struct {
	names   nameTable
	groups  int64 // How many have been opened.
	checker markup.Checker
}

var workspaces = sync.Pool{New: func() any { return &workspace{names: nameTable{}} }}

// A group is a node that is being given children.
type group struct {
	id     tree.ID
	serial int64 // Tells it from all other groups of the workspace.
	level  int   // How many groups are open around it.
	at     int   // Where the last child ends.
	count  int32
}

// build makes the tree of a message.
func build(binder *bind.Binder, into *tree.Tree, data []byte) {
	binder.Begin(into, data)
	into.AddLeaf(0, tree.Value, 0, into.Size)
	e := into.Root().Entry()
	e.Type, e.Declared, e.Flags = messageType, messageType, tree.Constructed

	w := workspaces.Get().(*workspace)
	b := builder{workspace: w, binder: binder, tree: into, root: w.newGroup(0, 0, 0)}
	b.rename(httpResponse)
	b.read()
	const maxNames = 500 // Far more than SRU and HTTP have. A peer can make up any number.
	if len(w.names) <= maxNames {
		workspaces.Put(w)
	}
}

func (w *workspace) newGroup(id tree.ID, level, at int) group {
	w.groups++
	return group{id: id, serial: w.groups, level: level, at: at}
}

func (b *builder) rename(name string) {
	b.tree.Root().Entry().Field = b.names.get(name).field(messageType, messageType.Base)
}

func (b *builder) node(id tree.ID) tree.Node { return tree.Node{Tree: b.tree, ID: id} }

func (b *builder) bytes(s span) []byte { return s.In(b.tree.Data) }

func (b *builder) report(f finding.Finding, s span) { b.binder.ReportOn(0, f.At(s.Start, s.Size())) }

// hasRoom reports whether another node may be added. If not, it says so once.
func (b *builder) hasRoom(at int) bool {
	if maxNodes := b.binder.Limits.Nodes; len(b.tree.Entries) >= maxNodes && !b.full {
		b.full = true
		f := finding.Limit.New("the message has more than the limit of %d nodes; the rest is not read", maxNodes)
		b.report(f.Advise("%s", limit.Advice("nodes")), between(at, at))
	}
	return !b.full
}

// fill gives the message's bytes between a group's last child and an offset a node.
func (b *builder) fill(g *group, to int) {
	if g.at < to && to <= int(b.tree.Size) {
		b.tree.AddLeaf(g.id, tree.Syntax, int32(g.at), int32(to))
		g.at = to
	}
}

// add appends a node to a group: as an item, which needs no name, if that is a list, and else as a field.
func (b *builder) add(g *group, name *fieldName, t *schema.Type, s span) tree.ID {
	if s.End <= int(b.tree.Size) {
		b.fill(g, s.Start)
		g.at = s.End
	}
	id := b.tree.AddLeaf(g.id, tree.Value, int32(s.Start), int32(s.End))
	e, parent := b.node(id).Entry(), b.node(g.id)
	e.Type, e.Declared = t, t
	if parent.Kind().IsList() {
		e.Flags, e.Index = tree.Item, g.count
		g.count++
	} else {
		e.Field = name.nextField(g, t, parent.Base())
	}
	return id
}

func (b *builder) addToRoot(name string, t *schema.Type, s span) {
	b.add(&b.root, b.names.get(name), t, s)
}

// addIfAny adds a text that needs no decoding to the root, unless it is empty.
func (b *builder) addIfAny(name string, s span) {
	if s.Size() > 0 {
		b.addToRoot(name, textType, s)
	}
}

// open adds a node that will have children. Call [builder.fill] after the last.
func (b *builder) open(g *group, name *fieldName, t *schema.Type, s span) group {
	id := b.add(g, name, t, s)
	b.node(id).Entry().Flags |= tree.Constructed
	return b.newGroup(id, g.level+1, s.Start)
}

// A joiner puts decoded bytes behind the message, and remembers where each came from.
type joiner struct {
	tree *tree.Tree
	join tree.Join
}

// newJoiner makes room for as many pieces as are expected.
func (b *builder) newJoiner(pieces int) joiner {
	b.tree.Own()
	return joiner{tree: b.tree, join: tree.Join{Start: int32(len(b.tree.Data)), Pieces: make([]tree.Piece, 0, pieces)}}
}

// copy adds bytes that stand for themselves.
func (j *joiner) copy(s span) {
	j.add(s.In(j.tree.Data), tree.Piece{From: int32(s.Start), Size: int32(s.Size())})
}

// replace adds the bytes that a range stands for.
func (j *joiner) replace(s span, decoded []byte) {
	j.add(decoded, tree.Piece{From: int32(s.Start), Width: int32(s.Size())})
}

func (j *joiner) add(data []byte, piece tree.Piece) {
	if len(data) > 0 {
		piece.At = int32(len(j.tree.Data))
		j.join.Pieces = append(j.join.Pieces, piece)
		j.tree.Data = append(j.tree.Data, data...)
	}
}

// end returns where the decoded bytes lie.
func (j *joiner) end() span {
	j.join.Stop = int32(len(j.tree.Data))
	j.tree.Joins = append(j.tree.Joins, j.join)
	return between(int(j.join.Start), int(j.join.Stop))
}

// endAs makes the decoded bytes the value of a node.
func (j *joiner) endAs(id tree.ID) {
	j.end()
	j.tree.Entries[id].Joined = int32(len(j.tree.Joins))
}
