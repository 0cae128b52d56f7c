package tree

// A NameFilter tells by their length and their first and last letters that most names are none of a few.
// It lets a walk that looks for some fields or types pass over the others without comparing strings.
type NameFilter [64]uint64

// Add lets a name pass, which must not be empty.
func (f *NameFilter) Add(name string) { f[len(name)%64] |= bitOf(name) }

// MayHave is false only for a name that was not added.
func (f *NameFilter) MayHave(name string) bool {
	return len(name) > 0 && f[uint(len(name))%64]&bitOf(name) != 0
}

func bitOf(name string) uint64 { return 1 << ((5*name[0] + name[len(name)-1]) % 64) }
