// Package tree holds a decoded message: a flat, reusable slice of ranges over its bytes.
// Package bind fills it; names and values are read from it on demand, through a [Node].
//
// Every byte of the message lies in exactly one leaf or one header.
package tree

import (
	"iter"
	"sort"
	"unsafe"

	"github.com/berlens/berlens/schema"
)

// An ID is the index of an entry. The root is 0, so among links 0 means none.
type ID = int32

// A Role says what an entry stands for.
type Role uint8

// The roles. Those from EndMarker on only serve the encoding.
const (
	Value      Role = iota
	Unexpected      // An element for which the type has no place, shown as plain BER.
	Carried         // The value in an EXTERNAL's octets or bits.
	Guess           // BER that a string seems to hold.
	Record          // A record that is the whole message, or was joined from fragments.
	Part            // A piece of a record.
	Unreadable
	Trailing
	EndMarker
	Segment
	UnusedBits
	Syntax // What stands between the values of a message that is text: names, tags and separators.
	Octets // The contents of a primitive value that has other children.
)

// Flags are facts about an entry.
type Flags uint8

// The flags.
const (
	Cut         Flags = 1 << iota // The bytes stop inside it.
	Invalid                       // Its contents are no value of its type, or too long to show as one.
	Open                          // No schema gave its type; a universal tag may have.
	Constructed                   // By its last header.
	Item                          // It is known by its position among its siblings.
	Secret
	Masked // It is a secret that was overwritten, and the asterisks are no value of its type.
)

// An Entry is one node. Explicit tags and CHOICEs merge with the value inside them.
type Entry struct {
	// Offset is where the first header starts, Inner the last, and End where the entry ends.
	Offset, Inner, End int32
	// Start and Stop bound the contents of the last header, without end-of-contents markers.
	Start, Stop int32

	Parent, First, Last, Next ID
	Index                     int32 // The position of an Item; of a Part, its index in Tree.Parts.
	Joined                    int32 // Of a constructed string: 1 + its index in Tree.Joins.

	FirstStep int32 // The alternatives taken, outermost first, in Tree.Steps.
	StepCount uint16
	Role      Role
	Flags     Flags

	Field    *schema.Field
	Declared *schema.Type // The type that was expected here.
	Type     *schema.Type // The type of the contents; nil if only a tag is known.
}

// A PartText holds the words of a piece of a record.
type PartText struct {
	Name, Label, Value, Meaning string
	Structural                  bool
}

// A Join is contents that arrived in pieces, put together behind the message in Tree.Data.
type Join struct {
	Start, Stop int32
	Pieces      []Piece
	Unused      uint8 // Of a BIT STRING: the unused bits of its last octet.
}

// A Piece says that the joined bytes from At on came from From.
type Piece struct {
	At, From int32
	Size     int32 // Of bytes that were copied.
	Width    int32 // Of bytes that were decoded, such as an escape or gzip, and stand for the piece as a whole.
}

// A Tree is one message.
type Tree struct {
	// Data is the message, and after Size its Joins. Entries may lie in either.
	Data    []byte
	Size    int32
	Entries []Entry
	Steps   []*schema.Field
	Joins   []Join
	Parts   []PartText
	// NamedByChoice says that the root's type is only the CHOICE of a protocol's messages.
	NamedByChoice bool
	// OIDs is made when it is first needed, unless the tree is given one to share.
	OIDs *OIDCache

	buffer   []byte // Memory for a private copy of Data, kept from one message to the next.
	ownsData bool   // Data is such a copy.
}

// Reset empties the tree for a message, which it shares until it has to change or extend it.
func (t *Tree) Reset(data []byte) {
	if t.ownsData {
		t.buffer = t.Data
	}
	t.Data, t.Size, t.ownsData = data, int32(len(data)), false
	t.NamedByChoice = false
	t.Entries, t.Steps, t.Joins, t.Parts = t.Entries[:0], t.Steps[:0], t.Joins[:0], t.Parts[:0]
}

// EntrySize is the memory that an [Entry] takes.
const EntrySize = int(unsafe.Sizeof(Entry{}))

// Footprint returns about how much memory the tree keeps from one message to the next.
func (t *Tree) Footprint() int {
	size := cap(t.Entries)*EntrySize + cap(t.Parts)*int(unsafe.Sizeof(PartText{}))
	if t.ownsData {
		return size + cap(t.Data)
	}
	return size + cap(t.buffer)
}

// Own makes Data a private copy.
func (t *Tree) Own() {
	if !t.ownsData {
		t.Data, t.ownsData = append(t.buffer[:0], t.Data...), true
	}
}

// Message returns the bytes of the message.
func (t *Tree) Message() []byte { return t.Data[:t.Size] }

// Root returns the root.
func (t *Tree) Root() Node { return Node{t, 0} }

