package shell

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/schema"
)

// An opac is an OPAC record, which yaz-client prints as "name: value" and zoomsh as XML with an element on each line.
type opac struct {
	bibliographic *Record
	holdings      []holding
	inner         *Record // That the next lines belong to.
	list          string  // The field of the last holding whose last item they belong to, or "".
}

// A holding is a MARC record or a HoldingsAndCircData.
type holding struct {
	marc   *Record
	fields Fields
}

// Nest starts a record inside an OPAC record.
func (r *Record) Nest(inner *Record) {
	o := &r.opac
	o.inner = inner
	if len(o.holdings) == 0 {
		o.bibliographic = inner
	} else {
		o.holdings[len(o.holdings)-1].marc = inner
	}
}

var entities = []string{"&lt;", "<", "&gt;", ">", "&quot;", `"`, "&apos;", "'", "&amp;", "&"}

func (o *opac) add(line string, number int) bool {
	bare := strings.TrimSpace(line)
	switch strings.TrimRight(bare, "0123456789") {
	case "Data holdings ", "MARC holdings ", "<holding>":
		o.holdings, o.inner, o.list = append(o.holdings, holding{}), nil, ""
		return true
	case "volume ", "<volume>":
		return o.startItem("volumes")
	case "circulation ", "<circulation>":
		return o.startItem("circulationData")
	case "<bibliographicRecord>": // zoomsh does not say which MARC it is.
		o.inner = &Record{Line: number, layout: marcLines}
		o.bibliographic = o.inner
		return true
	case "</bibliographicRecord>":
		o.inner = nil
		return true
	case "<opacRecord>", "<holdings>", "<volumes>", "<circulations>":
		return true
	}
	if o.inner != nil {
		return o.inner.Add(line, number, true)
	}
	element, isXML := strings.CutPrefix(bare, "<")
	if !isXML {
		name, value, _ := strings.Cut(strings.TrimLeft(line, " "), ":")
		return o.set(name, strings.TrimPrefix(value, " "), number)
	}
	if name, value, isFlag := strings.Cut(element, ` value="`); isFlag {
		return o.set(name, strings.TrimSuffix(value, `"/>`), number)
	}
	name, value, _ := strings.Cut(element, ">")
	value, isClosed := strings.CutSuffix(value, "</"+name+">")
	for pair := entities; len(pair) > 0; pair = pair[2:] {
		value = strings.ReplaceAll(value, pair[0], pair[1])
	}
	return strings.HasPrefix(name, "/") || isClosed && o.set(name, value, number)
}

func (o *opac) startItem(list string) bool {
	if len(o.holdings) == 0 {
		return false
	}
	o.list = list
	o.holdings[len(o.holdings)-1].fields.Append(list, jsonvalue.NewObject())
	return true
}

// set gives a field to the holding, volume or item that was started last, if its type has one of that name.
func (o *opac) set(name, text string, line int) bool {
	if len(o.holdings) == 0 {
		return false
	}
	fields, typeName := &o.holdings[len(o.holdings)-1].fields, "HoldingsAndCircData"
	if o.list != "" {
		items := fields.Get(o.list).Items
		fields, typeName = (*Fields)(&items[len(items)-1].Items), "CircRecord"
	}
	if o.list == "volumes" {
		typeName = "Volume"
	}
	if name == "availabiltyDate" || name == "availabilityDate" { // The standard and YAZ each have their own spelling.
		name = "availablityDate"
	}
	t, _ := schema.Builtin().Lookup("RecordSyntax-opac." + typeName)
	switch field := t.Field(name); {
	case field == nil:
		return false
	case field.Type.Kind == schema.Boolean:
		fields.Set(name, jsonvalue.NewBool(text != "0"))
	case field.Type.Kind.IsString():
		fields.Set(name, jsonvalue.NewString(text))
	default:
		return false
	}
	fields.Get(name).Line = line
	return true
}

func (o *opac) value(out reconstruct.Output, isWhole bool) jsonvalue.Value {
	var f Fields
	if o.bibliographic != nil {
		f.Set("bibliographicRecord", o.bibliographic.External(out, isWhole))
	}
	for _, h := range o.holdings {
		if h.marc != nil {
			f.Append("holdingsData", h.marc.External(out, isWhole).In("marcHoldingsRecord"))
		} else {
			f.Append("holdingsData", h.fields.Value().In("holdingsAndCirc"))
		}
	}
	return f.Value()
}
