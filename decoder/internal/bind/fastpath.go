package bind

import (
	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/internal/stack"
	"github.com/berlens/berlens/schema"
)

// Nearly every message is valid, and made of the same few forms. For those, the fast path builds
// the same tree as the general path in half the time, because it keeps no account of faults.
// It hands any rarer form to the general path, and at a fault it gives up altogether.

// gaveUp is returned in place of an offset when the fast path meets a fault.
const gaveUp = -1

// maxFastLengthOctets is the longest length that the fast path reads, enough for 16 MB.
const maxFastLengthOctets = 3

// A form says how an element holds its contents.
type form uint8

const (
	unsupportedForm form = iota // The header is faulty, or too rare for the fast path.
	primitiveForm
	definiteForm // Constructed, with a definite length.
	indefiniteForm
)

// A fastHeader is a header whose contents lie within what encloses it.
// The compiler keeps a struct in registers only if it has at most four fields.
type fastHeader struct {
	tag         schema.Tag
	start, stop int // The contents. If the length is indefinite, stop is where they must have ended.
	form        form
}

// readFastHeader reads the header at an offset. It returns the zero value if the fast path cannot use it.
func readFastHeader(data []byte, at int) fastHeader {
	if at+shortHeaderSize > len(data) {
		return fastHeader{}
	}
	identifier := data[at]
	at++
	number := uint64(identifier & tagNumberMask)
	if number == highTagNumber {
		number, at = readHighTagNumber(data, at)
		if at == len(data) {
			return fastHeader{}
		}
	}
	h := fastHeader{tag: schema.NewTag(schema.Class(identifier>>classShift), number), form: primitiveForm}
	if identifier&constructedBit != 0 {
		h.form = definiteForm
	}
	length := int(data[at])
	at++
	switch octets := length - longLength; {
	case octets < 0: // The short form.
	case octets == 0 && h.form == definiteForm:
		h.form = indefiniteForm
		length = len(data) - at
	case octets > 0 && octets <= maxFastLengthOctets && at+octets <= len(data):
		length = 0
		for range octets {
			length = length<<8 | int(data[at])
			at++
		}
	default:
		return fastHeader{}
	}
	h.start, h.stop = at, at+length
	if h.stop > len(data) || h.tag == 0 {
		return fastHeader{}
	}
	return h
}

// readHighTagNumber reads a tag number of one or two octets (X.690 8.1.2.4), and returns the offset after it.
// For a longer or a padded number, that offset is the end of data.
func readHighTagNumber(data []byte, at int) (number uint64, next int) {
	first := uint64(data[at])
	switch {
	case first >= highTagNumber && first < moreOctetsBit:
		return first, at + 1
	case first > moreOctetsBit && at+1 < len(data) && data[at+1] < moreOctetsBit:
		return (first-moreOctetsBit)<<7 | uint64(data[at+1]), at + 2
	}
	return 0, len(data)
}

// fastPath reads a message, and reports whether it succeeded. If not, the tree is of no use.
func (b *Binder) fastPath(data []byte, t *schema.Type) bool {
	h := readFastHeader(data, 0)
	if h.form == unsupportedForm || b.DER || !t.Accepts(h.tag) || h.stop != len(data) {
		return false
	}
	b.start(data, t, false)
	id, e := b.tree.Add(0, tree.Value, 0)
	e.Declared = t
	return b.fastValue(id, 0, h, t, 0) == len(data)
}

// fallBack reads one element by the general path.
func (b *Binder) fallBack(id tree.ID, at, limit int, t *schema.Type, tagsRead int) int {
	h, _ := b.header(at, int64(limit))
	end := b.value(id, at, h, int64(limit), t, tagsRead)
	if len(b.faults) > 0 || b.Errors > 0 || b.Cut {
		return gaveUp
	}
	return end
}

// fastValue is the counterpart of [Binder.value]. It runs for every element, so its common cases stay in one function.
func (b *Binder) fastValue(id tree.ID, at int, h fastHeader, t *schema.Type, tagsRead int) int {
	e := &b.tree.Entries[id]
	for tagsRead == len(t.Tags) { // The tag belongs to an alternative, or to the value of an open type.
		switch {
		case t.Kind != schema.Any:
			alternative := t.Alternative(h.tag)
			b.tree.Steps = append(b.tree.Steps, alternative)
			e.StepCount++
			t = alternative.Type
		case b.carried != nil && b.carried.Accepts(h.tag):
			t = b.carried
			b.carried = nil
		default:
			return b.fallBack(id, at, h.stop, t, tagsRead)
		}
		tagsRead = 0
	}
	explicit := nextTagIsExplicit(t, tagsRead)
	if h.form == primitiveForm {
		if explicit || !b.isSimple(t, b.data[h.start:h.stop]) {
			return b.fallBack(id, at, h.stop, t, tagsRead)
		}
		e.Inner, e.Start = int32(at), int32(h.start)
		e.Stop, e.End = int32(h.stop), int32(h.stop)
		e.Type = t
		e.Flags &^= tree.Constructed
		return h.stop
	}
	if !explicit && !hasFastChildren(t) {
		return b.fallBack(id, at, h.stop, t, tagsRead)
	}
	b.depth++
	if b.depth > b.Limits.Depth {
		return gaveUp
	}
	if explicit {
		inner := readFastHeader(b.data[:h.stop], h.start)
		if inner.form == unsupportedForm || b.atNodeLimit() || !acceptsAfter(t, tagsRead+1, inner.tag) {
			return gaveUp
		}
		at = b.fastValue(id, h.start, inner, t, tagsRead+1)
	} else {
		e.Inner, e.Start = int32(at), int32(h.start)
		e.Type = t
		e.Flags |= tree.Constructed
		if t.Element != nil {
			at = b.fastItems(id, b.data[:h.stop], h.start, t.Element)
		} else {
			at = b.fastFields(id, b.data[:h.stop], h.start, t)
		}
		b.tree.Entries[id].Stop = int32(at)
	}
	b.depth--
	if h.form == indefiniteForm {
		return b.fastEndMarker(id, at, h.stop)
	}
	if at != h.stop {
		return gaveUp
	}
	b.tree.Entries[id].End = int32(at)
	return at
}

