// Package errortext finds the diagnostics of SRU in error messages: alone, or inside a stack trace or a mail.
// Such a message tells too little for a response, so it gives only findings. The details are left out,
// since they may repeat a password or a key.
package errortext

import (
	"cmp"
	_ "embed"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/sru/conditions"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// Form returns the form of these error messages.
func Form() reconstruct.Form {
	return reconstruct.Form{
		Kind:     "error-message",
		Title:    "an error message",
		Score:    score,
		Fallback: true,
		Open:     func(out reconstruct.Output) reconstruct.Reader { return &reader{out: out} },
	}
}

func score(lines []string, _ bool) (count int) {
	const maxConditions = 8 // More make it a table of them.
	var seen []int64
	for _, line := range lines {
		if number := find(line); number > 0 {
			count++
			if !slices.Contains(seen, number) {
				seen = append(seen, number)
			}
		}
		if httpStatus(line) > 0 {
			count++
		}
		if len(seen) > maxConditions {
			return 0
		}
	}
	return count
}

type reader struct {
	out  reconstruct.Output
	last int64 // A trace repeats it in each exception that wraps it.
}

func (r *reader) Line(text string, line int) bool {
	if status := httpStatus(text); status > 0 {
		f := finding.Failed.New("the client talks SRU, and the server answers with HTTP status %d", status)
		const advice = "Check the address and the database, which is its path. For Z39.50, leave out http://."
		r.out.Finding(f.Advise(advice).AtLine(line, 0))
		return true
	}
	number := find(text)
	if number > 0 && number != r.last {
		r.last = number
		c, _ := conditions.Lookup(number)
		words := english.Join(": ", strconv.FormatInt(number, 10), c.Text)
		f := finding.Diagnostic.New("the server sends SRU diagnostic %s", words).Refused(c.Text)
		f.Advice = cmp.Or(c.Advice, "Look the number up in the server's documentation, or ask its operator.")
		r.out.Finding(f.AtLine(line, 0))
	}
	return number > 0
}

func (r *reader) End() {}

// find returns the number of the diagnostic in a line, or 0.
func find(line string) int64 {
	const maxLine = 2000
	line = line[:min(len(line), maxLine)]
	if reconstruct.IsCode(line) {
		return 0
	}
	line = strings.ToLower(line)
	line = strings.ReplaceAll(line, `\/`, "/") // JSON may escape a slash.
	if strings.Contains(line, "diag-set '"+conditions.Set+"'") {
		return numberAfter(line, "zoom error ")
	}
	labels := [...]string{conditions.Set + "/", conditions.Set + ":", "sru diagnostic ", "srw diagnostic "}
	for _, label := range labels {
		if number := numberAfter(line, label); number > 0 {
			return number
		}
	}
	return findName(line)
}

// httpStatus returns the status that Perl's ZOOM reports in place of a diagnostic, or 0.
func httpStatus(line string) int64 {
	if !strings.Contains(line, "from diag-set 'HTTP'") {
		return 0
	}
	return numberAfter(line, "ZOOM error ")
}

func numberAfter(line, label string) int64 {
	_, rest, _ := strings.Cut(line, label)
	digits := rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
	number, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return 0
	}
	return int64(number)
}

// Each row is a number and its standard name, the longer names first. One that other programs use too has a
// third cell, and counts only with its number, or on a line that speaks of SRU.
//
//go:embed names.tsv
var names string

func findName(line string) int64 {
	for row := range strings.Lines(names) {
		digits, rest, _ := strings.Cut(strings.TrimSpace(row), "\t")
		name, _, isCommon := strings.Cut(rest, "\t")
		if !strings.Contains(line, name) {
			continue
		}
		if !isCommon || strings.Contains(line, name+" ("+digits+")") || speaksOfSRU(line) {
			number, _ := strconv.ParseInt(digits, 10, 64)
			return number
		}
	}
	return 0
}

func speaksOfSRU(line string) bool {
	words := strings.FieldsFunc(line, func(r rune) bool { return r < 'a' || r > 'z' })
	return slices.Contains(words, "sru") || slices.Contains(words, "srw")
}
