package yazclient

import (
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/transcript/shell"
)

// optionNames has YAZ's name for each bit of Options, without its underscore. Bit 9 is not used.
const optionNames = "search present delSet resourceReport triggerResourceCtrl resourceCtrl accessCtrl scan sort - " +
	"extendedServices level1Segmentation level2Segmentation concurrentOperations namedResultSets encapsulation " +
	"resultCount negotiationModel duplicationDetection queryType104 pQESCorrection stringSchema"

// initLine takes a line of an Init response, as what stands before and after its first colon.
func (r *reader) initLine(label, value string) bool {
	f := &r.response.fields
	switch label {
	case "ID":
		f.SetText("implementationId", value)
	case "Name":
		f.SetText("implementationName", value)
	case "Version":
		f.SetText("implementationVersion", value)
	case "Options":
		f.Set("options", options(value))
	case "Accepted character set":
		r.acceptedCharset(value)
	case "Accepted records in ...":
		if chosen := r.response.negotiated; chosen != nil {
			chosen.Set("recordsInSelectedCharSets", jsonvalue.NewBool(value != "0"))
			r.setNegotiation()
		}
	case "Accepted code language":
	default:
		return strings.HasPrefix(label, "Init response contains ") || r.initDiagnostic(label, value)
	}
	return true
}

func options(text string) jsonvalue.Value {
	names := strings.Fields(optionNames)
	bits := jsonvalue.NewArray()
	for _, word := range shell.Arguments(text, "") {
		if bit := slices.Index(names, strings.ReplaceAll(word, "_", "")); bit >= 0 {
			bits.Items = append(bits.Items, jsonvalue.NewNumber(strconv.Itoa(bit)))
		}
	}
	return bits
}

// acceptedCharset notes the set that the server chose. YAZ calls ISO 10646 by its encoding, and any other by its name.
func (r *reader) acceptedCharset(name string) {
	const utf8Encoding, charsetID = "1.0.10646.1.0.8", "1.2.840.10003.15.1000.81.1"
	if name == "none" {
		return
	}
	r.settings.convertsTerms = !isUTF8(name)
	chosen := jsonvalue.NewString(utf8Encoding).In("encodingLevel").In("iso10646")
	if !isUTF8(name) {
		var external shell.Fields
		external.SetText("direct-reference", charsetID)
		external.Set("encoding", shell.Octets(name).In("octet-aligned"))
		chosen = external.Value().In("externallySpecified").In("private")
	}
	r.response.negotiated = &shell.Fields{chosen.As("selectedCharSets")}
	r.setNegotiation()
}

func (r *reader) setNegotiation() {
	negotiation := r.response.negotiated.Value().In("response")
	r.response.fields.Set("otherInfo", shell.OtherInformation("1.2.840.10003.15.3", negotiation))
}

// initDiagnostic takes "1: code=1014 (its words)," and the line after it, "addinfo='its text'".
func (r *reader) initDiagnostic(label, value string) bool {
	p := &r.response
	if rest, found := strings.CutPrefix(value, "code="); found && shell.IsNumber(label) {
		condition, _ := shell.Word(rest)
		p.diagnostics = append(p.diagnostics, shell.Diagnostic(shell.Bib1Diagnostics, condition).At(r.line))
		return true
	}
	return shell.IsNumber(label) && strings.HasPrefix(value, "otherInfo unit contains ")
}
