// Package errortext finds the diagnostics in error messages, as ZOOM's bindings and applications print them:
// alone, or inside a stack trace or a mail.
//
// A condition of Bib-1 came from the server, and becomes a diagnostic record. An error of ZOOM is the client's own,
// and becomes only a finding. A number counts only beside its name, or after words that say whose number it is.
package errortext

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/schema"
)

const bib1 = "1.2.840.10003.4.1"

// Form returns the form of error messages.
func Form() reconstruct.Form {
	return reconstruct.Form{
		Kind:     "error-message",
		Title:    "an error message",
		Note:     finding.InputDecoded,
		Score:    score,
		Fallback: true,
		Beside:   besideBytes,
		Open:     func(out reconstruct.Output) reconstruct.Reader { return &reader{out: out} },
	}
}

func score(lines []string, whole bool) (count int) {
	const maxConditions = 8 // More make it a table of them.
	var f finder
	var seen []int
	for _, line := range lines {
		if found, ok := f.next(line); ok {
			count++
			if !slices.Contains(seen, found.number) {
				seen = append(seen, found.number)
			}
		}
	}
	if len(seen) > maxConditions {
		return 0
	}
	if _, ok := f.alone(); ok && whole {
		return 1
	}
	return count
}

// besideBytes returns the note on an error message that stands in a text with bytes.
func besideBytes(line string) (f finding.Finding, ok bool) {
	c, ok := new(finder).next(line)
	if !ok {
		return f, false
	}
	known, _ := lookUp(c.number)
	what := english.Join(", ", "diagnostic "+strconv.Itoa(c.number), english.Clause(known.Text))
	advice := cmp.Or(known.Advice, finding.InputPassedOver.Remedy)
	if own, isOwn := zoomErrors()[c.number]; isOwn {
		what, advice = own.text, own.advice
	}
	f = finding.InputPassedOver.New("beside its bytes, the text holds an error message: %s", what)
	return f.Advise("%s", advice).Plainly(finding.Plain{
		Title:   "An error message stands beside the bytes",
		Text:    "The text tells of a failure that its bytes do not show: " + what,
		Bearing: finding.Suspect,
	}), true
}

type reader struct {
	out reconstruct.Output
	finder
	last      condition // A trace repeats it in each exception that wraps it.
	firstLine int       // That is not blank.
}

func (r *reader) Line(text string, number int) bool {
	found, ok := r.next(text)
	if ok {
		found.concealRemarks(r.out, number, text)
		r.report(found, number)
	}
	if r.lines == 1 && r.firstLine == 0 {
		r.firstLine = number
		_, mayBeAlone := r.alone()
		return ok || mayBeAlone
	}
	return ok
}

func (r *reader) End() {
	if found, ok := r.alone(); ok {
		r.report(found, r.firstLine)
	}
}

// ZOOMError returns the finding on an error that a ZOOM client finds itself.
func ZOOMError(number int) finding.Finding {
	own, ok := zoomErrors()[number]
	if !ok {
		return finding.ClientError.New("the client reports ZOOM error %d", number)
	}
	f := finding.ClientError.New("the client reports that %s (ZOOM error %d)", own.text, number)
	return f.Advise("%s", own.advice)
}

func (r *reader) report(c condition, line int) {
	if c.number == r.last.number && (c.addinfo == "" || c.addinfo == r.last.addinfo) {
		return
	}
	r.last = c
	if own, ok := zoomErrors()[c.number]; ok {
		text := "the client reports that " + own.text
		if c.isNumbered {
			text += " (ZOOM error " + strconv.Itoa(c.number) + ")"
		}
		r.out.Finding(finding.ClientError.New("%s", text).Advise("%s", own.advice).AtLine(line, 0))
		return
	}
	if c.isGuess {
		r.out.Finding(guessed(c.number).AtLine(line, 0))
	}
	value := jsonvalue.NewObject(
		jsonvalue.NewString(bib1).As("diagnosticSetId"),
		jsonvalue.NewNumber(strconv.Itoa(c.number)).As("condition"),
	)
	if c.addinfo != "" && utf8.ValidString(c.addinfo) && !c.mayEchoPassword() {
		value.Items = append(value.Items, jsonvalue.NewString(c.addinfo).In("v3Addinfo").As("addinfo"))
	} else if c.addinfo != "" {
		r.out.Conceal(line, line, c.addinfo)
	}
	r.out.Message(reconstruct.Message{
		Type:    schema.MustType("Z39-50-APDU-1995.DefaultDiagFormat"),
		Value:   value,
		Line:    line,
		Partial: true,
		Stream:  finding.None,
	})
}

func guessed(number int) finding.Finding {
	f := finding.InputAmbiguous.New(
		"this is a guess: %d is taken for the server's diagnostic, but it may be the program's own number", number)
	return f.As(finding.Note).Advise("To be sure, record the search with berlens tap.").Plainly(finding.Plain{
		Title: "The number's meaning is guessed", Text: f.Text, Bearing: finding.Caveat,
	})
}

// mayEchoPassword reports whether the addinfo may repeat credentials. Without the Init, none could be masked.
func (c condition) mayEchoPassword() bool {
	known, isKnown := lookUp(c.number)
	isVague := !isKnown || known.Blames == ""
	lower := strings.ToLower(c.addinfo)
	return known.Blames == "credentials" || secret.SpeaksOfPassword(lower) || strings.Contains(lower, "@") ||
		isVague && strings.ContainsAny(lower, "/=")
}
