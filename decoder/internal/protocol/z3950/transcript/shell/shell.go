// Package shell holds what the transcripts of yaz-client and zoomsh have in common: addresses, queries,
// diagnostics and records as both print them, and the connection that the messages are sent on.
//
// Neither program prints every field, so every message is partial.
package shell

import (
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// Fields are the members of a SEQUENCE, in any order.
type Fields []jsonvalue.Value

// Set gives a field its value, in place of an earlier one.
func (f *Fields) Set(name string, v jsonvalue.Value) {
	if old := f.Get(name); old != nil {
		*old = v.As(name)
		return
	}
	*f = append(*f, v.As(name))
}

// Get returns a field, or nil.
func (f Fields) Get(name string) *jsonvalue.Value {
	object := f.Value()
	return object.Member(name)
}

// SetText sets a character string or an OID, unless the text is empty.
func (f *Fields) SetText(name, text string) {
	if text != "" {
		f.Set(name, jsonvalue.NewString(text))
	}
}

// SetNumber sets an INTEGER, and reports whether the text is one.
func (f *Fields) SetNumber(name, digits string) bool {
	number, err := strconv.ParseInt(digits, 10, 64)
	if err == nil {
		f.Set(name, jsonvalue.NewNumber(strconv.FormatInt(number, 10)))
	}
	return err == nil
}

// Append adds an item to a SEQUENCE OF.
func (f *Fields) Append(name string, item jsonvalue.Value) {
	if list := f.Get(name); list != nil {
		list.Items = append(list.Items, item)
		return
	}
	f.Set(name, jsonvalue.NewArray(item))
}

// Value returns the SEQUENCE.
func (f Fields) Value() jsonvalue.Value { return jsonvalue.NewObject(f...) }

// At returns the SEQUENCE, whose findings are to name that line.
func (f Fields) At(line int) jsonvalue.Value { return f.On(line, line) }

// On returns the SEQUENCE, which the lines from first to last tell of.
func (f Fields) On(first, last int) jsonvalue.Value {
	v := f.Value()
	v.Line, v.LastLine = first, last
	return v
}

// Octets returns an OCTET STRING.
func Octets(text string) jsonvalue.Value { return jsonvalue.NewString(text).In("text") }

// External returns an EXTERNAL that carries a value of the type that the OID selects.
func External(oid string, v jsonvalue.Value) jsonvalue.Value {
	return jsonvalue.NewObject(jsonvalue.NewString(oid).As("direct-reference"), v.In("single-ASN1-type").As("encoding"))
}

// OtherInformation returns a list of one unit, which holds such an EXTERNAL.
func OtherInformation(oid string, v jsonvalue.Value) jsonvalue.Value {
	return jsonvalue.NewArray(External(oid, v).In("externallyDefinedInfo").In("information"))
}

// OID returns the dotted form of an identifier that YAZ gives by name or in that form, or "".
func OID(text, class string) string {
	if known := schema.FindOID(text, class); known != nil {
		return known.Dotted
	}
	const maxLength = 100
	arcs, isRegistered := strings.CutPrefix(text, "1.2.")
	if !isRegistered || len(text) > maxLength {
		return ""
	}
	for arc := range strings.SplitSeq(arcs, ".") {
		if !IsNumber(arc) {
			return ""
		}
	}
	return text
}

// IsNumber reports whether a text is a count, in digits.
func IsNumber(text string) bool {
	const maxDigits = 18
	return text != "" && len(text) <= maxDigits && strings.Trim(text, "0123456789") == ""
}

// Word splits off the first word of a text, and takes the blanks off the rest.
func Word(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	end := strings.IndexAny(text, " \t")
	if end < 0 {
		return text, ""
	}
	return text[:end], strings.TrimSpace(text[end:])
}

// A Connection is announced when its first message is known.
type Connection struct {
	Out       reconstruct.Output
	Server    string
	FromStart bool

	stream    int
	announced bool
}

// Send passes on a PDU.
func (c *Connection) Send(from wire.Side, name string, fields Fields, line int) {
	c.SendLines(from, name, fields.At(line))
}

// SendLines passes on a PDU whose value knows its lines.
func (c *Connection) SendLines(from wire.Side, name string, v jsonvalue.Value) {
	c.send(reconstruct.Message{From: from, Value: v.In(name), Line: v.Line})
}

// Answer passes on a response. With isWhole, none of its diagnostics can be missing.
func (c *Connection) Answer(name string, v jsonvalue.Value, isWhole bool) {
	c.send(reconstruct.Message{From: wire.Server, Value: v.In(name), Line: v.Line, TellsOutcome: isWhole})
}

func (c *Connection) send(m reconstruct.Message) {
	if !c.announced {
		c.stream, c.announced = c.Out.Connect("", c.Server, c.FromStart), true
	}
	m.Type, m.Partial, m.Stream = apdu.Type(), true, c.stream
	c.Out.Message(m)
}

// Lost says that messages may be missing here.
func (c *Connection) Lost() {
	if c.announced {
		c.Out.Lost(c.stream)
	}
}

// Close ends the connection, which that side closed if it is known. A later message starts another.
func (c *Connection) Close(by wire.Side) {
	if c.announced {
		c.Out.Disconnect(c.stream, by)
	}
	c.announced, c.FromStart = false, false
}

// SendAlone passes on a record or a diagnostic of which the text does not tell what PDU carried it.
func SendAlone(out reconstruct.Output, typeName string, v jsonvalue.Value) {
	t, _ := schema.Builtin().Lookup("Z39-50-APDU-1995." + typeName)
	out.Message(reconstruct.Message{
		Type: t, Value: v, Line: v.Line, Partial: true, Stream: finding.None, From: wire.Server,
	})
}

// Bib1Diagnostics is the OID of the usual diagnostic set.
const Bib1Diagnostics = "1.2.840.10003.4.1"

// Diagnostic returns a DefaultDiagFormat without its addinfo.
func Diagnostic(set, condition string) (f Fields) {
	f.SetText("diagnosticSetId", set)
	f.SetNumber("condition", condition)
	return f
}

// Report passes on a finding on a line.
func Report(out reconstruct.Output, f finding.Finding, line int) { out.Finding(f.AtLine(line, 0)) }

// SetInitDiagnostics puts diagnostics where a server that refuses an Init has them.
func (f *Fields) SetInitDiagnostics(diagnostics []jsonvalue.Value) {
	const userInfo, diag1 = "1.2.840.10003.10.3", "1.2.840.10003.4.2"
	var list []jsonvalue.Value
	for _, diagnostic := range diagnostics {
		list = append(list, diagnostic.In("defaultDiagRec").In("diagnostic"))
	}
	if len(list) > 0 {
		f.Set("userInformationField", External(userInfo, OtherInformation(diag1, jsonvalue.NewArray(list...))))
	}
}

// SetAddinfo gives a diagnostic its addinfo. Where its kind is not told, it gets the one that can hold it.
func (f *Fields) SetAddinfo(kind, text string) {
	alternative := "v2Addinfo"
	if strings.HasPrefix(kind, "v3") || kind == "" && !IsASCII(text) {
		alternative = "v3Addinfo"
	}
	f.Set("addinfo", jsonvalue.NewString(text).In(alternative))
}

// RepeatsPassword reports whether a text holds the password of an IdAuthentication, which may be nil.
// Such an echo is masked only in a PDU that follows the Init on its connection, so elsewhere it must be left out.
func RepeatsPassword(text string, credentials *jsonvalue.Value) bool {
	password := ""
	if given := credentials.Member("idPass").Member("password"); given != nil {
		password = given.Text
	} else if open := credentials.Member("open"); open != nil {
		password = open.Text[strings.LastIndexAny(open.Text, "/ :")+1:]
	}
	return password != "" && strings.Contains(text, password)
}
