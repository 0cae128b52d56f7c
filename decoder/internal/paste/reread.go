package paste

import (
	"bytes"
	"iter"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/paste/chars"
	"github.com/berlens/berlens/decoder/internal/paste/reading"
	"github.com/berlens/berlens/decoder/internal/paste/shape"
)

// This file takes a second look at the chosen reading: at its bytes, and at the text that it left.

// withoutSecondLayer undoes a second layer of text: doubled backslashes in a JSON log, or the dump of a file of hex.
func withoutSecondLayer(outer *reading.Reading) *reading.Reading {
	if outer.Shape >= shape.Started || outer.HasListedRemarks() {
		return outer
	}
	if !utf8.Valid(outer.Data) || bytes.IndexByte(outer.Data, 0) >= 0 {
		return outer
	}
	inner := readBest(reading.NewSource(Decode(outer.Data), outer.Judge), Auto)
	if !explains(inner, len(outer.Data)) || inner.Shape != shape.Sound || inner.HasListedRemarks() {
		return outer
	}
	r := &reading.Reading{Kind: outer.Kind, Text: outer.Text, Judge: outer.Judge, Shape: shape.Sound}
	r.Begin(outer.Parts[0].At).End = outer.Last().End
	r.Data = inner.Data
	f := finding.InputAmbiguous.New("the bytes are themselves text, which was read as %s", inner.Kind)
	f = f.Plainly(finding.Plain{Bearing: finding.Harmless})
	r.Report(outer.Parts[0].At, f.As(finding.Note))
	return r
}

// noteOtherForms points out the first bytes in another form before, between or after the parts that were read.
func noteOtherForms(r *reading.Reading) {
	if r.IsMarked() || r.Kind == reading.KindWireshark {
		return
	}
	const minLength, maxTries = 12, 16
	tries := 0
	for from, to := range unreadStretches(r) {
		if to-from < minLength {
			continue
		}
		other := readBest(reading.NewSource(r.Text[from:to], r.Judge), Auto)
		if isWorthNoting(other) {
			noteOtherForm(r, other, from, to)
			return
		}
		tries++
		if tries == maxTries {
			return
		}
	}
}

// unreadStretches yields the start and end of the text before each part, and of that after the last.
func unreadStretches(r *reading.Reading) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from := 0
		for _, p := range r.Parts {
			if !yield(from, p.At) {
				return
			}
			from = max(from, p.End)
		}
		yield(from, len(r.Text))
	}
}

func isWorthNoting(r *reading.Reading) bool {
	const minBytes = 8
	if r == nil || len(r.Data) < minBytes || !isConvincing(r) {
		return false
	}
	return r.Shape == shape.Sound || r.Shape == shape.Started && r.Judge.StartsMessage(r.Data)
}

// noteOtherForm reports the reading of r.Text[from:to], at the start of its first line.
func noteOtherForm(r, other *reading.Reading, from, to int) {
	line, _ := chars.Position(other.Text, other.Parts[0].At)
	for ; line > 1 && from < to; line-- {
		from = chars.LineEnd(r.Text, from) + 1
	}
	f := finding.InputPassedOver.New(
		"the text was read as %s, but here it also holds %d bytes as %s, which were not read",
		r.Kind, len(other.Data), other.Kind)
	r.Report(from, f.As(finding.Warning))
}
