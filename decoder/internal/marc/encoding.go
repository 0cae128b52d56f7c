package marc

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/charset"
)

// classifyBytes ignores a character that was truncated with the record: it says nothing about the set.
func (r *Record) classifyBytes() {
	data := r.data
	for at := max(0, len(data)-utf8.UTFMax+1); at < len(data); at++ {
		if !utf8.FullRune(data[at:]) {
			data = data[:at]
		}
	}
	r.ascii = charset.IsASCII(data)
	r.utf8 = r.ascii || utf8.Valid(data)
}

// chooseCharset obeys the user. Otherwise what is declared stands, unless the bytes are clearly against it.
func (r *Record) chooseCharset() {
	if forced := r.options.Charset; forced != nil {
		r.obey(forced)
		return
	}
	own, negotiated := r.ownClaim(), r.negotiatedCharset()
	var guess charset.Guess
	switch {
	case r.utf8 && !r.ascii:
		guess.Best = charset.UTF8
	case own.set == charset.MARC8 && r.adoptDefaultScripts():
		r.use(charset.MARC8)
		return
	case r.hasDanishEscapes():
		guess.Best = charset.DanMARC
	case !r.ascii || r.flaws[strayEscape].count > 0:
		guess = r.weighText(own, negotiated)
	}
	if guess.Best == nil { // The text says nothing about its set.
		declared := cmp.Or(own.set, negotiated)
		r.use(cmp.Or(declared, charset.UTF8))
		if declared == nil && (r.ascii || r.taught.Substitute != 0) {
			r.setName = "ASCII"
		}
		return
	}
	r.use(guess.Best)
	r.rival = guess.Rival
	if r.form != unreadable {
		r.teach(guess, own)
		r.reportCharset(guess, own, negotiated)
	}
}

// weighText guesses the set of text that is not UTF-8. It names none if the bytes cannot tell.
func (r *Record) weighText(own claim, negotiated *charset.Charset) charset.Guess {
	sample, language := r.sample(), string(r.language())
	if code, ok := charset.FindSubstitute(sample, language, r.options.Earlier); ok && r.form != unreadable {
		r.taught.Substitute = code
		return charset.Guess{}
	}
	hints := charset.Hints{Declared: [3]*charset.Charset{own.set, negotiated}, Language: language}
	hints.Weak = r.form == marcXML // XML that says nothing claims UTF-8.
	hints.Earlier = r.options.Earlier.For(own.set)
	customary, mark := r.customaryCharset()
	hasMarks := customary != nil && (blankOut(sample, mark) || r.hasDanishCodes())
	if own.set == nil || hasMarks {
		hints.Declared[2] = customary
	}
	guess := charset.Judge(sample, hints)
	switch {
	case guess.Best != charset.UTF8 || !charset.IsASCII(sample):
		return guess
	case hasMarks:
		return charset.Guess{Best: customary}
	}
	return charset.Guess{} // The odd bytes are not in the text.
}

// blankOut overwrites a byte wherever it is no part of a UTF-8 character, and reports whether it did.
func blankOut(text []byte, mark byte) (found bool) {
	for at := 0; at < len(text); {
		_, size := utf8.DecodeRune(text[at:])
		if text[at] == mark {
			text[at], found = ' ', true
		}
		at += size
	}
	return found
}

// hasDanishCodes reports whether a subfield code is æ, ø or å in ISO 8859-1.
func (r *Record) hasDanishCodes() bool {
	return r.flavour == danMARC && slices.ContainsFunc(r.items, func(it item) bool {
		return it.code.size() == 1 && strings.IndexByte("\xe6\xf8\xe5", r.data[it.code.start]) >= 0
	})
}

// teach keeps what the record shows about its neighbours. UTF-8 needs no such help.
func (r *Record) teach(guess charset.Guess, own claim) {
	switch {
	case guess.Damaged: // One stray letter is a bad byte, but one in record after record is another set.
		r.taught = charset.Evidence{Set: guess.Suspect, Claim: own.set, Weight: 1}
	case guess.Best == charset.UTF8:
	case guess.Rival == nil:
		r.taught = charset.Evidence{Set: guess.Best, Claim: own.set, Weight: 1}
	default:
		r.taught = charset.Evidence{Set: guess.Best, Claim: own.set}
	}
}

// Evidence returns what the record's bytes say about the character set of the records around it.
func (r *Record) Evidence() charset.Evidence { return r.taught }

// negotiatedCharset returns the set that Init agreed on, or nil. In XML that is the record's own claim instead.
func (r *Record) negotiatedCharset() *charset.Charset {
	set := r.options.Negotiated
	if r.form == marcXML || set != nil && set.Wide() {
		return nil
	}
	return set
}

func (r *Record) use(set *charset.Charset) {
	r.set, r.setName = set, set.Name()
	if set == charset.MARC8 || set == charset.ISO5426 {
		r.flaws[strayEscape].count = 0 // The decoder judges them.
	}
}

// customaryCharset returns the set that records of this flavour have when they state none, or nil.
// The byte is the flavour's own mark in that set. It stands against words, but is no part of them.
func (r *Record) customaryCharset() (*charset.Charset, byte) {
	const sortingMark, partSeparator = 0xa4, 0xb6 // ¤ and ‡
	switch r.flavour {
	case danMARC:
		return charset.Latin1, sortingMark
	case mab:
		return charset.ISO5426, partSeparator
	}
	return nil, 0
}

// language returns the code of the language that the record says its resource is in, or nil.
func (r *Record) language() []byte {
	const codeSize, positionIn008 = 3, 35
	var code []byte
	switch r.flavour {
	case unimarc:
		code = r.bytes(r.subfield(r.find("101"), 'a'))
	case danMARC:
		code = r.bytes(r.subfield(r.find("008"), 'l'))
	case mab:
		code = r.bytes(r.subfield(r.find("037"), 'a'))
	default:
		if fixed := r.bytes(r.subfield(r.find("008"), 'a')); len(fixed) >= positionIn008+codeSize {
			code = fixed[positionIn008:]
		}
	}
	return code[:min(codeSize, len(code))]
}

// hasDanishEscapes asks for several outside danMARC records, because an e-mail address can look like one.
func (r *Record) hasDanishEscapes() bool {
	if r.form != iso2709 || r.flaws[strayEscape].count > 0 {
		return false // The three-byte characters of MARC-8 often hold an @.
	}
	const several = 4
	surplus := charset.DanMARCEscapes(r.data)
	return surplus >= several || surplus > 0 && r.flavour == danMARC
}

// sample returns the values that are not plain ASCII, without the codes that would stick to their first words.
func (r *Record) sample() []byte {
	if r.form == unreadable {
		return r.data
	}
	r.normal = r.normal[:0]
	for _, it := range r.items {
		if it.indicator == 0 && !isPrintable(r.bytes(it.value)) && len(r.normal) < maxLength {
			r.normal = append(r.normal, r.bytes(it.value.upTo(maxLength))...)
			r.normal = append(r.normal, ' ')
		}
	}
	return r.normal
}
