package session

import (
	"fmt"

	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/render"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A view is the tree of one message, with its nodes numbered in the order of the document.
type view struct {
	*pipeline.Builder
	config  pipeline.Config
	message pipeline.Message
	built   bool
	order   []tree.ID // From the viewer's id to the tree's.
	ids     []int32   // From the tree's id to the viewer's.
}

// isOf reports whether the view holds the tree of that message, redacted or not.
func (v *view) isOf(index int) bool { return v.built && v.message.Index == index }

// view makes a message the one that is shown.
func (s *Session) view(index int, redact bool) (*view, error) {
	if err := s.checkIndex(index); err != nil {
		return nil, err
	}
	return s.build(&s.shown, index, redact), nil
}

// build puts the tree of a message into v, unless it is there already, and returns v.
func (s *Session) build(v *view, index int, redact bool) *view {
	if v.isOf(index) && v.config.Redact == redact {
		return v
	}
	s.bind(v, s.index.Message(index), redact)
	v.complete()
	return v
}

// bind starts to build a tree. Its records have no fields yet, and its nodes no ids.
func (s *Session) bind(v *view, m pipeline.Message, redact bool) {
	v.config = s.config
	v.config.Redact = redact
	v.message = m
	v.built = false
	if v.Builder == nil {
		v.Builder = pipeline.NewBuilder(&v.config)
		v.Outliner = &marc.Outliner{}
	}
	v.Rebuild(&v.message)
}

// complete finishes what [Session.bind] started.
func (v *view) complete() {
	v.numberNodes(v.Outline())
	v.built = true
}

func (v *view) numberNodes(root tree.Node) {
	v.order = v.order[:0]
	v.ids = append(v.ids[:0], make([]int32, len(v.Tree.Entries))...) // Zeros, in the memory of the last tree.
	for n := root; n.Exists(); n = nextInOrder(n) {
		v.ids[n.ID] = int32(len(v.order))
		v.order = append(v.order, n.ID)
	}
}

// nextInOrder returns the next node in the order of the document.
func nextInOrder(n tree.Node) tree.Node {
	if first := n.First(); first.Exists() {
		return first
	}
	for ; n.Exists(); n = n.Parent() {
		if next := n.Next(); next.Exists() {
			return next
		}
	}
	return n
}

func (v *view) at(id int) tree.Node { return tree.Node{Tree: &v.Tree, ID: v.order[id]} }

func (v *view) node(id int) (tree.Node, error) {
	if id < 0 || id >= len(v.order) {
		return tree.Node{}, fmt.Errorf("message %d has no node %d", v.message.Index, id)
	}
	return v.at(id), nil
}

func (v *view) id(n tree.Node) int { return int(v.ids[n.ID]) }

// Nodes returns nodes for display.
func (s *Session) Nodes(index int, ids []int, redact bool) ([]byte, error) {
	v, err := s.view(index, redact)
	if err != nil {
		return nil, err
	}
	w := render.NodeWriter{Reader: &v.Reader, Brief: true}
	w.Raw("[")
	for _, id := range ids {
		n, err := v.node(id)
		if err != nil {
			return nil, err
		}
		w.Next().Raw("{")
		w.Head(n)
		w.Raw("}")
	}
	return w.Raw("]").B, nil
}
