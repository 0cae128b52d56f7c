// Package bind reads BER by the type tables of package schema, and builds the tree of a message.
//
// It makes one pass. A fault becomes a finding and reading goes on, so that any bytes
// yield a tree that covers them. Plain BER is simply a value of the open type.
package bind

import (
	"math"
	"slices"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// Config says how to read.
type Config struct {
	Catalog *schema.Catalog
	Limits  limit.Limits // With every field set.
	NoGuess bool         // Do not look for BER inside strings.
	DER     bool         // Note departures from DER.
	Quirks  Quirks
}

// A Binder builds trees. It reuses its memory, and is not safe for concurrent use.
type Binder struct {
	Config
	// Partial says that the next message may lack required fields, since only a part of it is known.
	Partial bool
	// Guests, unless it is nil, is asked about the OIDs for which the Catalog has no type.
	// HasGuest is set when it gives one, and cleared by the caller.
	Guests   func(oid string) *schema.Type
	HasGuest bool
	// TokenReaders are asked about each OCTET STRING that a type names.
	TokenReaders []TokenReader

	tree *tree.Tree
	data []byte // The tree's Data up to the end of what is being read: the message, or a value carried in it.
	pass
	faults    []fault
	overrides []override
	seen      []bool // A stack of the fields met in each open SET.
	credit    int64  // Bytes that repairs may still read.
	hasCredit bool
	tentative bool
	gaveUp    bool
}

// A pass is the state of one reading of a message.
type pass struct {
	Score
	depth        int
	carried      *schema.Type // What the next open value is, by an OID beside it.
	quiet        bool         // Count faults, but make no findings.
	guessing     bool         // Faults only decide whether a guess is kept.
	stopped      bool         // The node limit was reached, or a quiet pass has seen enough.
	truncated    bool         // The end of data has been reported.
	limited      limitSet     // The limits that have been reported.
	firstErrorAt int
}

// A Score says how well a message fits a type.
type Score struct {
	Matched int  // Fields found.
	Errors  int  // Not counting truncation.
	Framing int  // Those of the errors that concern tags and lengths alone.
	Errata  int  // Those of the errors that are an [Erratum], which does not hide what the value is.
	Cut     bool // The bytes stop early.
	// Derailed says that a tag or a length was lost, so that what the fields seem to hold proves nothing.
	Derailed bool
}

// Open is the type of plain BER.
var Open = &schema.Type{Base: &schema.Base{Kind: schema.Any}}

// unbounded is the limit of a value that nothing encloses.
const unbounded = math.MaxInt64

// The parts of a header (X.690 8.1.2 and 8.1.3).
const (
	classShift      = 6
	constructedBit  = 0x20
	tagNumberMask   = 0x1f
	highTagNumber   = 0x1f // In place of a tag number: it follows in further octets.
	moreOctetsBit   = 0x80 // Set in each of those octets but the last.
	longLength      = 0x80 // The first length octet that is not the length itself.
	shortHeaderSize = ber.ShortHeaderSize
	endMarkerSize   = 2
)

// Bind fills into with the value of type t that data starts with. Bytes after it become its last child.
func (b *Binder) Bind(into *tree.Tree, data []byte, t *schema.Type) Score {
	b.tree, b.overrides = into, nil
	done := b.fastPath(data, t)
	if !done {
		b.generalPath(data, t, false)
	}
	b.AddCredit(repairRatio * int64(len(data)))
	if (b.Errors > 0 || b.Cut) && b.limited == 0 {
		b.repair(data, t)
	}
	return b.Score
}

// Try is Bind without findings or repairs. It gives up at the first fault of framing.
func (b *Binder) Try(into *tree.Tree, data []byte, t *schema.Type) Score {
	b.tree, b.overrides = into, nil
	b.generalPath(data, t, true)
	return b.Score
}

// generalPath reads a message of any form, and accounts for its faults.
func (b *Binder) generalPath(data []byte, t *schema.Type, quiet bool) {
	b.start(data, t, quiet)
	b.whole(0, tree.Value, 0, t)
}

// start empties the tree for another pass.
func (b *Binder) start(data []byte, t *schema.Type, quiet bool) {
	b.tree.Reset(data)
	b.tree.NamedByChoice = slices.Contains(b.Quirks.Envelopes, t.Origin)
	b.data = data
	b.faults = b.faults[:0]
	b.pass = pass{quiet: quiet}
}

// Report adds a finding on the root of the tree that was bound last.
func (b *Binder) Report(f finding.Finding, offset, length int) { b.add(0, f, offset, length) }

// Begin empties a tree and forgets the last findings, for a message that is not BER. The caller builds the tree.
func (b *Binder) Begin(into *tree.Tree, data []byte) {
	b.tree = into
	b.start(data, Open, false)
}

// ReportOn is [Binder.Report] for any node. The finding's range lies in the tree's Data.
func (b *Binder) ReportOn(id tree.ID, f finding.Finding) { b.add(id, f, f.Offset, f.Length) }

// whole reads the value that is meant to fill the data from an offset on.
func (b *Binder) whole(parent tree.ID, role tree.Role, at int, t *schema.Type) {
	h, err := b.header(at, unbounded)
	if err != nil || ber.IsEnd(b.data[at:]) {
		b.unreadable(parent, at, unbounded, h, err)
		return
	}
	id, e := b.tree.Add(parent, role, int32(at))
	if !t.Accepts(tree.TagOf(h)) {
		b.unexpectedRoot(id, at, h, t)
		t = Open
	}
	e.Declared = t
	end := b.value(id, at, h, unbounded, t, 0)
	if end < len(b.data) {
		b.tree.MakeRoom(id)
		rest := b.tree.AddLeaf(id, tree.Trailing, int32(end), int32(len(b.data)))
		b.trailing(rest, end)
		b.tree.Entries[id].End = int32(len(b.data))
	}
}

// header reads the header at an offset, which must end before limit.
func (b *Binder) header(at int, limit int64) (ber.Header, error) {
	src := b.data[at:b.clamp(limit)]
	if ber.HasShortHeader(src) && b.overrides == nil {
		return ber.Header{
			Number:      uint64(src[0] & tagNumberMask),
			Length:      int64(src[1]),
			Size:        shortHeaderSize,
			Class:       ber.Class(src[0] >> classShift),
			Constructed: src[0]&constructedBit != 0,
		}, nil
	}
	h, err := ber.ReadHeader(src)
	for _, o := range b.overrides {
		if o.at == at {
			h.Length = o.length
		}
	}
	return h, err
}

// clamp returns limit, or the end of the data if that comes first.
func (b *Binder) clamp(limit int64) int { return int(min(limit, int64(len(b.data)))) }

func (b *Binder) atNodeLimit() bool { return len(b.tree.Entries) >= b.Limits.Nodes }

func (b *Binder) node(id tree.ID) tree.Node { return tree.Node{Tree: b.tree, ID: id} }

// value reads the element with header h as t, after the first tagsRead of its tags,
// and returns where it ends. The caller has checked that t accepts the tag.
func (b *Binder) value(id tree.ID, at int, h ber.Header, limit int64, t *schema.Type, tagsRead int) int {
	stack.Relieve()
	for tagsRead == len(t.Tags) {
		if t.Kind == schema.Any {
			return b.open(id, at, h, limit)
		}
		alternative := t.Alternative(tree.TagOf(h))
		b.tree.Steps = append(b.tree.Steps, alternative)
		b.tree.Entries[id].StepCount++
		t, tagsRead = alternative.Type, 0
	}
	if nextTagIsExplicit(t, tagsRead) {
		return b.explicit(id, at, h, limit, t, tagsRead+1)
	}
	return b.contents(id, at, h, limit, t)
}

// nextTagIsExplicit reports whether the next tag of t wraps another element, rather than the contents.
func nextTagIsExplicit(t *schema.Type, tagsRead int) bool {
	return tagsRead < len(t.Tags)-1 || !t.Kind.HasOwnTag()
}

// open reads a value for which the schema names no type.
func (b *Binder) open(id tree.ID, at int, h ber.Header, limit int64) int {
	carried := b.carried
	if carried == nil {
		carried = b.selectedAsValue(id, tree.TagOf(h))
	}
	if carried != nil {
		b.carried = nil
		if carried.Accepts(tree.TagOf(h)) {
			return b.value(id, at, h, limit, carried, 0)
		}
		b.mismatch(id, at, h, carried)
	}
	b.tree.Entries[id].Flags |= tree.Open
	var t *schema.Type
	if h.Class == ber.Universal {
		t = schema.UniversalType(h.Number)
	}
	return b.contents(id, at, h, limit, t)
}

// explicit reads an element that wraps a value of t, after the first tagsRead of its tags.
func (b *Binder) explicit(id tree.ID, at int, h ber.Header, limit int64, t *schema.Type, tagsRead int) int {
	if !h.Constructed || b.lacksWrapper(at, h, limit, t, tagsRead) {
		return b.taggedImplicitly(id, at, h, limit, t)
	}
	c := b.enter(id, at, h, limit)
	at = c.start
	e := &b.tree.Entries[id]
	e.Stop = e.Start
	found := false
	if b.descend(&c, &at) {
		inner, ok := b.next(&c, &at)
		switch {
		case ok && acceptsAfter(t, tagsRead, tree.TagOf(inner)):
			at = b.value(id, at, inner, c.limit, t, tagsRead)
			found = true
		case !ok && b.sawAllOf(&c, at):
			b.emptyWrapper(id, at, t)
		}
		at = b.restOfWrapper(&c, at, expectation{wrapped: t, tagsRead: tagsRead, surplus: found})
	}
	b.depth--
	if !found {
		e = &b.tree.Entries[id]
		e.Flags |= tree.Invalid
		e.Stop = int32(at)
	}
	return b.leave(&c, at)
}

// restOfWrapper reads the elements that an explicit tag should not have, and returns where they stop.
// If the wrapped value did not come first, it may be among them, and then becomes a child.
func (b *Binder) restOfWrapper(c *body, at int, expected expectation) int {
	t := expected.wrapped
	for h, ok := b.next(c, &at); ok; h, ok = b.next(c, &at) {
		b.tree.MakeRoom(c.id)
		if expected.surplus || !acceptsAfter(t, expected.tagsRead, tree.TagOf(h)) {
			at = b.unexpected(c, at, h, expected)
			continue
		}
		child, e := b.tree.Add(c.id, tree.Value, int32(at))
		e.Declared = t
		at = b.value(child, at, h, c.limit, t, expected.tagsRead)
		expected.surplus = true
	}
	return at
}

// acceptsAfter reports whether tag may follow the first tagsRead tags of t.
func acceptsAfter(t *schema.Type, tagsRead int, tag schema.Tag) bool {
	if tagsRead < len(t.Tags) {
		return t.Tags[tagsRead] == tag
	}
	return t.Kind == schema.Any || t.Alternative(tag) != nil
}

// contents reads the element that holds the contents of t, which is nil if only the tag is known.
func (b *Binder) contents(id tree.ID, at int, h ber.Header, limit int64, t *schema.Type) int {
	stack.Relieve()
	b.tree.Entries[id].Type = t
	if !h.Constructed {
		return b.primitive(id, at, h, limit, t)
	}
	if t != nil && h.Class != ber.Universal && b.hasWrapper(at, h, limit, t) {
		return b.taggedExplicitly(id, at, h, limit, t)
	}
	c := b.enter(id, at, h, limit)
	at = c.start
	if b.descend(&c, &at) {
		switch {
		case t == nil:
			at = b.items(&c, at, Open)
		case t.Kind.HasComponents():
			at = b.components(&c, at, t)
		case t.Kind.IsList():
			at = b.items(&c, at, t.Element)
			b.checkList(id, t)
		case t.Kind.IsString():
			at = b.segments(&c, at, t)
		default:
			b.wrongForm(id, t, "constructed")
			at = b.items(&c, at, Open)
		}
	}
	b.depth--
	b.tree.Entries[id].Stop = int32(at)
	end := b.leave(&c, at)
	if b.tree.Entries[id].Joined != 0 {
		b.checkString(id, t)
	}
	return end
}
