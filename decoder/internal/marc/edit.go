package marc

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/markup"
)

// Editable returns the text of the subfield or control field whose [Part] has that range, and a hint of what
// may be typed. It reports false for any other part, and in a record that cannot be put together again.
func (r *Record) Editable(start, end int) (text, hint string, ok bool) {
	f, it := r.itemAt(span{start, end})
	if it == nil {
		return "", "", false
	}
	hint = "text, written in " + r.setForWriting().Name()
	if f.control {
		hint += "; blanks count"
	}
	return r.text(it.value), hint, true
}

// Edit returns the record's data with another text in a part that is [Record.Editable], and the record that
// this is read as. The directory and the leader's lengths are corrected; all other bytes are kept.
func (r *Record) Edit(start, end int, text string) ([]byte, *Record, error) {
	f, it := r.itemAt(span{start, end})
	if it == nil {
		return nil, nil, errors.New("only a subfield or a control field of a whole record can be edited")
	}
	text = norm.NFC.String(text)
	if text == r.text(it.value) {
		return bytes.Clone(r.data), r, nil
	}
	if err := r.checkTyped(it, text); err != nil {
		return nil, nil, err
	}
	value, err := r.encodeValue(it, text)
	if err != nil {
		return nil, nil, err
	}
	replaced := it.value
	if r.form == marcXML && bytes.HasSuffix(r.data[:replaced.start], []byte("/>")) {
		replaced.start -= len("/>")
		value = fmt.Appendf(nil, ">%s</%s>", value, r.elementName(f, it))
	}
	data := slices.Concat(r.data[:replaced.start], value, r.data[replaced.end:])
	if r.form != marcXML {
		if err := r.correctLengths(data, f); err != nil {
			return nil, nil, err
		}
	}
	edited := Parse(data, r.options)
	return data, edited, r.checkEdited(edited, it, text)
}

// itemAt returns the subfield or the text of the control field that has a range, or nil.
func (r *Record) itemAt(s span) (*field, *item) {
	if r.stopped || r.realigned || r.isCut() {
		return nil, nil
	}
	for i := range r.fields {
		f := &r.fields[i]
		items := r.itemsOf(f)
		for n := range items {
			it := &items[n]
			if it.indicator == 0 && (s == span{it.start, it.value.end} || f.control && s == f.whole) {
				return f, it
			}
		}
	}
	return nil, nil
}

// elementName returns the name, with any prefix, of the XML element that holds an item.
func (r *Record) elementName(f *field, it *item) []byte {
	start := it.start
	if f.control {
		start = f.whole.start
	}
	return markup.Scan(r.data, start).Name.In(r.data)
}

// checkTyped refuses what would break the record, or be taken for something that it is not.
func (r *Record) checkTyped(it *item, text string) error {
	raw, old := r.bytes(it.value), r.text(it.value)
	for _, char := range text {
		if char < ' ' && !strings.ContainsRune(old, char) {
			return fmt.Errorf("a field cannot hold a line break or another control character, here %U", char)
		}
	}
	for _, b := range raw {
		shown := charset.AppendByteEscape(nil, b)
		standsForByte := strings.Contains(old, string(shown)) && !bytes.Contains(raw, shown)
		if standsForByte && strings.Contains(text, string(shown)) {
			return fmt.Errorf("%s stands for a byte that is no character in %s; "+
				"type the character that was meant, or delete it", shown, r.setName)
		}
	}
	return nil
}

// setForWriting returns the record's set. One that is all ASCII follows the text or the records that it came with.
func (r *Record) setForWriting() *charset.Charset {
	earlier := r.options.Earlier
	switch {
	case r.options.Charset != nil, !r.isPlainASCII():
		return r.set
	case r.options.Transcribed:
		return charset.UTF8
	case earlier.Set != nil && earlier.Claim == r.ownClaim().set:
		return earlier.Set
	}
	return r.set
}

// isPlainASCII reports whether the record's bytes say nothing about its set.
func (r *Record) isPlainASCII() bool {
	return r.ascii && r.scripts.values == nil && r.set != charset.DanMARC &&
		bytes.IndexByte(r.data, escape) < 0 && !r.hasReferences()
}

