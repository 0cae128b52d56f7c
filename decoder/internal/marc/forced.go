package marc

import (
	"slices"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// obey reads the record in the user's set.
func (r *Record) obey(forced *charset.Charset) {
	r.use(forced)
	if forced != charset.MARC8 || r.utf8 && !r.ascii || !r.adoptDefaultScripts() {
		r.checkForcedCharset()
	}
}

// checkForcedCharset holds the user's set against the one in which the record would be read without it.
// It warns if the evidence is against the user's, and else notes that the two differ.
func (r *Record) checkForcedCharset() {
	forced := r.set
	if r.form == unreadable || r.isPlainIn(forced) {
		return
	}
	options := r.options
	options.Charset = nil
	free := Parse(r.data, options)
	if free.taught.Substitute != 0 {
		return
	}
	r.taught = free.taught
	if free.set == forced || free.rival == forced {
		r.noteWrongClaim(free)
		return
	}
	isContradicted := free.contradicts(forced) || r.hasBadBytes() && !free.hasBadBytes()
	if !isContradicted && free.hasBadBytes() { // The user has good reason.
		r.noteWrongClaim(free)
		return
	}
	readings := r.garbledBeside("As "+forced.Name()+", which you chose", r.text, "As "+free.setName, free.text)
	if readings == nil {
		r.noteWrongClaim(free)
		return
	}
	f := finding.MARCCharset.New("The record is read as %s, as you asked, but the bytes are %s.",
		forced.Name(), free.evidence(charset.Guess{Rival: free.rival}))
	p := finding.WrongSetting(forced.Name(), free.setName, readings)
	r.misfit = "garbled: the character set that you chose, " + forced.Name() + ", does not fit the text"
	if !isContradicted {
		r.misfit = "perhaps garbled: the character set that you chose, " + forced.Name() + ", may not fit the text"
		f = finding.MARCCharsetGuessed.New("The record is read as %s, as you asked, but the bytes may be %s.",
			forced.Name(), free.evidence(charset.Guess{}))
		readings[1].Right = false
		p = finding.Plain{Remedies: p.Remedies, Readings: readings}
	}
	r.report(f.Advise("Leave out --charset, or name %s.", free.set.Name()).Plainly(p), "leader", r.leader)
}

// noteWrongClaim tells of a declaration that stays wrong, though the user's set reads the text right.
func (r *Record) noteWrongClaim(free *Record) {
	own := r.ownClaim()
	if r.options.Transcribed || own.source == "" || own.set != nil && !r.readsDifferently(own.set) || r.hasBadBytes() {
		return
	}
	if !free.warnsOfCharset() {
		return
	}
	who, claimed := r.claimant(own), r.describe(own)
	p := r.plainWrongSet(who, own.set)
	p.Text = "A record is read as " + r.setName + ", as you chose, but " + who + " still says " + claimed +
		", so other programs show garbled text"
	p.Advice, p.Bearing = "", finding.Suspect
	f := finding.MARCCharset.New("The record is read as %s, as you asked, but %s says %s.",
		r.setName, english.Clause(own.source), claimed)
	f = f.As(finding.Note).Advise("Save the records as UTF-8, or correct them at their source.")
	r.report(f.Plainly(p), own.path, own.at)
}

// warnsOfCharset reports whether the bytes are at odds with the set that the record states.
//
//go:noinline
func (r *Record) warnsOfCharset() bool {
	for i := range r.Findings {
		if f := &r.Findings[i]; f.Code == finding.MARCCharset.Code && f.Severity > finding.Note {
			return true
		}
	}
	return r.hasBadBytes()
}

// contradicts reports whether the evidence for the record's set rules out another in which it reads differently.
func (r *Record) contradicts(other *charset.Charset) bool {
	if r.utf8 || r.rival == nil && r.set == r.ownClaim().set && !r.hasBadBytes() {
		return true
	}
	sample := r.sample()
	hints := charset.Hints{Declared: [3]*charset.Charset{other}, Language: string(r.language())}
	if customary, mark := r.customaryCharset(); customary == other {
		blankOut(sample, mark)
	}
	return !charset.Agree(charset.Judge(sample, hints).Best, other, sample)
}

// isPlainIn reports whether the record is ASCII that stands for itself, in that set and in its own.
func (r *Record) isPlainIn(set *charset.Charset) bool {
	if !r.ascii || set.Wide() || set == charset.DanMARC {
		return false
	}
	return r.flaws[strayEscape].count == 0 && r.find("066") == nil && !r.hasDanishEscapes()
}

//go:noinline
func (r *Record) hasBadBytes() bool {
	return slices.ContainsFunc(r.items, func(it item) bool { return len(r.badBytes(it)) > 0 })
}
