package session

import (
	"errors"

	"github.com/berlens/berlens/decoder/internal/tree"
)

// editable returns a node's value as [Session.Edit] takes it, and a hint of what may be typed.
func (v *view) editable(n tree.Node) (text, hint string, ok bool) {
	if n.Entry().Role == tree.Part {
		return v.editablePart(n)
	}
	return v.config.Encoder().Editable(n)
}

// Edit returns a message's bytes with one value replaced. Its secrets are as they were sent.
func (s *Session) Edit(index, id int, text string) ([]byte, error) {
	if err := s.checkIndex(index); err != nil {
		return nil, err
	}
	v := s.build(&s.scratch, index, false)
	n, err := v.node(id)
	if err != nil {
		return nil, err
	}
	if n.Entry().Role == tree.Part {
		return s.editPart(v, n, text)
	}
	return s.config.Encoder().Edit(n, text)
}

// Replace gives a message other bytes. What has been read is then read again, step by step.
func (s *Session) Replace(index int, data []byte) error {
	if index < 0 || index >= s.index.Log.Len() {
		return s.checkIndex(index)
	}
	if len(data) == 0 || len(data) > s.config.Limits.Message {
		return errors.New("a message needs at least one byte, and no more than the limit on its size")
	}
	s.index.Log.Replace(index, data)
	s.index = s.index.Again()
	s.done = false
	s.shown.built = false
	s.scratch.built = false
	return nil
}
