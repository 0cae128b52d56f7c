package tree

import (
	"math"
	"math/bits"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/schema"
)

// Range returns where the value's bytes lie in Data: joined if it came in segments,
// and for a BIT STRING without the count of unused bits.
func (n Node) Range() (start, stop int32) { return n.Tree.rangeOf(n.Entry()) }

func (t *Tree) rangeOf(e *Entry) (start, stop int32) {
	if e.Joined != 0 {
		join := &t.Joins[e.Joined-1]
		return join.Start, join.Stop
	}
	if e.Type != nil && e.Type.Kind == schema.BitString && e.Start < e.Stop {
		return e.Start + 1, e.Stop
	}
	return e.Start, e.Stop
}

// Bytes returns the bytes at [Node.Range].
func (n Node) Bytes() []byte {
	if n.Tree == nil {
		return nil
	}
	start, stop := n.Tree.rangeOf(&n.Tree.Entries[n.ID])
	return n.Tree.Data[start:stop:stop]
}

const unsound = Cut | Invalid | Masked

// IsSound reports whether the node is there, whole and valid.
func (n Node) IsSound() bool { return n.Tree != nil && !n.Has(unsound) }

// Int returns an INTEGER or ENUMERATED, clamped to the range of int64, and whether there is one.
func (n Node) Int() (int64, bool) {
	e := n.Entry()
	if e.Type == nil || e.Type.Kind != schema.Integer && e.Type.Kind != schema.Enumerated || e.Flags&unsound != 0 {
		return 0, false
	}
	start, stop := n.Tree.rangeOf(e)
	contents := n.Tree.Data[start:stop]
	if value, fits := ber.Int64(contents); fits {
		return value, true
	}
	if contents[0] >= 0x80 { // The sign bit.
		return math.MinInt64, true
	}
	return math.MaxInt64, true
}

// IntOr returns an INTEGER, or a default if there is none.
func (n Node) IntOr(otherwise int64) int64 {
	if value, ok := n.Int(); ok {
		return value
	}
	return otherwise
}

// Named returns the name of an INTEGER's value, or "".
func (n Node) Named() string {
	if value, ok := n.Int(); ok {
		return n.Base().NameOf(value)
	}
	return ""
}

// IsTrue reports whether the node is a BOOLEAN that is true.
func (n Node) IsTrue() bool { return n.Kind() == schema.Boolean && n.IsSound() && n.Bytes()[0] != 0 }

// IsFalse reports whether the node is a BOOLEAN that is false.
func (n Node) IsFalse() bool { return n.Kind() == schema.Boolean && n.IsSound() && n.Bytes()[0] == 0 }

// BitCount returns the length of a BIT STRING.
func (n Node) BitCount() int {
	e, unused := n.Entry(), 0
	if e.Joined != 0 {
		unused = int(n.Tree.Joins[e.Joined-1].Unused)
	} else if e.Start < e.Stop && e.Flags&Cut == 0 {
		unused = int(n.Tree.Data[e.Start])
	}
	unused &= 7 // A damaged count may be larger.
	return max(8*len(n.Bytes())-unused, 0)
}

// Bit reports whether a bit of a BIT STRING is set.
func (n Node) Bit(i int) bool { return i < n.BitCount() && n.Bytes()[i/8]&(0x80>>(i%8)) != 0 }

// Bits returns the first 64 bits of a BIT STRING, with bit 0 lowest.
func (n Node) Bits() (set uint64) {
	count := min(n.BitCount(), 64)
	for i, octet := range n.Bytes()[:(count+7)/8] {
		set |= uint64(bits.Reverse8(octet)) << (8 * i)
	}
	return set & (1<<count - 1)
}

// An OID is an object identifier with what the registry says of it.
type OID struct {
	Dotted string
	// Name is as YAZ spells it and Title as people say it; both are the dotted form if it is not registered.
	Name, Title string
	Carries     string
}

var noOID OID

// An OIDCache holds the OIDs that have been read. The trees of one goroutine can share it.
type OIDCache struct{ known map[string]*OID }

// OID returns an OBJECT IDENTIFIER, which is empty if there is none.
func (n Node) OID() *OID {
	if n.Kind() != schema.ObjectIdentifier || !n.IsSound() {
		return &noOID
	}
	if n.Tree.OIDs == nil {
		n.Tree.OIDs = &OIDCache{}
	}
	cache, contents := n.Tree.OIDs, n.Bytes()
	if oid := cache.known[string(contents)]; oid != nil {
		return oid
	}
	dotted := string(ber.AppendOID(nil, contents, false))
	oid := &OID{Dotted: dotted, Name: dotted, Title: dotted}
	if known := schema.LookupOID(dotted); known != nil {
		oid.Name, oid.Title, oid.Carries = known.Name, known.Title, known.Carries
	}
	const maxCachedOIDs, maxCachedSize = 1024, 64
	if cache.known == nil || len(cache.known) == maxCachedOIDs {
		cache.known = map[string]*OID{}
	}
	if len(contents) <= maxCachedSize {
		cache.known[string(contents)] = oid
	}
	return oid
}

// Syntax returns the OID of an EXTERNAL.
func (n Node) Syntax() *OID { return n.Child("direct-reference").OID() }

// Payload returns the value in an EXTERNAL, whichever encoding holds it; or the string, if it was not decoded.
func (n Node) Payload() Node {
	encoding := n.Child("encoding")
	for child := encoding.First(); child.Exists(); child = child.Next() {
		if child.Entry().Role == Carried {
			return child
		}
	}
	return encoding
}
