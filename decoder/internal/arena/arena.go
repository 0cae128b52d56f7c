// Package arena stores many small things without ever moving them. Growing one slice
// would need the old and the new at once, and wasm never gives memory back.
package arena

// A List is a sequence that grows by pages.
type List[T any] struct {
	pages [][]T
	size  int
}

const pageSize = 1024

// Len returns the number of items.
func (l *List[T]) Len() int { return l.size }

// At returns an item, which may move until its page is full.
func (l *List[T]) At(i int) *T { return &l.pages[i/pageSize][i%pageSize] }

// Add appends an item.
func (l *List[T]) Add(item T) {
	switch {
	case l.size == 0:
		l.pages = [][]T{nil} // The first page grows by itself, so that small inputs stay small.
	case l.size%pageSize == 0:
		l.pages = append(l.pages, make([]T, 0, pageSize))
	}
	last := &l.pages[len(l.pages)-1]
	*last = append(*last, item)
	l.size++
}

// DropLast takes back the item that was added last.
func (l *List[T]) DropLast() {
	l.size--
	l.pages = l.pages[:l.size/pageSize+1]
	l.pages[l.size/pageSize] = l.pages[l.size/pageSize][:l.size%pageSize]
	if l.size%pageSize == 0 { // Add starts the page anew.
		l.pages = l.pages[:l.size/pageSize]
	}
}

// Bytes holds strings of bytes.
type Bytes struct {
	blocks [][]byte
	open   int // The block that takes small strings.
}

// A Ref stands for a string in [Bytes]. It holds no pointer, so the collector need not look at it.
type Ref struct{ block, start, size uint32 }

// The blocks that small strings share double in size, so that small inputs stay small.
const (
	firstBlockSize = 1 << 10
	maxDoublings   = 10
	// largeString is the size from which a string that does not fit gets a block of its own.
	largeString = firstBlockSize << maxDoublings / 16
)

// Add copies a string.
func (b *Bytes) Add(data []byte) Ref {
	at := b.open
	if len(b.blocks) == 0 || len(data) > cap(b.blocks[at])-len(b.blocks[at]) {
		at = b.addBlock(len(data))
	}
	ref := Ref{block: uint32(at), start: uint32(len(b.blocks[at])), size: uint32(len(data))}
	b.blocks[at] = append(b.blocks[at], data...)
	return ref
}

// addBlock adds a block with room for a string of that size, and returns its index.
func (b *Bytes) addBlock(size int) int {
	at := len(b.blocks)
	if size < largeString {
		size = max(size, firstBlockSize<<min(at, maxDoublings))
		b.open = at
	}
	b.blocks = append(b.blocks, make([]byte, 0, size))
	return at
}

// Get returns a string, which must not be changed.
func (b *Bytes) Get(ref Ref) []byte {
	if ref.size == 0 {
		return nil
	}
	end := ref.start + ref.size
	return b.blocks[ref.block][ref.start:end:end]
}

// A Set gives each distinct value a number.
type Set[T comparable] struct {
	Values  []T
	numbers map[T]uint32
	recent  [64]uint32 // By hint.
}

// Number returns the index of a value in Values, and adds it if it is new.
func (s *Set[T]) Number(value T) uint32 {
	number, known := s.numbers[value]
	if !known {
		if s.numbers == nil {
			s.numbers = map[T]uint32{}
		}
		number = uint32(len(s.Values))
		s.numbers[value] = number
		s.Values = append(s.Values, value)
	}
	return number
}

// NumberByHint is [Set.Number] with any small number that tells the common values apart, and saves hashing them.
func (s *Set[T]) NumberByHint(value T, hint uint) uint32 {
	recent := &s.recent[hint%uint(len(s.recent))]
	if int(*recent) >= len(s.Values) || s.Values[*recent] != value {
		*recent = s.Number(value)
	}
	return *recent
}
