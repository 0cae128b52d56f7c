package datetime

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/finding"
)

// Limits on pasted dates.
const (
	maxText     = 1 << 20
	maxValues   = 10000
	maxFindings = 100
)

// Sniff reports whether text is TEI dates, or ISO 8601 dates that nobody would mean as hex
// or Base64: 2026-12-21 is a date, but 20261221, 30-03-02 and 14:30:15 are bytes.
// TEI may stand in a sentence, as it does in the examples of its definition.
func Sniff(text string) bool {
	switch {
	case len(text) > maxText:
		return false
	case hasStruct(text):
		return isPastedTEI(text)
	}
	return isPastedISO(text)
}

// isPastedTEI tells TEI from a dump, a string literal or a message that merely carries some.
// Those start with numbers or escapes, or hold bytes that are no text.
func isPastedTEI(text string) bool {
	const maxNumbers, maxDigits = 2, 6
	lead, _, _ := strings.Cut(text, "<")
	numbers := strings.FieldsFunc(lead, func(r rune) bool { return !unicode.IsDigit(r) })
	if len(numbers) > maxNumbers || len(strings.Join(numbers, "")) > maxDigits || strings.Contains(lead, `\`) {
		return false
	}
	isControl := func(r rune) bool { return r < ' ' && !unicode.IsSpace(r) }
	return utf8.ValidString(text) && !strings.ContainsFunc(text, isControl)
}

// isPastedISO reports whether every line reads as a date, and at least one as nothing else.
func isPastedISO(text string) bool {
	// Most pasted bytes have one of these letters, and a date only in the name of a zone.
	beforeZoneName, _, _ := strings.Cut(text, "[")
	if strings.ContainsAny(beforeZoneName, "abcdefABEF") {
		return false
	}
	certain := false
	for _, line := range lines(text) {
		ends, s := scanISOLine(line)
		if s.failed() {
			return false
		}
		// An impossible date still counts if its shape is unmistakable, so that it gets a proper finding.
		_, faults := Explain(ends[0])
		possible := !slices.ContainsFunc(faults, isError)
		unmistakable := strings.Count(line, "-") >= 2 || strings.Contains(line, ":") || strings.Contains(line, "-W")
		if !couldBeHex(line) && (possible || unmistakable) {
			certain = true
		}
	}
	return certain
}

func isError(f finding.Finding) bool { return f.Severity == finding.Error }

// couldBeHex reports whether a line is one run of digits, or groups of them that all hold as many bytes.
func couldBeHex(line string) bool {
	groups := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(":- ", r) })
	for _, group := range groups {
		if !allDigits(group) || max(len(group), 2) != max(len(groups[0]), 2) {
			return false
		}
	}
	return line[0] != '-'
}

// Parse reads the dates in a text: each outermost dateStruct or timeStruct if kind is "tei", and
// one date or interval on each line if it is "iso8601". The findings, with line and column, say what could
// not be read and what a DateTime cannot hold. Ranges are not checked: Explain does that for each value.
func Parse(text string) (values []Value, kind string, findings []finding.Finding) {
	p := parser{text: text[:min(len(text), maxText)]}
	if hasStruct(p.text) {
		kind = "tei"
		p.tei()
	} else {
		kind = "iso8601"
		for at, line := range lines(p.text) {
			p.isoLine(at, line)
			if p.overflow {
				break
			}
		}
	}
	switch {
	case p.overflow || len(text) > maxText:
		limit := finding.Limit.New("pasted dates are limited to %d bytes, %d values and %d findings",
			maxText, maxValues, maxFindings)
		p.findings = append(p.findings, limit)
	case len(p.values) == 0 && len(p.findings) == 0:
		p.report(0, finding.DateTimeSyntax.New("the text holds no date"))
	}
	return p.values, kind, p.findings
}

// A parser gathers what a pasted text yields.
type parser struct {
	text     string
	values   []Value
	findings []finding.Finding
	overflow bool
}

func (p *parser) keep(v Value) {
	if len(p.values) == maxValues {
		p.overflow = true
		return
	}
	p.values = append(p.values, v)
}

// report pins a finding to the line and column of a byte of the text.
func (p *parser) report(at int, f finding.Finding) {
	if len(p.findings) == maxFindings {
		p.overflow = true
		return
	}
	before := strings.TrimPrefix(p.text[:at], "\ufeff")
	line := 1 + strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexAny(before, "\r\n")+1:])
	p.findings = append(p.findings, f.AtLine(line, column))
}

// lines yields each line that is not blank with its offset, less the spaces, quotes and commas of copying.
func lines(text string) iter.Seq2[int, string] {
	isWrapping := func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("\"'`“”‘’,;\ufeff\u200b", r)
	}
	return func(yield func(int, string) bool) {
		for rest := text; ; {
			rest = strings.TrimLeftFunc(rest, isWrapping)
			if rest == "" {
				return
			}
			end := strings.IndexAny(rest, "\r\n")
			if end < 0 {
				end = len(rest)
			}
			if !yield(len(text)-len(rest), strings.TrimRightFunc(rest[:end], isWrapping)) {
				return
			}
			rest = rest[end:]
		}
	}
}

// scanISOLine reads a date, or an interval as its ends. Unless the scanner has failed, there is at least one.
func scanISOLine(line string) (ends []Value, s scanner) {
	s = scanner{text: withWholeEnd(line)}
	ends = s.appendIntervalEnd(nil)
	if s.take("/") {
		s.drop(s.at-1, "DateTime has no intervals or durations; each date of this one is given by itself")
		ends = s.appendIntervalEnd(ends)
	}
	if !s.done() || len(ends) == 0 {
		s.expect("the end of the date")
	}
	return ends, s
}

func (p *parser) isoLine(offset int, line string) {
	ends, s := scanISOLine(line)
	if s.failed() {
		p.report(offset+min(s.expected.at, len(line)), finding.DateTimeSyntax.New("%s", s.failure()))
		return
	}
	for _, r := range s.dropped {
		p.report(offset+min(r.at, len(line)), finding.DateTimeNotKept.New("%s", r.text))
	}
	for _, v := range ends {
		p.keep(v)
	}
}

// appendIntervalEnd reads a date and appends it. In an interval, it skips a duration, or an open or unknown end.
func (s *scanner) appendIntervalEnd(ends []Value) []Value {
	start := s.at
	if strings.Contains(s.text, "/") {
		end, _, _ := strings.Cut(s.text[start:], "/")
		if strings.HasPrefix(end, "P") {
			if strings.Trim(end, "PYMWDTHS0123456789.,") != "" {
				s.expect("a date or a duration")
			}
			s.at += len(end)
			return ends
		}
		if end == "" || s.take("..") {
			return ends
		}
	}
	s.Value = Value{}
	s.dateTime()
	s.fitClock(start)
	return append(ends, s.Value)
}
