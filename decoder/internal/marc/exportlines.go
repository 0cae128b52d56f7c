package marc

import "bytes"

// AppendLines appends the record in YAZ's line form, with the empty line that ends it.
func (r *Record) AppendLines(dst []byte) []byte {
	r.startExport(true)
	leader := r.exportLeader()
	dst = append(dst, leader[:]...)
	for i := range r.fields {
		f := &r.fields[i]
		tag := r.exportTag(f)
		dst = append(append(append(dst, '\n'), tag[:]...), ' ')
		if r.exportsAsControl(f, tag) {
			dst = r.appendLineText(dst, f, r.exportControlText(f))
			continue
		}
		for n := 1; n <= r.exportIndicators(); n++ {
			dst = append(dst, r.exportIndicator(f, n))
		}
		for _, it := range r.exportSubfields(f) {
			dst = append(append(dst, " $"...), r.exportCode(f, it)...)
			dst = r.appendLineText(append(dst, ' '), f, r.exportValue(f, it))
		}
	}
	return append(dst, "\n\n"...)
}

// appendLineText appends a value, and tells of what the line form has no way to escape.
func (r *Record) appendLineText(dst []byte, f *field, text []byte) []byte {
	for word := range bytes.SplitSeq(text, []byte(" ")) {
		if len(word) == len("$a") && word[0] == '$' && !f.control {
			r.change(textAmbiguous, "Field %s has %q in its text, which will be read back as a subfield code. "+
				"MARCXML would keep it.", r.tagOf(f), string(word))
		}
	}
	for _, b := range text {
		if b == '\n' || b == '\r' {
			r.change(lineJoined, "A line break in field %s was written as a blank.", r.tagOf(f))
			b = ' '
		}
		dst = append(dst, b)
	}
	return dst
}
