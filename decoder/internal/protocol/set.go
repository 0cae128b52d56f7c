package protocol

import (
	"slices"

	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A Set is the protocols that a decoder knows, with what they offer gathered for each step.
type Set struct {
	// Known are in the order in which they are asked. The first is the default, where one is needed.
	Known []Protocol
	// On are those whose messages are named. Of those that are Off, only the secrets are looked for.
	On, Off []Protocol

	// Of those that are on.
	Wire         []wire.Protocol
	TagReaders   []TagReader
	TokenReaders []bind.TokenReader
	OIDNamers    []meaning.OIDNamer

	// Of all that are known.
	Shorthands []encode.Shorthand
	Quirks     bind.Quirks

	own     []Experts // For the messages of each of On.
	general Experts   // For all else.
}

// Experts are those who are asked about the tree of a message.
type Experts struct {
	Finders      []secret.Finder
	Vocabularies meaning.Vocabularies
	Formatter    meaning.Formatter // Only for the messages of a protocol that is one.
}

// NewSet returns a Set of at least one protocol, all on.
func NewSet(protocols []Protocol) *Set {
	return newSet(protocols, protocols)
}

func newSet(known, on []Protocol) *Set {
	s := &Set{Known: known, On: on}
	for _, p := range known {
		if reader, ok := p.(ShorthandReader); ok {
			s.Shorthands = append(s.Shorthands, reader.Shorthands()...)
		}
		if quirky, ok := p.(Quirky); ok {
			s.Quirks.Add(quirky.Quirks())
		}
		if !slices.Contains(on, p) {
			s.Off = append(s.Off, p)
		}
	}
	for _, p := range on {
		s.Wire = append(s.Wire, p)
		if reader, ok := p.(TagReader); ok {
			s.TagReaders = append(s.TagReaders, reader)
		}
		if reader, ok := p.(TokenReader); ok {
			s.TokenReaders = append(s.TokenReaders, reader)
		}
		if owner, ok := p.(ModuleOwner); ok {
			s.OIDNamers = append(s.OIDNamers, owner.Modules())
		}
		// The default protocol knows the values that any message may carry, such as an EXTERNAL or a date.
		experts := s.gather(append(slices.Compact([]Protocol{p, known[0]}), s.tokenReadersFor(p)...))
		experts.Formatter, _ = p.(meaning.Formatter)
		s.own = append(s.own, experts)
	}
	s.general = s.gather(known)
	return s
}

func (s *Set) tokenReadersFor(host Protocol) (readers []Protocol) {
	for _, p := range s.Known {
		if _, ok := p.(TokenReader); ok && p != host && host != s.Known[0] {
			readers = append(readers, p)
		}
	}
	return readers
}

func (s *Set) gather(protocols []Protocol) (e Experts) {
	for _, p := range protocols {
		e.Finders = append(e.Finders, p)
		if vocabulary, ok := p.(meaning.Vocabulary); ok && slices.Contains(s.On, p) {
			e.Vocabularies = append(e.Vocabularies, vocabulary)
		}
	}
	return e
}

// ExpertsFor returns those for a value that was read as t, which may be nil. A message is shown only to its own
// protocol, the default one and any [TokenReader], so that the others add nothing to its cost.
func (s *Set) ExpertsFor(t *schema.Type) *Experts {
	if i := s.indexOf(t); i >= 0 {
		return &s.own[i]
	}
	return &s.general
}

// TextForms returns the forms of decoded text that the protocols know.
func (s *Set) TextForms() (forms []reconstruct.Form) {
	for _, p := range s.On {
		if reader, ok := p.(LogReader); ok {
			forms = append(forms, reader.TextForms()...)
		}
	}
	return forms
}

// Recognise builds the tree of data, and returns the type that it was read as, which is [bind.Open] if no
// protocol knows it. expected is the protocol of the messages around it, or nil.
func (s *Set) Recognise(b *bind.Binder, into *tree.Tree, data []byte, expected Protocol) *schema.Type {
	if expected != nil {
		if t := recognise(expected, b, into, data, true); t != nil {
			return t
		}
	}
	for _, p := range s.On {
		if p == expected {
			continue
		}
		if t := recognise(p, b, into, data, false); t != nil {
			return t
		}
	}
	near := s.nearFit(b, into, data)
	b.Bind(into, data, bind.Open)
	if near != "" {
		f := finding.NotRecognised.New("this resembles %s, but does not fit it, and is shown as plain BER", near)
		f = f.Offer("Read as "+near, "type", near)
		b.Report(f.Advise("To see where it departs, read it as that type, as in --type %s.", near), 0, len(data))
	}
	return bind.Open
}

// nearFit returns the full name of the type that data nearly fits, or "".
func (s *Set) nearFit(b *bind.Binder, scratch *tree.Tree, data []byte) string {
	for _, p := range s.On {
		if fitter, ok := p.(NearFitter); ok {
			if t := fitter.NearFit(b, scratch, data); t != nil {
				return t.FullName()
			}
		}
	}
	return ""
}

func recognise(p Protocol, b *bind.Binder, into *tree.Tree, data []byte, expected bool) *schema.Type {
	if recogniser, ok := p.(Recogniser); ok {
		return recogniser.Recognise(b, into, data, expected)
	}
	if !expected && p.Starts(data) != wire.Yes {
		return nil
	}
	p.Read(b, into, data)
	return p.Type()
}

// OfType returns the protocol whose messages have the structure of t, or nil.
// t may come from the user's own edition of the protocol's module.
func (s *Set) OfType(t *schema.Type) Protocol {
	if i := s.indexOf(t); i >= 0 {
		return s.On[i]
	}
	return nil
}

func (s *Set) indexOf(t *schema.Type) int {
	if t == nil || t == bind.Open {
		return -1
	}
	for i, p := range s.On {
		if p.Owns(t) {
			return i
		}
	}
	return -1
}
