package bind

import (
	"bytes"
	"strconv"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Findings never quote contents, since a damaged field may be a password.

// A fault is a finding that waits for its path, which the finished tree tells.
type fault struct {
	finding.Finding
	id tree.ID
}

// AppendFindings appends the findings of the last Bind or Carry. There is at most one more than their limit.
func (b *Binder) AppendFindings(dst []finding.Finding) []finding.Finding {
	for _, f := range b.faults {
		start, end := b.tree.Locate(int32(f.Offset), int32(f.Offset+f.Length))
		f.Path = b.node(f.id).Path()
		dst = append(dst, f.At(int(start), int(end-start)))
	}
	return dst
}

// count adds a fault to the score.
func (b *Binder) count(kind *finding.Kind, at int) {
	if kind.Severity != finding.Error {
		return
	}
	b.Errors++
	if b.Errors == 1 {
		b.firstErrorAt = at
	}
	if kind == finding.WrongLength || kind == finding.BadHeader || kind == finding.TrailingBytes {
		b.Framing++
		b.stopped = b.stopped || b.quiet
	}
}

// wantsFinding reports whether a fault becomes a finding. Callers ask before they format its text,
// since trial passes meet many faults and keep none.
func (b *Binder) wantsFinding(kind *finding.Kind) bool {
	if b.quiet || b.guessing {
		return false
	}
	return len(b.faults) <= b.Limits.Findings || kind == finding.Limit
}

func (b *Binder) add(id tree.ID, f finding.Finding, at, length int) {
	b.faults = append(b.faults, fault{f.At(at, length), id})
}

func (b *Binder) onContents(id tree.ID, kind *finding.Kind, format string, args ...any) {
	e := &b.tree.Entries[id]
	b.count(kind, int(e.Start))
	if b.wantsFinding(kind) {
		b.add(id, kind.New(format, args...), int(e.Start), int(e.Stop-e.Start))
	}
}

//go:noinline
func (b *Binder) badValue(id tree.ID, format string, args ...any) {
	b.tree.Entries[id].Flags |= tree.Invalid
	b.onContents(id, finding.BadValue, format, args...)
}

func describeRemaining(n int) string {
	if n == 1 {
		return "1 content byte remains"
	}
	return strconv.Itoa(n) + " content bytes remain"
}

func (b *Binder) checkHeader(id tree.ID, at int, h ber.Header) {
	if h.PaddedTag {
		b.count(finding.PaddedEncoding, at)
		if b.wantsFinding(finding.PaddedEncoding) {
			f := finding.PaddedEncoding.New("the tag %s takes more bytes than it needs", tree.TagOf(h))
			b.add(id, f, at, h.Size)
		}
	}
	if b.DER {
		b.checkLengthDER(id, at, h)
	}
	if len(b.overrides) > 0 && b.overrides[0].at == at && !b.quiet {
		b.repaired(id, at)
	}
}

// overshoot reports a length that reaches past the end of the enclosing value.
func (b *Binder) overshoot(id tree.ID, at int, h ber.Header, limit int64) {
	b.count(finding.WrongLength, at)
	if b.wantsFinding(finding.WrongLength) {
		room := limit - int64(at+h.Size)
		f := finding.WrongLength.New("length is %d, but the enclosing value has room for only %d", h.Length, room)
		b.add(id, f, at, h.Size)
	}
}

// endsEarly reports that c is not whole at an offset. Truncation is reported once, on the innermost value.
func (b *Binder) endsEarly(c *body, at int) {
	if int64(at) >= c.limit {
		if !c.broken {
			b.missingEndMarker(c.id, at)
		}
		return
	}
	e := &b.tree.Entries[c.id]
	e.Flags |= tree.Cut
	wanted := b.markTruncated()
	if !wanted {
		return
	}
	if c.indefinite {
		b.add(c.id, b.truncation(expectedEndMarker+", but no bytes remain"), at, 0)
		return
	}
	declared := strconv.FormatInt(c.limit-int64(c.start), 10)
	if c.limit == unbounded {
		declared = "2^63 or more"
	}
	present := at - c.start
	b.add(c.id, b.truncation("length is "+declared+", but "+describeRemaining(present)), c.start, present)
}

const expectedEndMarker = "expected the end-of-contents marker of this indefinite length"

func (b *Binder) missingEndMarker(id tree.ID, at int) {
	b.count(finding.BadHeader, at)
	if b.wantsFinding(finding.BadHeader) {
		b.add(id, finding.BadHeader.New(expectedEndMarker+", found the end of the enclosing value"), at, 0)
	}
}

// markTruncated notes that the data has run out, and reports whether that needs a finding.
func (b *Binder) markTruncated() bool {
	first := !b.truncated
	b.truncated, b.Cut = true, true
	return first && !b.quiet && !b.guessing && !b.stopped
}

func (b *Binder) truncation(text string) finding.Finding {
	f := finding.Truncated.New("%s", text)
	if len(b.data) == int(b.tree.Size) {
		return f
	}
	return f.Advise("The string that carries this value stops inside it; check how the sender builds it.")
}

// unreadable covers the bytes from an offset to limit, which start with no valid header.
func (b *Binder) unreadable(parent tree.ID, at int, limit int64, h ber.Header, err error) {
	stop := b.clamp(limit)
	size := stop - at
	id := b.tree.AddLeaf(parent, tree.Unreadable, int32(at), int32(stop))
	switch {
	case err == ber.ErrShort && int64(stop) < limit:
		b.tree.Entries[id].Flags |= tree.Cut
		wanted := b.markTruncated()
		if wanted {
			f := b.truncation("expected a tag and a length, but the bytes stop after " + english.Count(size, "byte"))
			b.add(parent, f, at, size)
		}
	case err == ber.ErrShort:
		b.count(finding.WrongLength, at)
		if b.wantsFinding(finding.WrongLength) {
			f := finding.WrongLength.New("expected a tag and a length, but the contents end after %s",
				english.Count(size, "more byte"))
			b.add(parent, f, at, size)
		}
	case err != nil:
		b.count(finding.BadHeader, at)
		if b.wantsFinding(finding.BadHeader) {
			b.add(id, finding.BadHeader.New("expected a tag and a length, found %v", err), at, min(h.Size+1, size))
		}
	default:
		b.count(finding.BadHeader, at)
		if b.wantsFinding(finding.BadHeader) {
			f := finding.BadHeader.New("expected a value, found the tag 0, which only ends an indefinite length")
			b.add(id, f, at, min(endMarkerSize, size))
		}
	}
}

func (b *Binder) trailing(id tree.ID, at int) {
	b.count(finding.TrailingBytes, at)
	if !b.wantsFinding(finding.TrailingBytes) {
		return
	}
	rest, what := b.data[at:], ""
	if len(bytes.Trim(rest, "\r\n")) == 0 {
		what = ", a line break"
	} else if len(bytes.Trim(rest, "\x00")) == 0 {
		what = ", all zero"
	}
	f := finding.TrailingBytes.New("expected the end or another value, found %s%s",
		english.Count(len(rest), "more byte"), what)
	b.add(id, f, at, len(rest))
}

func (b *Binder) wrongForm(id tree.ID, t *schema.Type, form string) {
	e := &b.tree.Entries[id]
	e.Flags |= tree.Invalid
	b.count(finding.WrongForm, int(e.Inner))
	if b.wantsFinding(finding.WrongForm) {
		f := finding.WrongForm.New("a value of %s is never %s, but this one is", t.Kind, form)
		b.add(id, f, int(e.Inner), int(e.Start-e.Inner))
	}
}

func (b *Binder) mismatch(id tree.ID, at int, h ber.Header, carried *schema.Type) {
	if carried.Kind.IsText() && tree.TagOf(h) == schema.OctetString.Tag() {
		return // Text is text, however it is wrapped.
	}
	b.count(finding.ExternalMismatch, at)
	if b.wantsFinding(finding.ExternalMismatch) {
		f := finding.ExternalMismatch.New("the OID names %s: expected %s, found %s",
			carried, expectation{wrapped: carried}, describeTag(tree.TagOf(h)))
		b.add(id, f, at, h.Size)
	}
}

func (b *Binder) unexpectedRoot(id tree.ID, at int, h ber.Header, t *schema.Type) {
	if isExtensibleChoice(t) && !b.quiet {
		b.unknown(id, at, h, expectation{wrapped: t})
		return
	}
	b.count(finding.UnknownField, at)
	if b.wantsFinding(finding.UnknownField) {
		f := finding.UnknownField.New("expected %s, found %s", expectation{wrapped: t}, describeTag(tree.TagOf(h)))
		b.add(id, f, at, h.Size)
	}
	b.stopped = b.stopped || b.quiet
}

func (b *Binder) unknown(id tree.ID, at int, h ber.Header, expected expectation) {
	switch erratum := b.Quirks.erratumBeside(expected.owner, tree.TagOf(h)); {
	case erratum != nil:
		b.reportErratum(erratum, id, at, h)
	case !expected.surplus && b.isOnlyRecommended(id):
		b.notAsRecommended(id, at, h)
	case expected.isExtensible():
		b.count(finding.KnownDeviation, at)
		if b.wantsFinding(finding.KnownDeviation) {
			f := finding.UnknownField.New("found %s, which this version of an extensible type lacks",
				describeTag(tree.TagOf(h)))
			b.add(id, f.As(finding.Note), at, h.Size)
		}
	default:
		b.count(finding.UnknownField, at)
		if b.wantsFinding(finding.UnknownField) {
			f := finding.UnknownField.New("expected %s, found %s", expected, describeTag(tree.TagOf(h)))
			b.add(id, f, at, h.Size)
		}
	}
}

func (b *Binder) noElement(id tree.ID, h ber.Header, expected expectation) {
	e := &b.tree.Entries[id]
	b.count(finding.WrongLength, int(e.Offset))
	if b.wantsFinding(finding.WrongLength) {
		f := finding.WrongLength.New(
			"expected %s, found %s that start no value; a length before them is probably wrong",
			expected, english.Count(int(e.End-e.Offset), "byte"))
		b.add(id, f, int(e.Offset), h.Size)
	}
}

func (b *Binder) misplaced(id tree.ID, at int, h ber.Header, last *schema.Field) {
	if b.isOnlyRecommended(id) {
		b.notAsRecommended(id, at, h)
		return
	}
	b.count(finding.FieldOrder, at)
	if !b.wantsFinding(finding.FieldOrder) {
		return
	}
	n := b.node(id)
	if n.Parent().Child(n.Name()) != n {
		b.add(id, finding.FieldOrder.New("expected %s once, found it again", n.Name()), at, h.Size)
	} else {
		f := finding.FieldOrder.New("expected %s before %s, found it after", n.Name(), last.Name)
		b.add(id, f, at, h.Size)
	}
}

func (b *Binder) missing(id tree.ID, at int, field, found *schema.Field) {
	if b.Partial {
		return
	}
	b.count(finding.MissingField, at)
	if !b.wantsFinding(finding.MissingField) {
		return
	}
	instead := "the end of " + b.node(id).Name()
	if found != nil {
		instead = describeField(found)
	}
	b.add(id, finding.MissingField.New("expected %s, found %s", describeField(field), instead), at, 0)
}

func (b *Binder) emptyWrapper(id tree.ID, at int, t *schema.Type) {
	b.count(finding.MissingField, at)
	if b.wantsFinding(finding.MissingField) {
		b.add(id, finding.MissingField.New("expected a value of %s inside the tag, found nothing", t), at, 0)
	}
}
