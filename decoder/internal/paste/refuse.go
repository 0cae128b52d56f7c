package paste

import (
	"github.com/berlens/berlens/decoder/internal/filetype"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/paste/chars"
	"github.com/berlens/berlens/decoder/internal/paste/reading"
)

func refusal(f finding.Finding) Result {
	return Result{Kind: kindText, Findings: []finding.Finding{f}}
}

// unreadable says that a text has nothing of the forms of a mode.
func unreadable(text string, mode Mode) finding.Finding {
	at := chars.Space.Skip(text, 0)
	// It quotes nothing, since text that is not understood may hold a password.
	f := finding.InputUnreadable.New("the text holds no %s", formsByMode[mode].name)
	return f.AtLine(chars.Position(text, at))
}

// explainRefusal says what a text seems to be. Its best reading, which may be nil, was not convincing.
func explainRefusal(src *reading.Source, best *reading.Reading) finding.Finding {
	f := unreadable(src.Plain, Auto)
	if named, ok := filetype.ByRecords(src.Typed); ok {
		return named.AtLine(f.Line, f.Column)
	}
	kind, isKnown := filetype.OfText(src.Plain)
	switch {
	case isKnown:
		f.Text += "; it seems to be " + kind.Name
		if kind.Advice != "" {
			f = f.Advise("%s", kind.Advice)
		}
		if kind.Name == filetype.Module {
			f = f.Plainly(finding.Plain{Remedies: []finding.Remedy{finding.AddSchema}})
		}
	case best != nil && seemsToSpellBytes(best):
		f = otherBytes(best).AtLine(chars.Position(best.Text, best.Parts[0].At))
	}
	return f
}

func seemsToSpellBytes(r *reading.Reading) bool {
	const minBytes = 12
	if r.Kind == reading.KindHex && (isDecimal(r) && !isPrintable(r.Data) || !isEvenlyGrouped(r)) {
		return false
	}
	return r.IsMarked() || len(r.Data) >= minBytes && r.Faults() == 0 && accountsForText(r)
}

// otherBytes words the refusal of bytes that were found, but are nothing that is read.
func otherBytes(r *reading.Reading) finding.Finding {
	f, isNamed := filetype.BySignature(r.Data)
	if !isNamed {
		f, isNamed = filetype.ByRecords(string(r.Data))
	}
	if isNamed {
		f.Text = "read as " + r.Kind + ", " + f.Text
		return f
	}
	what := "do not look like BER, a capture or a record"
	if isPrintable(r.Data) {
		what = "are plain text, and not BER"
	}
	f = finding.InputUnreadable.New("read as %s, the text gives %d bytes that %s", r.Kind, len(r.Data), what)
	if r.Kind == reading.KindBase64 {
		f = f.Offer("Read as Base64 all the same", "input", "base64")
	} else if r.Kind == reading.KindHex {
		f = f.Offer("Read as hex all the same", "input", "hex")
	}
	return f.Advise("Check that the start of the data was copied. --input hex or --input base64 reads it all the same.")
}