// hasFastChildren reports whether the fast path can read the contents of t when they are constructed.
func hasFastChildren(t *schema.Type) bool {
	return t.Kind == schema.Sequence || t.Kind == schema.External || t.Kind == schema.SequenceOf && t.Size == nil
}

// fastEndMarker ends an indefinite length whose contents stop at an offset, and returns where the element ends.
func (b *Binder) fastEndMarker(id tree.ID, at, limit int) int {
	if at == gaveUp || !ber.IsEnd(b.data[at:limit]) {
		return gaveUp
	}
	end := at + endMarkerSize
	b.tree.MakeRoom(id)
	b.tree.AddLeaf(id, tree.EndMarker, int32(at), int32(end))
	b.tree.Entries[id].End = int32(end)
	return end
}

// isSimple reports whether primitive contents are valid at a glance, and hold nothing to look into.
func (b *Binder) isSimple(t *schema.Type, contents []byte) bool {
	switch t.Kind {
	case schema.Integer:
		return t.Range == nil && isShortInteger(contents)
	case schema.GeneralString, schema.VisibleString:
		return t.Size == nil
	case schema.ObjectIdentifier:
		shape := ber.CheckOID(contents)
		return shape.Whole && !shape.Padded && shape.Digits <= b.Limits.Digits
	case schema.OctetString:
		mayHaveType := t.Contains != nil || b.Catalog.HasBindings() || !cannotBeEncoding(t)
		return t.Size == nil && !mayHaveType && !mayBeBER(contents)
	case schema.Boolean:
		return len(contents) == 1
	case schema.Null:
		return len(contents) == 0
	}
	return false
}

// isShortInteger reports whether contents are an INTEGER without padding that fits an int64.
func isShortInteger(contents []byte) bool {
	return len(contents) == 1 || len(contents) > 1 && len(contents) <= int64Size && !ber.IsPadded(contents)
}

// cannotBeEncoding reports whether its tag shows that an OCTET STRING is not the one of an EXTERNAL,
// whose OID would say what it holds.
func cannotBeEncoding(t *schema.Type) bool {
	return len(t.Tags) == 1 && t.Tags[0].Number() > octetAlignedTag && t.Tags[0].Class() == schema.Context
}

// relieveIfDeep passes over ordinary messages, which take too little of the stack to need relief.
func (b *Binder) relieveIfDeep() {
	const ordinaryDepth = 16
	if b.depth > ordinaryDepth {
		stack.Relieve()
	}
}

// fastItems reads the items of a list, up to the end of data or an end-of-contents marker, and returns where they stop.
func (b *Binder) fastItems(parent tree.ID, data []byte, at int, element *schema.Type) int {
	b.relieveIfDeep()
	for index := int32(0); at < len(data) && data[at] != 0; index++ {
		h := readFastHeader(data, at)
		if h.form == unsupportedForm || b.atNodeLimit() || !element.Accepts(h.tag) {
			return gaveUp
		}
		id, e := b.tree.Add(parent, tree.Value, int32(at))
		e.Declared, e.Index, e.Flags = element, index, tree.Item
		at = b.fastValue(id, at, h, element, 0)
		if at == gaveUp {
			return gaveUp
		}
	}
	return at
}

// fastFields is like fastItems, for the fields of a SEQUENCE or an EXTERNAL.
func (b *Binder) fastFields(parent tree.ID, data []byte, at int, t *schema.Type) int {
	b.relieveIfDeep()
	fields := t.Fields // Those that may still come.
	for at < len(data) && data[at] != 0 {
		h := readFastHeader(data, at)
		if h.form == unsupportedForm || b.atNodeLimit() {
			return gaveUp
		}
		for len(fields) > 0 && !fields[0].Type.Accepts(h.tag) {
			if !fields[0].Optional {
				return gaveUp
			}
			fields = fields[1:]
		}
		if len(fields) == 0 {
			return gaveUp
		}
		field := fields[0]
		fields = fields[1:]
		if isOptionalOpen(field) && laterFieldFor(fields, h.tag) >= 0 {
			return gaveUp
		}
		id, e := b.tree.Add(parent, tree.Value, int32(at))
		e.Field, e.Declared = field, field.Type
		b.Matched++
		switch {
		case isIdentified(t, field, len(fields) == 0):
			b.identify(id, h.tag.Number())
			at = b.fastValue(id, at, h, field.Type, 0)
			b.carried = nil
		case field.Selection != nil:
			at = b.fallBack(id, at, h.stop, field.Type, 0)
		default:
			at = b.fastValue(id, at, h, field.Type, 0)
		}
		if at == gaveUp {
			return gaveUp
		}
	}
	if firstRequired(fields) != nil {
		return gaveUp
	}
	return at
}
