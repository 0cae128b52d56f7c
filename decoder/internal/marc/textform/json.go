package textform

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// shareOfJSON looks for the start of a list of fields, as in "fields":[{"001":.
func shareOfJSON(lines []string) int {
	start, first := reconstruct.JSONStart(lines)
	_, fields, _ := strings.Cut(start, `"fields":[{"`)
	switch {
	case strings.HasPrefix(start, `{"leader":`) && strings.Contains(start, `"fields":[]`):
		return someLines
	case len(fields) < tagSize+2 || !isTag(fields[:tagSize]) || fields[tagSize:tagSize+2] != `":`:
		return 0
	case !allDigits(fields[:tagSize]) && !strings.Contains(start, `"leader":`):
		return 0
	case first:
		return allLines
	}
	return someLines
}

func openJSON(out reconstruct.Output) reconstruct.Reader {
	records := NewJSONRecords(out)
	return reconstruct.NewJSONReader(out, true, func(v *jsonvalue.Value, _ string, isWhole bool) {
		if !records.Add(v, isWhole) && isWhole {
			f := finding.MARCUnreadable.New("this JSON value is no record: it has no list of fields")
			out.Finding(f.Advise(jsonAdvice).AtLine(v.Line, 0))
		}
	})
}

const jsonAdvice = `In MARC-in-JSON a record has a "leader" and "fields", each field and subfield is an object ` +
	"with one key, and every text is a string."

// JSONRecords makes records of MARC-in-JSON.
type JSONRecords struct {
	collector
	isWhole bool
}

// NewJSONRecords returns a JSONRecords that hands its records to out.
func NewJSONRecords(out reconstruct.Output) *JSONRecords {
	return &JSONRecords{collector: collector{out: out}}
}

// IsJSONRecord reports whether a value is a record of MARC-in-JSON.
func IsJSONRecord(v *jsonvalue.Value) bool {
	fields := v.Member("fields")
	return fields != nil && fields.Kind == jsonvalue.Array
}

// Add hands on the record that v is, or those that it wraps as an API's answer does, and reports whether there
// are any. Unless v is whole, its last part is broken, which has been reported.
func (j *JSONRecords) Add(v *jsonvalue.Value, isWhole bool) bool {
	const maxWrapping = 5
	j.isWhole = isWhole
	return j.find(v, maxWrapping)
}

func (j *JSONRecords) find(v *jsonvalue.Value, depth int) (found bool) {
	if IsJSONRecord(v) {
		j.record(v)
		return true
	}
	for i := 0; depth > 0 && i < len(v.Items); i++ {
		if j.find(&v.Items[i], depth-1) {
			found = true
		}
	}
	return found
}

func (j *JSONRecords) record(v *jsonvalue.Value) {
	j.at(v.Line)
	if leader := v.Member("leader"); leader != nil {
		j.at(leader.Line)
		j.takeLeader(leader.Text)
	}
	fields := v.Member("fields").Items
	for i := range fields {
		for k := range j.members(&fields[i], "a field") {
			j.field(&fields[i].Items[k])
		}
	}
	if j.IsEmpty() && j.isWhole {
		j.fault(finding.RecordEmpty.New("the record is empty: it has neither a leader nor fields"))
	}
	j.flush()
}

// members returns those of a value that should be an object.
func (j *JSONRecords) members(v *jsonvalue.Value, what string) []jsonvalue.Value {
	if v.Kind != jsonvalue.Object {
		j.leaveOut(v, what)
		return nil
	}
	return v.Items
}

func (j *JSONRecords) leaveOut(v *jsonvalue.Value, what string) {
	if j.isWhole {
		j.at(v.Line)
		j.fault(finding.MARCField.New("%s is left out, since it is not written as one", what).Advise(jsonAdvice))
	}
}

func isText(v *jsonvalue.Value) bool { return v.Kind == jsonvalue.String || v.Kind == jsonvalue.Number }

func (j *JSONRecords) field(v *jsonvalue.Value) {
	j.at(v.Line)
	subfields := v.Member("subfields")
	if !isText(v) && (subfields == nil || subfields.Kind != jsonvalue.Array) {
		j.leaveOut(v, "a field")
		return
	}
	if !j.takeTag(v.Key) {
		return
	}
	if isText(v) {
		j.addField(v.Key, v.Text)
		return
	}
	j.takeDataField(v.Key, func(number string) string {
		if indicator := v.Member("ind" + number); indicator != nil && isText(indicator) {
			return indicator.Text
		}
		return ""
	})
	for i := range subfields.Items {
		j.lastLine = subfields.Items[i].Line
		if members := subfields.Items[i].Items; len(members) > 0 {
			j.lastLine = members[len(members)-1].Line
		}
		for _, subfield := range j.members(&subfields.Items[i], "a subfield") {
			if isText(&subfield) {
				j.takeSubfield(subfield.Key, subfield.Text)
			} else {
				j.leaveOut(&subfield, "a subfield")
			}
		}
	}
}
