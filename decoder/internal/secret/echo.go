package secret

import (
	"bytes"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/tree"
)

// An EchoFinder is a [Finder] whose peers may repeat a secret in later messages.
type EchoFinder interface {
	// PublicText returns the part of a node that people mean to be seen, such as a user's name, or nil.
	PublicText(n tree.Node) []byte
	// MayEcho yields the nodes in which a secret is to be looked for.
	MayEcho(root tree.Node) iter.Seq[tree.Node]
}

// Bounds on the secrets that are looked for again.
const (
	maxKnown  = 12
	maxLength = 256
	// MinLength is that of the shortest text that is taken for a secret without a field that says so.
	MinLength = 3
)

// learn adds the new secrets among those found to a copy of known.
func learn(known [][]byte, found []Secret) (_ [][]byte, changed bool) {
	for _, s := range found {
		isString := s.Node.Kind().IsString() && s.Node.Entry().Role == tree.Value
		if !isString && s.What == "" {
			continue
		}
		for _, text := range append(s.Parts, s.Bytes()) {
			if len(text) < MinLength || len(text) > maxLength || Contains(known, text) || IsOverwritten(text) {
				continue
			}
			latest := known[max(len(known)-maxKnown, 0):]
			known = append(slices.Clip(latest), bytes.Clone(text))
			changed = true
		}
	}
	return known, changed
}

// Contains reports whether a text is one of the known secrets.
func Contains(known [][]byte, text []byte) bool {
	return slices.ContainsFunc(known, func(other []byte) bool { return bytes.Equal(other, text) })
}

// dropPublic takes from a copy of known the secrets that are also a name: masking the name would give them away.
func dropPublic(known [][]byte, finders []Finder, t *tree.Tree) (_ [][]byte, changed bool) {
	public := func(text []byte) bool { return isPublic(text, finders, t) }
	if !slices.ContainsFunc(known, public) {
		return known, false
	}
	return slices.DeleteFunc(slices.Clone(known), public), true
}

func isPublic(text []byte, finders []Finder, t *tree.Tree) bool {
	if !bytes.Contains(t.Data, text) {
		return false
	}
	for finder := range echoFinders(finders) {
		for n := range t.Nodes() {
			if bytes.Equal(finder.PublicText(n), text) {
				return true
			}
		}
	}
	return false
}

func echoFinders(finders []Finder) iter.Seq[EchoFinder] {
	return func(yield func(EchoFinder) bool) {
		for _, finder := range finders {
			if echoes, ok := finder.(EchoFinder); ok && !yield(echoes) {
				return
			}
		}
	}
}

func (m *Marker) markEchoes(known [][]byte, finders []Finder, t *tree.Tree) {
	for finder := range echoFinders(finders) {
		for n := range finder.MayEcho(t.Root()) {
			offset, _ := n.Range()
			for _, found := range m.matcher.search(n.Bytes(), known) {
				m.Range(n, offset+int32(found.start), offset+int32(found.stop), "")
			}
		}
	}
}

// MaskQuotes overwrites the known secrets in what a finding quotes of the input, in the manner of %q.
func (m *Marker) MaskQuotes(text string, known [][]byte) string {
	var masked strings.Builder
	for {
		at := strings.IndexByte(text, '"')
		if at < 0 || len(known) == 0 {
			return masked.String() + text
		}
		quoted, err := strconv.QuotedPrefix(text[at:])
		if err != nil {
			return masked.String() + text
		}
		excerpt, _ := strconv.Unquote(quoted)
		masked.WriteString(text[:at])
		masked.WriteString(strconv.Quote(string(m.maskExcerpt([]byte(excerpt), known))))
		text = text[at+len(quoted):]
	}
}

func (m *Marker) maskExcerpt(excerpt []byte, known [][]byte) []byte {
	found := m.matcher.search(excerpt, known)
	for _, secret := range known { // The excerpt may stop inside one.
		for size := min(len(secret), len(excerpt)); size >= MinLength; size-- {
			if start := len(excerpt) - size; bytes.EqualFold(excerpt[start:], secret[:size]) {
				found = append(found, span{start, len(excerpt)})
			}
		}
	}
	for _, s := range found {
		Fill(excerpt[s.start:s.stop])
	}
	return excerpt
}
