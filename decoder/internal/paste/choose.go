package paste

import (
	"bytes"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/paste/chars"
	"github.com/berlens/berlens/decoder/internal/paste/reading"
	"github.com/berlens/berlens/decoder/internal/paste/shape"
)

// readBest returns the likeliest reading, or nil.
func readBest(src *reading.Source, mode Mode) *reading.Reading {
	for _, read := range formsByMode[mode].distinct {
		r := read(src)
		if r == nil {
			continue
		}
		if r.Weak {
			if other := readLoose(src, mode); other != nil && supersedes(other, r) {
				return other
			}
		}
		if mode == Auto && r.Faults() == 0 && !isConvincing(r) {
			if other := readLoose(src, mode); other != nil && hasEvidence(other) {
				return other
			}
		}
		return r
	}
	return readLoose(src, mode)
}

// readLoose returns the likeliest reading of the forms that can be mistaken for one another, or nil.
func readLoose(src *reading.Source, mode Mode) *reading.Reading {
	var best, rival *reading.Reading
	for _, read := range formsByMode[mode].loose {
		r := read(src)
		if r == nil || mode == Auto && !isCredible(r) {
			continue
		}
		switch {
		case best == nil:
			best = r
		case isArrayRatherThanHex(best, r):
		case r.Beats(best):
			best, rival = r, nil
		case rivals(r, best):
			rival = r
		}
		if isBeyondDoubt(best, src) {
			break
		}
	}
	if rival != nil {
		noteRival(best, rival)
	}
	return best
}

// isCredible reports whether r is more than a few words of prose that happen to be hex or Base64.
func isCredible(r *reading.Reading) bool {
	const minSureLength = 32
	if r.Shape >= shape.Started {
		return true
	}
	sureLength, alnums := 0, 0
	for _, p := range r.Parts {
		if !p.Doubtful {
			sureLength += p.End - p.At
		}
		alnums += chars.Alnum.Count(r.Text[p.At:p.End])
	}
	if sureLength >= minSureLength || sureLength > 0 && r.Shape == shape.Whole {
		return true
	}
	return alnums*2 > chars.Alnum.Count(r.Text) // It is most of the text.
}

// isBeyondDoubt reports whether r is so good that the other readers need not run.
func isBeyondDoubt(r *reading.Reading, src *reading.Source) bool {
	return r.Shape == shape.Sound && len(r.Data) > 64 && r.Covered()*4 > len(src.Text)*3
}

// isArrayRatherThanHex reports whether an array explains the text that hex does, and hex gains nothing by its shape.
func isArrayRatherThanHex(array, hex *reading.Reading) bool {
	if array.Kind != reading.KindArray || hex.Kind != reading.KindHex || array.Covered()*2 < hex.Covered() {
		return false
	}
	before := strings.TrimRight(array.Text[:array.Parts[0].At], " \t\n")
	isBracketed := chars.HasAnySuffix(before, "[", "{", "(")
	return array.Faults()+1 < hex.Faults() || isBracketed && array.Shape >= hex.Shape
}

// rivals reports whether r gives other bytes than the best reading, and is as likely.
func rivals(r, best *reading.Reading) bool {
	return !best.Beats(r) && r.Faults() == 0 && best.Faults() == 0 && !bytes.Equal(r.Data, best.Data)
}

// noteRival reports a rival, unless nearly every text of the best reading's form would have it.
func noteRival(best, rival *reading.Reading) {
	if rival.Kind == reading.KindBase64 || best.Kind == reading.KindString {
		return
	}
	f := finding.InputAmbiguous.New(
		"the text was read as %s, but as %s it gives other bytes that are as likely", best.Kind, rival.Kind)
	if rival.Kind == reading.KindHex || best.Kind == reading.KindHex { // The user cannot name the other forms.
		f.Advice = "Name the form with --input, or paste the bytes alone as plain hex."
		f = f.Offer("Read as hex", "input", "hex")
	}
	best.Report(best.Parts[0].At, f)
}

// supersedes reports whether r explains more than a weak reading of one line does.
func supersedes(r, weak *reading.Reading) bool {
	coversMore := r.Covered() > weak.Covered()*3/2 && r.Shape >= weak.Shape
	yieldsMore := r.Shape == shape.Sound && len(r.Data) > len(weak.Data)
	return coversMore || yieldsMore
}

// outweighsDecodedText reports whether r holds what the user came for, even beside another tool's decoded view.
func outweighsDecodedText(r *reading.Reading) bool {
	switch {
	case r == nil:
		return false
	case r.Kind == reading.KindHex && r.Faults() > 2:
		return false // It was pieced together from the view's numbers.
	case r.Kind == reading.KindPEM, shape.IsPacket(r.Data), r.Judge.StartsMessage(r.Data):
		return true
	}
	return shape.IsKnownFile(r.Data) && r.Kind != reading.KindString // A view may quote a record.
}

// explains reports whether r, which may be nil, finds plausible bytes in a good share of a text of that size.
func explains(r *reading.Reading, size int) bool {
	return r != nil && r.Shape >= shape.Started && r.Covered()*4 >= size && isConvincing(r)
}
