package marc

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
)

func (r *Record) reportCharset(guess charset.Guess, own claim, negotiated *charset.Charset) {
	claimsUnknownSet := own.source != "" && own.set == nil
	var f finding.Finding
	switch {
	case r.options.Transcribed && r.set == charset.UTF8: // Programs convert what they print.
		return
	case r.options.Transcribed && r.readsDifferently(cmp.Or(own.set, charset.UTF8)):
		f = finding.MARCCharsetGuessed.New("The text of the record is %s.", r.evidence(guess))
	case r.options.Transcribed:
		return
	case claimsUnknownSet || r.readsDifferently(own.set):
		r.reportWrongClaim(guess, own, negotiated)
		return
	case r.readsDifferently(negotiated):
		f = finding.MARCCharset.New("Init agreed on %s for records, but the bytes are %s.",
			negotiated.Name(), r.evidence(guess))
		f = f.Advise("The server does not convert its records. Have the client read them as %s.", r.setName)
		r.report(f.Plainly(r.plainWrongSet("the server", negotiated)), "leader", r.leader)
		return
	case r.set == charset.UTF8: // Valid UTF-8 is no guess.
		return
	case own.set == nil && negotiated == nil:
		f = finding.MARCCharsetGuessed.New("The record states no character set; its bytes are %s.", r.evidence(guess))
	case guess.Rival != nil && !r.isBorneOut():
		f = finding.MARCCharsetGuessed.New(
			"The declared character set was believed, but there is too little text to be sure: the bytes are %s.",
			r.evidence(guess))
	default:
		return
	}
	r.report(f.Plainly(r.plainGuess(guess)), "leader", r.leader)
}

// isBorneOut reports whether other records were clearly in the set that was chosen.
func (r *Record) isBorneOut() bool {
	return r.options.Earlier.Set == r.set && r.options.Earlier.Weight > 0
}

// readsDifferently reports whether set, which may be nil, would give other text than the set that was chosen.
func (r *Record) readsDifferently(set *charset.Charset) bool {
	return set != nil && set != r.set && !charset.Agree(set, r.set, r.sample())
}

func (r *Record) reportWrongClaim(guess charset.Guess, own claim, negotiated *charset.Charset) {
	f := finding.MARCCharset.New("%s says %s, but the bytes are %s.", own.source, r.describe(own), r.evidence(guess))
	claimsBasicCyrillic := own.set == nil && bytes.HasSuffix(r.bytes(own.at), []byte(unimarcBasicCyrillic))
	switch {
	case r.set == negotiated && r.set != charset.UTF8:
		f = f.As(finding.Note).
			Advise("Init agreed on %s, which the record has no way to state. Convert it before you store it.",
				r.setName)
	case r.set == charset.KOI8R && claimsBasicCyrillic:
		f = f.As(finding.Note).
			Advise("The two have their Russian letters at the same codes, so read the record as KOI8-R.")
	default:
		f = f.Advise("A reader that believes the declaration garbles the text. Have it read the record as %s, "+
			"or correct the record at its source. --charset overrides the choice.", r.setName)
		f = f.Plainly(r.plainWrongSet(r.claimant(own), own.set))
	}
	r.report(f, own.path, own.at)
}

// claimant returns the place of a claim in a librarian's words.
func (r *Record) claimant(own claim) string {
	switch {
	case r.form == marcXML:
		return "the XML"
	case own.path == "leader":
		return "the leader"
	}
	return "the coded data field"
}

// evidence names the set that was chosen, with a piece of text by which the user can judge it.
func (r *Record) evidence(guess charset.Guess) string {
	text := r.setName
	if guess.Rival != nil {
		text = fmt.Sprintf("probably %s (or else %s)", text, guess.Rival.Name())
	}
	value := r.exampleValue()
	if value.size() == 0 {
		return text
	}
	_, place := r.place(r.fieldAt(value.start), value.start)
	return fmt.Sprintf("%s, in which %s reads %q", text, place, excerpt(r.text(value)))
}

// exampleValue returns the first value with enough bytes beyond ASCII to show the set, or else the best there is.
func (r *Record) exampleValue() span {
	const enough = 8
	var best span
	maxCount := 0
	for _, it := range r.items {
		if count := countUnprintable(r.bytes(it.value)); count > maxCount && it.indicator == 0 {
			best, maxCount = it.value, count
		}
		if maxCount >= enough {
			break
		}
	}
	return best.upTo(maxFieldLength)
}

// excerpt returns a few words of text, from the first that is not ASCII.
func excerpt(text string) string {
	const before, length = 12, 40
	chars := []rune(text)
	if len(chars) <= length {
		return text
	}
	firstNonASCII := strings.IndexFunc(text, func(char rune) bool { return char >= utf8.RuneSelf })
	start := max(0, firstNonASCII-before)
	return cutOut(chars, min(start, len(chars)), length)
}
