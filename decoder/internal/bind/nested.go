package bind

import (
	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// The tag numbers of an EXTERNAL's encodings (X.690 8.18.1).
const (
	singleTypeTag   = 0
	octetAlignedTag = 1
)

// isIdentified reports whether an OID beside a field tells its type. That holds for
// the last field of an EXTERNAL, which is its encoding, and for an ANY DEFINED BY.
func isIdentified(owner *schema.Type, field *schema.Field, isLast bool) bool {
	return isLast && owner.Kind == schema.External || field.Type.DefinedBy != ""
}

// identified reads a field whose type an OID beside it tells.
func (b *Binder) identified(id tree.ID, at int, h ber.Header, limit int64) int {
	n := b.node(id)
	b.identify(id, h.Number)
	end := b.value(id, at, h, limit, n.Entry().Declared, 0)
	b.carried = nil
	if n.Has(tree.Cut) && isEncoding(n) {
		b.inside(id)
	}
	return end
}

// identify looks up what such a field carries, given the number of its tag.
func (b *Binder) identify(id tree.ID, number uint64) {
	n := b.node(id)
	t := n.Entry().Declared
	oid := n.Parent().Syntax()
	if t.DefinedBy != "" {
		oid = n.Parent().Child(t.DefinedBy).OID()
	}
	if t.Kind == schema.Any || number == singleTypeTag {
		b.carried = b.external(oid)
	}
}

// external returns the type that an OID selects, or nil.
func (b *Binder) external(oid *tree.OID) *schema.Type {
	t := b.Catalog.External(oid.Dotted)
	if t == nil && b.Guests != nil && oid.Carries == "" {
		t = b.Guests(oid.Dotted)
		b.HasGuest = b.HasGuest || t != nil
	}
	return t
}

// isEncoding reports whether n is the octets or bits of an EXTERNAL.
func isEncoding(n tree.Node) bool {
	return n.Parent().Kind() == schema.External && n.Entry().StepCount == 1 && n.Choice() != "single-ASN1-type"
}

// inside reads the value that an OCTET STRING or a BIT STRING holds, or seems to.
func (b *Binder) inside(id tree.ID) {
	n := b.node(id)
	if b.Quirks.isFragment(n) || b.Quirks.isFragment(n.Parent()) {
		return
	}
	if b.carrySelected(id) {
		return
	}
	if n.Parent().Kind() == schema.External {
		oid := n.Parent().Syntax()
		if carried := b.external(oid); carried != nil && isEncoding(n) {
			b.carry(id, carried)
			return
		}
		if oid.Carries != "" {
			return
		}
	}
	if b.carryToken(id) {
		return
	}
	if !b.NoGuess && !b.quiet && n.IsSound() && mayBeBER(n.Bytes()) {
		b.guess(id)
	}
}

// A TokenReader knows values that may stand in any OCTET STRING of a known type.
type TokenReader interface {
	// TokenType returns the type of the value that contents certainly start, or nil.
	TokenType(contents []byte) *schema.Type
}

// carryToken reads the contents of a string as a token, and reports whether they are one.
func (b *Binder) carryToken(id tree.ID) bool {
	n := b.node(id)
	if len(b.TokenReaders) == 0 || n.Has(tree.Open) || n.Kind() != schema.OctetString {
		return false
	}
	for _, reader := range b.TokenReaders {
		if t := reader.TokenType(n.Bytes()); t != nil {
			b.within(id, tree.Carried, t)
			return true
		}
	}
	return false
}

// Carry reads a string of a bound tree as a value of t. It serves for records joined from fragments.
func (b *Binder) Carry(n tree.Node, t *schema.Type) {
	b.tree, b.overrides = n.Tree, nil
	b.faults = b.faults[:0]
	b.pass = pass{}
	b.carry(n.ID, t)
}

func (b *Binder) carry(id tree.ID, t *schema.Type) {
	n := b.node(id)
	contents := n.Bytes()
	h, err := ber.ReadHeader(contents)
	isBareText := t.Kind.IsText() && !h.Constructed && !fills(h, contents)
	isNewAlternative := isExtensibleChoice(t) && fills(h, contents)
	if err == nil && (t.Accepts(tree.TagOf(h)) || isNewAlternative) && !isBareText {
		b.within(id, tree.Carried, t)
		return
	}
	if t.Kind.IsText() || n.Has(tree.Cut) { // Many servers send SUTRS as bare text.
		return
	}
	b.count(finding.ExternalMismatch, int(n.Entry().Start))
	if b.wantsFinding(finding.ExternalMismatch) {
		start, stop := n.Range()
		reason := "the OID names"
		if own := n.Entry().Type; own != nil && own.Contains == t {
			reason = "the string must contain"
		}
		f := finding.ExternalMismatch.New("%s %s, but the contents (%s) do not start one",
			reason, t, english.Count(len(contents), "byte"))
		b.add(id, f, int(start), int(stop-start))
	}
}

// fills reports whether the element with header h is exactly as long as src.
func fills(h ber.Header, src []byte) bool { return h.Length == int64(len(src)-h.Size) }

// within reads the contents of a string as one value, and adds it as a child.
func (b *Binder) within(id tree.ID, role tree.Role, t *schema.Type) {
	n := b.node(id)
	start, stop := n.Range()
	if e := n.Entry(); e.Joined == 0 && start > e.Start {
		b.tree.AddLeaf(id, tree.UnusedBits, e.Start, start)
	}
	data, truncated := b.data, b.truncated
	b.data, b.truncated = b.tree.Data[:stop], n.Has(tree.Cut)
	b.whole(id, role, int(start), t)
	b.data, b.truncated = data, truncated
}

// mayBeBER is a quick test that most text and most random bytes fail.
func mayBeBER(contents []byte) bool {
	if ber.HasShortHeader(contents) && int(contents[1]) != len(contents)-shortHeaderSize { // As for nearly all text.
		return false
	}
	h, err := ber.ReadHeader(contents)
	if err != nil || h.Length != ber.Indefinite && !fills(h, contents) {
		return false
	}
	if h.Class == ber.Universal {
		return schema.UniversalType(h.Number) != nil && hasUnprintable(contents)
	}
	return h.Constructed && h.Length != 0 && hasUnprintable(contents)
}

func hasUnprintable(contents []byte) bool {
	for _, c := range contents {
		if c < ' ' || c > '~' {
			return true
		}
	}
	return false
}

// guess keeps the BER inside a string only if it has no fault at all.
func (b *Binder) guess(id tree.ID) {
	t := b.tree
	savedPass, savedEntry := b.pass, t.Entries[id]
	entries, steps, joins, size := len(t.Entries), len(t.Steps), len(t.Joins), len(t.Data)
	faults := len(b.faults)

	b.Errors, b.Cut, b.guessing = 0, false, true
	b.within(id, tree.Guess, Open)
	failed := b.Errors > 0 || b.Cut
	b.pass = savedPass
	b.faults = b.faults[:faults]
	if !failed {
		return
	}

	// Take back all that the guess added to the tree.
	t.Entries = t.Entries[:entries]
	t.Steps = t.Steps[:steps]
	t.Joins = t.Joins[:joins]
	t.Data = t.Data[:size]
	t.Entries[id] = savedEntry
	if savedEntry.Last != 0 {
		t.Entries[savedEntry.Last].Next = 0
	}
}
