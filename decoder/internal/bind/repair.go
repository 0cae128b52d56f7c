package bind

import (
	"cmp"
	"slices"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// One wrong length derails everything after it, and the first fault seen is seldom at the culprit.
// So the lengths near that fault are tried with other values. If one change makes the
// message read, that is the one finding, and the tree is built with the true length.

// Repairs spend credit, counted in bytes read, which keeps their time linear in the input.
const (
	repairRatio = 4        // The credit that each byte of input earns.
	maxCredit   = 24 << 20 // Also the credit at the start.
	trialCost   = 256      // What trying a hypothesis costs, beyond the size of the message.
)

const (
	maxNearFault = 8    // Nodes before the fault whose lengths are tried.
	maxSuspects  = 24   // The same, with their ancestors.
	nearestEnds  = 4    // Lengths tried for each because they are close to the declared one.
	maxEnds      = 8    // Lengths tried for each in all.
	maxOverrides = 64   // Enclosing lengths stop being added to a hypothesis at this many.
	searchReach  = 4096 // How far from its declared end the true end of a string is sought.
)

// An override reads the header at an offset with another length.
type override struct {
	at       int
	length   int64
	lostByte bool // The length is right, and a byte of the contents is missing.
}

// A hypothesis changes one length, and perhaps those around it.
type hypothesis struct {
	overrides []override
	distance  int64 // How far the new length is from the declared one.
	gain      int   // How many more fields it must find to be believed.
	Score
}

// repair reads a faulty message again with the best hypothesis, if any is plausible.
func (b *Binder) repair(data []byte, t *schema.Type) {
	if b.GiveUp() {
		return
	}
	if !b.hasCredit {
		b.hasCredit, b.credit = true, maxCredit
	}
	switch {
	case b.credit < int64(len(data))+searchReach:
	case b.seemsOneByteShort(data):
		b.explainLostByte(data, t)
	case b.Errors > 0:
		b.repairLength(data, t)
	}
}

func (b *Binder) repairLength(data []byte, t *schema.Type) {
	original := b.Score
	var best *hypothesis
	hypotheses := b.hypotheses()
	for i := range hypotheses {
		b.credit -= int64(len(data)) + trialCost
		if b.credit < 0 {
			break
		}
		h := &hypotheses[i]
		b.overrides = h.overrides
		b.generalPath(data, t, true)
		h.Score = b.Score
		if h.improvesOn(original) && (best == nil || h.isBetterThan(best)) {
			best = h
		}
	}
	b.overrides = nil
	if best != nil {
		b.overrides = best.overrides
	}
	if len(hypotheses) > 0 {
		b.generalPath(data, t, false)
	}
}

// improvesOn reports whether the reading under h is good enough to replace the original one.
func (h *hypothesis) improvesOn(original Score) bool {
	if h.Framing > 0 || h.Cut && !original.Cut {
		return false
	}
	findsEnough := h.Matched >= original.Matched+h.gain
	if h.Errors == 0 {
		// Stray contents can pass for fields, so a faultless reading need not find as many.
		return findsEnough || h.gain == 0 && original.Framing == 0
	}
	return findsEnough && original.Framing > 0 && h.Errors < original.Errors
}

func (h *hypothesis) isBetterThan(other *hypothesis) bool {
	return cmp.Or(h.Errors-other.Errors, other.Matched-h.Matched, cmp.Compare(h.distance, other.distance)) < 0
}

// hypotheses lists what to try, from the tree of the failed reading.
func (b *Binder) hypotheses() []hypothesis {
	var list []hypothesis
	for _, id := range b.suspects() {
		list = b.appendHypotheses(list, id)
	}
	return list
}

// suspects returns the last elements that start before the first error, and then their ancestors.
func (b *Binder) suspects() []tree.ID {
	var ids []tree.ID
	for id := tree.ID(len(b.tree.Entries) - 1); id >= 0 && len(ids) < maxNearFault; id-- {
		e := &b.tree.Entries[id]
		hasHeader, inMessage := e.Offset < e.Start, e.End <= b.tree.Size
		if int(e.Offset) <= b.firstErrorAt && hasHeader && inMessage {
			ids = append(ids, id)
		}
	}
	for i := 0; i < len(ids) && len(ids) < maxSuspects; i++ {
		if parent := b.tree.Entries[ids[i]].Parent; !slices.Contains(ids, parent) {
			ids = append(ids, parent)
		}
	}
	return ids
}

// appendHypotheses adds other lengths for each header of an entry, which has several if it is explicitly tagged.
func (b *Binder) appendHypotheses(list []hypothesis, id tree.ID) []hypothesis {
	e := &b.tree.Entries[id]
	room := len(b.data)
	if id > 0 {
		parentStop := b.tree.Entries[e.Parent].Stop
		room = int(min(max(parentStop, e.End), b.tree.Size))
	}
	for at := int(e.Offset); at <= int(e.Inner); {
		h, _ := b.header(at, unbounded)
		start := at + h.Size
		if h.Length != ber.Indefinite {
			list = b.appendOtherLengths(list, e.Type, at, h, room)
			room = start + int(min(h.Length, int64(room-start)))
		}
		if !h.Constructed {
			list = b.appendMiscounted(list, id, at, h)
		}
		at = start
	}
	return list
}

// appendOtherLengths adds a hypothesis for each likely end of the element at an offset. Its type t may be nil.
func (b *Binder) appendOtherLengths(list []hypothesis, t *schema.Type, at int, h ber.Header, room int) []hypothesis {
	gain := 0
	if !h.Constructed && b.Framing == 0 { // Or any string could be said to swallow an unknown field.
		gain = 1
	}
	isNumber := !h.Constructed && t != nil && !t.Kind.IsString() && t.Kind != schema.ObjectIdentifier
	start := at + h.Size
	for _, end := range b.likelyEnds(start, room, h) {
		length := int64(end - start)
		if isNumber && length > max(h.Length, int64Size) {
			continue // A number that swallows the fields after it explains nothing.
		}
		list = append(list, hypothesis{
			overrides: []override{{at: at, length: length}},
			distance:  distance(length, h.Length),
			gain:      gain,
		})
	}
	return list
}

func distance[T int | int64](a, b T) T { return max(a-b, b-a) }

// likelyEnds returns the likeliest places, up to room, where contents that begin at start truly end.
func (b *Binder) likelyEnds(start, room int, h ber.Header) []int {
	declared := start + int(min(h.Length, int64(room-start)+1))
	var ends []int
	if h.Constructed {
		ends = b.constructedEnds(start, room)
	} else {
		ends = b.primitiveEnds(start, room, declared)
	}
	ends = slices.DeleteFunc(ends, func(end int) bool { return end == declared })
	slices.SortStableFunc(ends, func(x, y int) int { return distance(x, declared) - distance(y, declared) })
	if len(ends) > maxEnds { // A wild length says nothing of the true one, which is then likelier to be short.
		slices.Sort(ends[nearestEnds:])
		return ends[:maxEnds]
	}
	return ends
}

// constructedEnds returns the boundaries between elements, since constructed contents end at one of them.
func (b *Binder) constructedEnds(start, room int) []int {
	var ends []int
	for at := start; at <= room && b.credit > 0; {
		ends = append(ends, at)
		size, err := ber.Measure(b.data[at:room])
		b.credit -= int64(size) + 1
		if err != nil {
			break
		}
		at += size
	}
	return ends
}

// primitiveEnds returns the offsets near the declared end at which whole elements follow.
func (b *Binder) primitiveEnds(start, room, declared int) []int {
	from := start
	if declared <= room {
		from = max(start, declared-searchReach)
	}
	var ends []int
	for at := from; at <= min(room, from+2*searchReach); at++ {
		b.credit--
		if b.elementsFollow(at, room) {
			ends = append(ends, at)
		}
	}
	return ends
}

// elementsFollow reports whether whole elements lead from an offset to room, or to an end-of-contents marker.
// It looks only at the first few, and spends credit on each.
func (b *Binder) elementsFollow(at, room int) bool {
	const maxElements = 32
	for range maxElements {
		if at == room || ber.IsEnd(b.data[at:room]) {
			break
		}
		h, err := ber.ReadHeader(b.data[at:room])
		b.credit--
		if err != nil || h.Length > int64(room-at-h.Size) {
			return false
		}
		if h.Length == ber.Indefinite {
			break
		}
		at += h.Size + int(h.Length)
	}
	return true
}

// appendMiscounted adds the hypothesis that a length counts UTF-8 characters, and so every length around it too.
func (b *Binder) appendMiscounted(list []hypothesis, id tree.ID, at int, h ber.Header) []hypothesis {
	extra := b.bytesBeyondCharacters(at+h.Size, h.Length)
	if extra == 0 || b.Framing == 0 {
		return list
	}
	return append(list, hypothesis{overrides: b.resized(id, at, extra), distance: extra})
}

// resized returns the overrides that add to the length at an offset, which is one of id's, and to all around it.
func (b *Binder) resized(id tree.ID, at int, extra int64) []override {
	h, _ := b.header(at, unbounded)
	overrides := []override{{at: at, length: h.Length + extra}}
	for n := b.node(id); n.Exists() && len(overrides) < maxOverrides; n = n.Parent() {
		for outer := int(n.Entry().Offset); outer <= int(n.Entry().Inner) && outer < at; {
			header, _ := b.header(outer, unbounded)
			length := header.Length + extra // Negative if it overflows.
			if header.Length != ber.Indefinite && length >= 0 {
				overrides = append(overrides, override{at: outer, length: length})
			}
			outer += header.Size
		}
	}
	return overrides
}

// bytesBeyondCharacters returns by how many bytes that many UTF-8 characters at an offset exceed their count, or 0.
func (b *Binder) bytesBeyondCharacters(start int, characters int64) int64 {
	at := start
	for range characters {
		r, size := utf8.DecodeRune(b.data[at:])
		if r == utf8.RuneError {
			return 0
		}
		at += size
	}
	return int64(at-start) - characters
}

// repaired reports the length that the chosen hypothesis changed.
func (b *Binder) repaired(id tree.ID, at int) {
	h, _ := ber.ReadHeader(b.data[at:])
	if b.overrides[0].lostByte {
		b.lostByteIn(id, at, h)
		return
	}
	length := b.overrides[0].length
	f := finding.WrongLength.New("length is %d, but the contents take %s", h.Length, english.Count(int(length), "byte"))
	if !h.Constructed && length > h.Length && b.bytesBeyondCharacters(at+h.Size, h.Length) == length-h.Length {
		f.Text += ": it counts characters, not the bytes of UTF-8"
	}
	if len(b.overrides) > 1 {
		f.Text += ", and the lengths around it are short by as much"
	}
	b.count(finding.WrongLength, at)
	b.add(id, f, at, h.Size)
}
