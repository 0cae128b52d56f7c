package paste

import (
	"strings"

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
	case isProse(src.Plain):
		f = f.Advise("Paste the program's whole error message, a yaz-client transcript, a log or a record, " +
			"or open a MARC file or a capture. If the program tells no more, record the search with berlens tap.")
		f = f.Plainly(finding.Plain{Text: "This text is no error message, log or record that berlens knows"})
	}
	return f
}

// isProse reports whether a text starts with a good share of words, rather than with digits or code.
func isProse(text string) bool {
	const sample = 1 << 10
	all, words := 0, 0
	for word := range strings.FieldsSeq(text[:min(len(text), sample)]) {
		all++
		if !strings.ContainsAny(word, `0123456789\`) && strings.Trim(word, "abcdefABCDEF.,:;-") != "" {
			words++
		}
	}
	return words > 0 && 2*words >= all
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
