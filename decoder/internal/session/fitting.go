package session

import (
	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// FittingType returns the full name of the one type of the user's modules that fits the messages. It returns ""
// if none does, if several do that name their parts differently, or if the messages have names already.
func (s *Session) FittingType() string {
	const messagesForOneMisfit = 10 // A damaged message here and there does not hide the type of the rest.
	var candidates []candidate
	for _, t := range s.config.Catalog.TypesFromFiles() {
		if t.Kind != schema.Any {
			candidates = append(candidates, candidate{Type: t})
		}
	}
	samples := s.unnamedSamples()
	f := fitter{binder: bind.Binder{Config: s.config.Config}}
	misfits := 0
	for _, data := range samples {
		if fitting := f.keepFitting(candidates, data); fitting != nil {
			candidates = fitting
			continue
		}
		misfits++
		if misfits > len(samples)/messagesForOneMisfit {
			return ""
		}
	}
	if len(samples) == 0 {
		return ""
	}
	return chooseAmong(candidates)
}

// unnamedSamples returns messages from all over the input, among them the first with each tag,
// or nil if any message has a name.
func (s *Session) unnamedSamples() (samples [][]byte) {
	const spread, maxSamples = 200, 400
	stride := s.Len()/spread + 1
	seen := map[int]bool{}
	for index := range s.Len() {
		m := s.index.Stored(index)
		if m.Form == source.Fragment {
			continue
		}
		if m.Type != bind.Open {
			return nil
		}
		h, _ := ber.ReadHeader(m.Data)
		tag := int(tree.TagOf(h))
		if (index%stride == 0 || !seen[tag]) && len(samples) < maxSamples {
			samples = append(samples, m.Data)
			seen[tag] = true
		}
	}
	return samples
}

// A candidate is a type that has fitted so far.
type candidate struct {
	*schema.Type
	unnamed int    // Values for which it has no name.
	choices int    // Alternatives that were taken at the roots.
	reading uint64 // A hash of the names that it gives, which an alias or a CHOICE around it shares.
}

type fitter struct {
	binder bind.Binder
	tree   tree.Tree
}

func (f *fitter) keepFitting(candidates []candidate, data []byte) (fitting []candidate) {
	h, err := ber.ReadHeader(data)
	if err != nil {
		return nil
	}
	for _, c := range candidates {
		if c.Accepts(tree.TagOf(h)) && f.binder.Try(&f.tree, data, c.Type).Errors == 0 {
			c.add(&f.tree)
			fitting = append(fitting, c)
		}
	}
	return fitting
}

func (c *candidate) add(t *tree.Tree) {
	c.choices += len(t.Root().Steps())
	for n := range t.Nodes() {
		if n.Has(tree.Open) || n.Entry().Role == tree.Unexpected {
			c.unnamed++
		}
		if base := n.Base(); base != nil {
			c.hash(base.Origin)
		}
		c.hash(n.FieldName())
	}
}

func (c *candidate) hash(name string) {
	const prime = 1099511628211 // FNV's.
	for _, b := range []byte(name + " ") {
		c.reading = (c.reading ^ uint64(b)) * prime
	}
}

// chooseAmong prefers the types that leave the least unnamed. If those all read alike, it returns the plainest.
func chooseAmong(candidates []candidate) string {
	best := candidates[0]
	for _, c := range candidates {
		if c.isBetterThan(&best) {
			best = c
		}
	}
	for _, c := range candidates {
		if c.unnamed == best.unnamed && c.reading != best.reading {
			return ""
		}
	}
	return best.FullName()
}

func (c *candidate) isBetterThan(other *candidate) bool {
	switch {
	case c.unnamed != other.unnamed:
		return c.unnamed < other.unnamed
	case c.choices != other.choices:
		return c.choices < other.choices
	}
	return c.Origin == c.FullName() && other.Origin != other.FullName()
}
