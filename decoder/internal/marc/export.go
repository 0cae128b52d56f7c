package marc

import (
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/quote"
)

// XMLHeader and XMLFooter enclose the records that [Record.AppendXML] writes.
const (
	XMLHeader = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n"
	XMLFooter = "</collection>\n"
)

// AppendJSON appends the record as MARC-in-JSON, on one line and with no line end.
// It shows what was read, so it keeps the odd indicators and codes that an export replaces.
func (r *Record) AppendJSON(dst []byte) []byte {
	r.startExport(false)
	return r.appendJSON(dst)
}

// AppendJSONLine appends the record as MARC-in-JSON for other programs, and a line end.
func (r *Record) AppendJSONLine(dst []byte) []byte {
	r.startExport(true)
	return append(r.appendJSON(dst), '\n')
}

func (r *Record) appendJSON(dst []byte) []byte {
	leader := r.exportLeader()
	dst = append(dst, `{"leader":`...)
	dst = quote.AppendJSON(dst, leader[:])
	dst = append(dst, `,"fields":[`...)
	for i := range r.fields {
		f := &r.fields[i]
		if i > 0 {
			dst = append(dst, ',')
		}
		tag := r.exportTag(f)
		dst = openJSONObject(dst, tag[:])
		if r.exportsAsControl(f, tag) {
			dst = quote.AppendJSON(dst, r.exportControlText(f))
		} else {
			dst = r.appendJSONDataField(dst, f)
		}
		dst = append(dst, '}')
	}
	return append(dst, "]}"...)
}

// openJSONObject appends the start of an object, up to the value of its first key.
func openJSONObject(dst, key []byte) []byte {
	dst = append(dst, '{')
	dst = quote.AppendJSON(dst, key)
	return append(dst, ':')
}

func (r *Record) appendJSONDataField(dst []byte, f *field) []byte {
	dst = append(dst, '{')
	for n := 1; n <= r.exportIndicators(); n++ {
		if n > 1 {
			dst = append(dst, ',')
		}
		dst = append(dst, `"ind`...)
		dst = append(dst, digit(n), '"', ':')
		dst = quote.AppendJSON(dst, []byte{r.exportIndicator(f, n)})
	}
	// A field without subfields gets no array, because an empty one crashes YAZ 5.34.
	opened := false
	for _, it := range r.exportSubfields(f) {
		dst = append(dst, ',')
		if !opened {
			dst = append(dst, `"subfields":[`...)
			opened = true
		}
		dst = openJSONObject(dst, r.exportCode(f, it))
		dst = quote.AppendJSON(dst, r.exportValue(f, it))
		dst = append(dst, '}')
	}
	if opened {
		dst = append(dst, ']')
	}
	return append(dst, '}')
}

// AppendXML appends the record as a MARCXML element and a line end.
func (r *Record) AppendXML(dst []byte) []byte {
	r.startExport(true)
	leader := r.exportLeader()
	leader[leaderUndefined] = '0' // The schema asks it of UNIMARC too.
	dst = append(dst, "<record>\n  <leader>"...)
	dst = appendXMLText(dst, leader[:])
	dst = append(dst, "</leader>\n"...)
	// The schema wants every control field before the first data field.
	controls := 0
	for i := range r.fields {
		f := &r.fields[i]
		if tag := r.exportTag(f); r.exportsAsControl(f, tag) {
			if i > controls {
				r.change(fieldMoved, "The control field %s was moved before the data fields.", r.tagOf(f))
			}
			dst = r.appendXMLControlField(dst, f, tag)
			controls++
		}
	}
	for i := range r.fields {
		f := &r.fields[i]
		if tag := r.exportTag(f); !r.exportsAsControl(f, tag) {
			dst = r.appendXMLDataField(dst, f, tag)
		}
	}
	return append(dst, "</record>\n"...)
}

func (r *Record) appendXMLControlField(dst []byte, f *field, tag [tagSize]byte) []byte {
	dst = append(dst, `  <controlfield tag="`...)
	dst = append(dst, tag[:]...)
	dst = append(dst, `">`...)
	dst = appendXMLText(dst, r.exportControlText(f))
	return append(dst, "</controlfield>\n"...)
}

// appendXMLDataField escapes neither tag nor indicators, which are letters, digits or blanks after their repair.
func (r *Record) appendXMLDataField(dst []byte, f *field, tag [tagSize]byte) []byte {
	dst = append(dst, `  <datafield tag="`...)
	dst = append(dst, tag[:]...)
	for n := 1; n <= r.exportIndicators(); n++ {
		dst = append(dst, `" ind`...)
		dst = append(dst, digit(n), '=', '"')
		dst = append(dst, r.exportIndicator(f, n))
	}
	dst = append(dst, "\">\n"...)
	for _, it := range r.exportSubfields(f) {
		dst = append(dst, `    <subfield code="`...)
		dst = appendXMLText(dst, r.exportCode(f, it))
		dst = append(dst, `">`...)
		if r.isPlain(it.value) && !r.declaresUNIMARCSets(f, it) {
			dst = append(dst, r.bytes(it.value)...)
		} else {
			dst = appendXMLText(dst, r.exportValue(f, it))
		}
		dst = append(dst, "</subfield>\n"...)
	}
	return append(dst, "  </datafield>\n"...)
}

var unescapedInXML = func() [256]bool {
	set := printableExcept(`&<>"`)
	for b := utf8.RuneSelf; b < len(set); b++ {
		set[b] = b != c1LeadByte
	}
	return set
}()

// appendXMLText escapes valid UTF-8.
func appendXMLText(dst, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		run := countLeading(text[i:], &unescapedInXML)
		dst = append(dst, text[i:i+run]...)
		i += run
		if i == len(text) {
			break
		}
		switch b := text[i]; b {
		case c1LeadByte:
			i++
			if text[i] < c1End { // A C1 control could steer a terminal.
				dst = append(dst, "&#x"...)
				dst = quote.AppendHex(dst, text[i:i+1])
				dst = append(dst, ';')
			} else {
				dst = append(dst, b, text[i])
			}
		case '&':
			dst = append(dst, "&amp;"...)
		case '<':
			dst = append(dst, "&lt;"...)
		case '>':
			dst = append(dst, "&gt;"...)
		case '"':
			dst = append(dst, "&quot;"...)
		case 0x7f:
			dst = append(dst, "&#x7f;"...)
		case '\r':
			dst = append(dst, "&#13;"...)
		default:
			dst = append(dst, b)
		}
	}
	return dst
}