// Nodes yields every node, each before its children. Nodes that are added meanwhile are left out.
func (t *Tree) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for id := range ID(len(t.Entries)) {
			if !yield(Node{t, id}) {
				return
			}
		}
	}
}

// Chose reports whether any node took an alternative of that name. It costs far less than a walk.
func (t *Tree) Chose(name string) bool {
	for _, step := range t.Steps {
		if step.Name == name {
			return true
		}
	}
	return false
}

// Add appends an empty entry at an offset as the last child of parent, or as the root of an empty tree.
func (t *Tree) Add(parent ID, role Role, at int32) (ID, *Entry) {
	if len(t.Entries) == cap(t.Entries) {
		return t.growAndAdd(parent, role, at)
	}
	id := len(t.Entries)
	t.Entries = t.Entries[:id+1]
	entries := t.Entries
	e := &entries[id]
	*e = Entry{} // Setting the fields in place is faster than copying a literal.
	e.Offset, e.Inner, e.Start, e.Stop, e.End = at, at, at, at, at
	e.Parent, e.Role, e.FirstStep = parent, role, int32(len(t.Steps))
	if id > 0 {
		p := &entries[parent]
		if p.Last == 0 {
			p.First = ID(id)
		} else {
			entries[p.Last].Next = ID(id)
		}
		p.Last = ID(id)
	}
	return ID(id), e
}

// growAndAdd doubles the room for entries, which leaves less garbage than append would.
func (t *Tree) growAndAdd(parent ID, role Role, at int32) (ID, *Entry) {
	const minCapacity = 48 // Doubled again and again, it comes to just above the default limit on nodes.
	grown := make([]Entry, 0, max(minCapacity, 2*len(t.Entries)))
	t.Entries = append(grown, t.Entries...)
	return t.Add(parent, role, at)
}

// AddLeaf appends an entry without a header for a range of bytes.
func (t *Tree) AddLeaf(parent ID, role Role, start, end int32) ID {
	id, e := t.Add(parent, role, start)
	e.Stop, e.End = end, end
	return id
}

// MakeRoom prepares an entry for children that do not cover its contents: those become a child too.
func (t *Tree) MakeRoom(id ID) {
	if e := &t.Entries[id]; e.First == 0 && e.Start < e.Stop {
		t.AddLeaf(id, Octets, e.Start, e.Stop)
	}
}

// Locate returns the range of the message that a range of Data came from.
func (t *Tree) Locate(start, end int32) (int32, int32) {
	if end <= t.Size {
		return start, end
	}
	first := t.source(start, false)
	if end <= start {
		return first, first
	}
	afterLast := min(t.source(end-1, true)+1, t.Size)
	return first, max(first, afterLast)
}

// source follows a byte back through the joins. One that came from another message maps to the nearest piece,
// and one that was decoded to the first or the last of the bytes that stand for it.
func (t *Tree) source(at int32, toLast bool) int32 {
	for at >= t.Size {
		piece, ok := t.pieceAt(at)
		if !ok {
			return t.Size
		}
		at = piece.origin(at)
		if toLast && piece.Width > 0 {
			at += piece.Width - 1
		}
	}
	return at
}

// pieceAt returns the piece that a byte behind the message belongs to.
func (t *Tree) pieceAt(at int32) (Piece, bool) {
	i := sort.Search(len(t.Joins), func(i int) bool { return t.Joins[i].Start > at }) - 1
	if i < 0 || len(t.Joins[i].Pieces) == 0 {
		return Piece{}, false
	}
	pieces := t.Joins[i].Pieces
	following := sort.Search(len(pieces), func(i int) bool { return pieces[i].At > at })
	return pieces[max(following-1, 0)], true
}

func (p Piece) origin(at int32) int32 { return p.From + max(min(at-p.At, p.Size-1), 0) }

// Overwrite fills a range of Data, and the bytes that it was joined from. Call [Tree.Rejoin] after the last.
func (t *Tree) Overwrite(start, end int32, filler byte) {
	t.Own()
	for at := start; at < end; at++ {
		t.overwriteByte(at, filler)
	}
}

func (t *Tree) overwriteByte(at int32, filler byte) {
	t.Data[at] = filler
	for at >= t.Size {
		piece, ok := t.pieceAt(at)
		if !ok {
			return
		}
		if piece.Width > 0 { // Any of its bytes could give the secret away.
			isDone := t.Data[piece.From] == filler && t.Data[piece.From+piece.Width-1] == filler
			if !isDone {
				t.Overwrite(piece.From, piece.From+piece.Width, filler)
			}
			return
		}
		at = piece.origin(at)
		t.Data[at] = filler
	}
}

// Rejoin copies every piece again, so that no join keeps bytes that were overwritten.
func (t *Tree) Rejoin() {
	for _, join := range t.Joins {
		for _, piece := range join.Pieces {
			copy(t.Data[piece.At:], t.Data[piece.From:piece.From+piece.Size])
		}
	}
}
