package marc

import (
	"unicode/utf8"
)

const escape = 0x1b

// readField adds a field of ISO 2709 or MAB2, whose text lies between its tag and its terminator.
func (r *Record) readField(tag, whole, text span, control bool) {
	r.openField(tag, whole, control)
	if tag.size() == tagSize && !isTag(r.bytes(tag)) { // Another size is a fault of the directory.
		r.note(badTag, tag)
	}
	if control {
		r.addItem(item{start: text.start, value: text})
		r.noteControls(text)
		return
	}
	at := r.readIndicators(text)
	if end := r.nextDelimiter(span{at, text.end}); end > at {
		r.addItem(item{start: at, value: span{at, end}})
		if r.form == iso2709 && r.layout.codeSize > 0 {
			r.note(textOutsideSubfield, span{at, end})
		}
		at = end
	}
	for at < text.end && r.hasRoom(at) {
		end := r.nextDelimiter(span{at + 1, text.end})
		code := r.readCode(span{at + 1, end})
		if code.size() < r.layout.codeSize {
			r.note(missingCode, span{at, end})
		}
		r.addItem(item{start: at, code: code, value: span{code.end, end}})
		at = end
	}
}

// readIndicators returns where the indicators end.
func (r *Record) readIndicators(text span) int {
	at := text.start
	for n := 1; n <= r.layout.indicators; n++ {
		if at == text.end || r.data[at] == delimiter {
			r.note(fewIndicators, span{at, text.end})
			break
		}
		value := span{at, at + r.characterSize(span{at, text.end})}
		if !isPrintableByte(r.data[at]) {
			r.note(badIndicator, value)
		}
		r.addItem(item{start: at, value: value, indicator: n})
		at = value.end
	}
	return at
}

// readCode returns the code at the start of a subfield. It counts characters, because danMARC has $æ, $ø and $å.
func (r *Record) readCode(subfield span) span {
	at := subfield.start
	for n := 0; n < r.layout.codeSize && at < subfield.end && r.data[at] >= ' '; n++ {
		at += r.characterSize(span{at, subfield.end})
	}
	return span{subfield.start, at}
}

func (r *Record) characterSize(s span) int {
	if r.data[s.start] < utf8.RuneSelf || !r.utf8 {
		return 1
	}
	_, size := utf8.DecodeRune(r.bytes(s))
	return size
}

// nextDelimiter returns the offset of the first delimiter in s, or its end. It notes control characters on the way.
func (r *Record) nextDelimiter(s span) int {
	const readAhead = 8 // The search is fastest in whole words.
	text := r.data[:min(len(r.data), s.end+readAhead)]
	for at := s.start; ; at++ {
		at = nextControl(text, at)
		if at >= s.end || r.data[at] == delimiter {
			return min(at, s.end)
		}
		r.noteControl(span{at, s.end})
	}
}

func (r *Record) noteControls(s span) {
	text := r.data[:s.end]
	for at := nextControl(text, s.start); at < s.end; at = nextControl(text, at+1) {
		r.noteControl(span{at, s.end})
	}
}

// noteControl notes the character that starts s, if it is a control.
// Whether an escape is a flaw depends on the character set.
func (r *Record) noteControl(s span) {
	if b := r.data[s.start]; b == escape {
		r.note(strayEscape, s.upTo(len("\x1b(B")))
	} else if isControl(b) {
		r.note(controlCharacter, s.upTo(1))
	}
}
