package marc

import (
	"bytes"
	"unicode/utf8"
)

// maxRepeatedID bounds the field 001 that is copied into continuation records.
const maxRepeatedID = 1000

// AppendISO2709 appends the record in UTF-8, with a new directory and right lengths. Text that does not
// fit the 9,999 bytes of a field continues in further fields, and fields that do not fit the 99,999 bytes
// of a record in further records, each with a copy of field 001.
func (r *Record) AppendISO2709(dst []byte) []byte {
	r.startExport(true)
	w := recordWriter{record: r, leader: r.exportLeader(), out: dst}
	const usualFieldSize = 256
	w.fields = make([]writtenField, 0, len(r.fields))
	w.body, w.text = make([]byte, 0, min(len(r.data), maxLength)), make([]byte, 0, usualFieldSize)
	if id := r.find("001"); id != nil && id.whole.size() < maxRepeatedID {
		w.writeField(id)
		w.id, w.body, w.fields = bytes.Clone(w.body), w.body[:0], w.fields[:0]
	}
	for i := range r.fields {
		w.writeField(&r.fields[i])
	}
	w.flush()
	return w.out
}

// A recordWriter collects the fields of one record.
type recordWriter struct {
	record *Record
	out    []byte
	leader [leaderSize]byte
	id     []byte // Field 001, as written.
	fields []writtenField
	body   []byte

	tag  [tagSize]byte // Of the field that is being written.
	text []byte
}

type writtenField struct {
	tag  [tagSize]byte
	size int
}

func (w *recordWriter) writeField(f *field) {
	r := w.record
	w.tag, w.text = r.exportTag(f), w.text[:0]
	if r.exportsAsControl(f, w.tag) {
		w.writeValue(0, r.exportControlText(f))
		w.endField()
		return
	}
	for n := 1; n <= r.exportIndicators(); n++ {
		w.text = append(w.text, r.exportIndicator(f, n))
	}
	for _, it := range r.exportSubfields(f) {
		start := len(w.text)
		w.text = append(append(w.text, delimiter), r.exportCode(f, it)...)
		w.writeValue(start, r.exportValue(f, it))
	}
	w.endField()
}

// writeValue adds the text of the subfield whose delimiter is at start, or of a control field.
// Whenever the field is full, it goes on in another with the same indicators and subfield code.
func (w *recordWriter) writeValue(start int, value []byte) {
	indicators := min(start, w.record.exportIndicators())
	for len(w.text)+len(value) >= maxFieldLength {
		w.record.change(fieldDivided, "Field %s has more than the 9,999 bytes that ISO 2709 allows, "+
			"and was divided into several fields %[1]s. MARCXML would keep it whole.", string(w.tag[:]))
		code := bytes.Clone(w.text[start:])
		if start > indicators { // It is better divided between subfields.
			w.text = w.text[:start]
		} else {
			size := breakBefore(value, maxFieldLength-1-len(w.text))
			w.text, value = append(w.text, value[:size]...), value[size:]
		}
		w.endField()
		w.text, start = append(w.text[:indicators], code...), indicators
	}
	w.text = append(w.text, value...)
}

// breakBefore returns how much of a longer text to put in room bytes: whole words, or else whole characters.
func breakBefore(text []byte, room int) int {
	if blank := bytes.LastIndexByte(text[:room], ' '); blank > room/2 {
		return blank + 1
	}
	for !utf8.RuneStart(text[room]) {
		room--
	}
	return room
}

func (w *recordWriter) endField() {
	w.text = append(w.text, fieldTerminator)
	if w.size()+entrySize+len(w.text) > maxLength {
		w.record.change(recordDivided, "The record has more than the 99,999 bytes that ISO 2709 allows, "+
			"and was divided into several records. MARCXML would keep it whole.")
		w.flush()
		if w.id != nil {
			w.add([tagSize]byte{'0', '0', '1'}, w.id)
		}
	}
	w.add(w.tag, w.text)
}

func (w *recordWriter) add(tag [tagSize]byte, text []byte) {
	w.fields = append(w.fields, writtenField{tag, len(text)})
	w.body = append(w.body, text...)
}

func (w *recordWriter) base() int { return leaderSize + len(w.fields)*entrySize + 1 }

func (w *recordWriter) size() int { return w.base() + len(w.body) + 1 }

// flush appends the record to w.out, and empties w for the next.
func (w *recordWriter) flush() {
	out := appendDigits(w.out, w.size(), leaderLengthEnd)
	out = append(out, w.leader[leaderLengthEnd:leaderBase]...)
	out = appendDigits(out, w.base(), leaderBaseEnd-leaderBase)
	out = append(out, w.leader[leaderBaseEnd:]...)

	start := 0
	for _, f := range w.fields {
		out = append(out, f.tag[:]...)
		out = appendDigits(out, f.size, usualLayout.lengthDigits)
		out = appendDigits(out, start, usualLayout.startDigits)
		start += f.size
	}
	out = append(out, fieldTerminator)
	out = append(out, w.body...)
	w.out = append(out, recordTerminator)
	w.fields, w.body = w.fields[:0], w.body[:0]
}

func appendDigits(dst []byte, n, width int) []byte {
	dst = append(dst, make([]byte, width)...)
	for i := len(dst) - 1; i >= len(dst)-width; i-- {
		dst[i] = digit(n % 10)
		n /= 10
	}
	return dst
}