// hasReferences reports whether a record in MARC-8 writes some character as &#xXXXX;.
func (r *Record) hasReferences() bool {
	return r.set == charset.MARC8 && bytes.Contains(r.data, []byte("&#x"))
}

func (r *Record) encodeValue(it *item, text string) ([]byte, error) {
	set := r.setForWriting()
	if set == charset.UTF8 && r.prefersDecomposed(it) {
		text = norm.NFD.String(text)
	}
	if r.form == marcXML {
		text = string(appendXMLText(nil, []byte(text)))
	}
	spell := func(char rune) string {
		if r.form == marcXML || r.hasReferences() { // Few programs read them in MARC-8, so none is the first.
			return fmt.Sprintf("&#x%04X;", char)
		}
		return ""
	}
	encode := set.Encode
	if r.scripts.cover(it.value) {
		encode = r.scripts.sets.Encode
	}
	value, missing := encode(text, spell)
	if missing != 0 {
		return nil, fmt.Errorf("the record is in %s, which has no %q (%[2]U); "+
			"save it as UTF-8 and edit that, or use another character", set.Name(), missing)
	}
	return value, nil
}

// prefersDecomposed reports whether accents follow their letters in a value, or else in the rest of the record.
func (r *Record) prefersDecomposed(it *item) bool {
	sample := r.bytes(it.value)
	if charset.IsASCII(sample) {
		sample = r.data
	}
	return !bytes.Equal(norm.NFC.Bytes(sample), sample)
}

// correctLengths writes the leader's length and the directory into data, where one field has another size.
func (r *Record) correctLengths(data []byte, changed *field) error {
	const advice = "; shorten the text, or save the record as MARCXML and edit that"
	growth := len(data) - len(r.data)
	size := r.extent.size() + growth
	if !endsWith(r.bytes(r.extent), recordTerminator) && statedLength(r.bytes(r.leader)) == r.extent.size()+1 {
		size++ // The leader counts the terminator that is missing.
	}
	if !putDigits(data[r.leader.start:][:leaderLengthEnd], size) {
		return fmt.Errorf("the record would have %d bytes, more than the 99,999 that ISO 2709 allows"+advice, size)
	}
	for _, e := range r.entries {
		start, length := e.found.start-r.directory.end, e.found.size()
		switch {
		case length == 0:
			continue
		case e.found == changed.whole:
			length += growth
		case e.found.start > changed.whole.start:
			start += growth
		}
		digits, m := data[e.tag.end:e.whole.end], r.layout.entryMap
		if !putDigits(digits[:m.lengthDigits], length) || !putDigits(digits[m.lengthDigits:][:m.startDigits], start) {
			return fmt.Errorf("field %s would have %d bytes, more than its directory entry can state"+advice,
				r.name(e.tag), length)
		}
	}
	return nil
}

// putDigits fills digits with a number, and reports whether it fits.
func putDigits(digits []byte, n int) bool {
	return number(appendDigits(digits[:0], n, len(digits))) == n
}

// checkEdited reads the edited record as it will be read from now on, and refuses it if any text comes out otherwise.
func (r *Record) checkEdited(edited *Record, changed *item, text string) error {
	same := len(edited.fields) == len(r.fields) && len(edited.items) == len(r.items)
	for i := 0; same && i < len(r.items); i++ {
		want := text
		if it := &r.items[i]; it != changed {
			want = r.text(it.value)
		}
		same = edited.text(edited.items[i].value) == want
	}
	set := r.setForWriting()
	switch {
	case edited.set != set && (!same || !edited.ascii):
		return CharsetFlips("the record", set.Name(), edited.setName)
	case !same:
		return fmt.Errorf("in this record, and in %s, the text would not be read back as it was typed", set.Name())
	}
	return nil
}

// CharsetFlips returns the refusal of an edit that takes away what a character set was detected by.
func CharsetFlips(record, from, to string) error {
	return fmt.Errorf("after this edit, %s would be taken for %s instead of %s; "+
		"choose %[3]s as the character set, and edit again", record, to, from)
}
