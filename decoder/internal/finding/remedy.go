package finding

import "strings"

// Remedies that several findings share.
var (
	AddSchema     = Remedy{Label: "Add an ASN.1 module", Action: "add-schema"}
	DropType      = Remedy{Label: "Read without a chosen type", Action: "type"}
	SaveCorrected = Remedy{Label: "Save corrected records (UTF-8)", Action: "save-records", Value: "iso2709"}
)

// Remedies returns what a viewer can do about the finding.
func (f *Finding) Remedies() []Remedy {
	if f.Plain != nil && f.Plain.Remedies != nil {
		return f.Plain.Remedies
	}
	switch f.Code {
	case MARCLeader.Code, MARCLength.Code, MARCDirectory.Code, MARCTerminator.Code, MARCStrayBytes.Code:
		if strings.Contains(f.Advice, "iso2709 divides") || strings.Contains(f.Advice, "ISO 2709 divides") {
			return []Remedy{
				{"Save as MARCXML", SaveCorrected.Action, "marcxml"},
				{"Save divided, as ISO 2709", SaveCorrected.Action, SaveCorrected.Value},
			}
		}
		// A finding has other advice where an export cannot mend it.
		if f.Severity == Error && (strings.Contains(f.Advice, "repaired record") || f.Code == MARCStrayBytes.Code) {
			return []Remedy{{"Save repaired records", SaveCorrected.Action, SaveCorrected.Value}}
		}
	case InputUnknown.Code:
		return []Remedy{{"Read as BER", "input", "binary"}}
	case InputCallRecords.Code, SchemaFault.Code:
		return []Remedy{AddSchema}
	case CleartextCredentials.Code:
		return []Remedy{{Label: "Share without secrets", Action: "share"}}
	}
	return nil
}

// IsMisfit reports whether the finding says that sound BER is not of the type that it was read as.
func (f *Finding) IsMisfit() bool {
	switch f.Code {
	case UnknownField.Code, MissingField.Code, FieldOrder.Code, WrongForm.Code:
		return f.Severity == Error
	}
	return false
}

// WrongSetting returns the words for a forced character set that garbles a text, which is really in actual.
func WrongSetting(forced, actual string, readings []Reading) Plain {
	return Plain{
		Title:    "The chosen character set garbles the text",
		Text:     "The character set that you chose, " + forced + ", garbles the text: it is in " + actual,
		Role:     Setting,
		Remedies: []Remedy{{Label: "Read as " + actual, Action: "charset"}},
		Readings: readings,
	}
}
