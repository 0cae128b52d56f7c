package registry

import (
	_ "embed"
	"sync"
)

// A Condition is what a diagnostic means.
type Condition struct {
	// Text is the condition in words: a sentence without its full stop, so that detail can follow.
	Text string
	// Advice is the next step, in full sentences.
	Advice string
	// Blames is the part of the request at fault: "query", "term", "attribute", "attribute:1" to
	// "attribute:6" (that type), "attribute-set", "operator", "proximity", "result-set",
	// "result-set-name", "database", "range", "record-syntax", "element-set", "size", "step-size",
	// "position", "sort", "credentials", "task", or "" for none in particular.
	Blames string
	// Bib1 is the condition's number in Bib-1, or for a form of diag-1 that of the nearest condition.
	Bib1 int64
}

var (
	//go:embed diagnostics.tsv
	conditionTable string
	//go:embed diag1.tsv
	diag1Table string
	//go:embed sru.tsv
	sruTable string

	conditions = sync.OnceValue(func() map[int64]Condition {
		all := map[int64]Condition{}
		for row := range rows(conditionTable) {
			all[number(row[0])] = Condition{Blames: row[1], Text: row[2], Advice: row[3], Bib1: number(row[0])}
		}
		return all
	})
	sruConditions = sync.OnceValue(func() map[int64]Condition {
		all := map[int64]Condition{}
		for row := range rows(sruTable) {
			all[number(row[0])] = Condition{Blames: row[1], Text: row[2], Advice: row[3]}
		}
		return all
	})
	diag1 = sync.OnceValue(func() map[member]wording { return readWordings(diag1Table) })
)

// SRUDiagnostics is the URI of SRU's list of diagnostics. Logs and transcripts of Z39.50's programs tell of them too.
const SRUDiagnostics = "info:srw/diagnostic/1"

// Diagnostic returns the meaning of a condition of Bib-1, of the General diagnostic set, which is the later name
// of the same list, or of [SRUDiagnostics]. One of SRU blames a parameter, as in "version" or "query:index".
func Diagnostic(set string, condition int64) (Condition, bool) {
	if set == SRUDiagnostics {
		c, ok := sruConditions()[condition]
		return c, ok
	}
	if set != z3950+"4.1" && set != z3950+"4.4" {
		return Condition{}, false
	}
	c, ok := conditions()[condition]
	return c, ok
}

// Diag1Words puts a field, alternative or named number of diag-1 in words, or returns "".
// The origin is that of the structure or INTEGER that declares the name.
//
// A form of diagnostic gives a sentence without its full stop, which is complete in itself: the deepest
// one on a path says the most. A field of a SEQUENCE gives a label for its value, such as "The most allowed".
func Diag1Words(origin, name string) string { return diag1()[member{origin, name}].text }

// Diag1Condition returns the meaning of an alternative or named number of diag-1, with the
// advice and blame of the nearest Bib-1 condition. It reports false for a mere label.
func Diag1Condition(origin, name string) (Condition, bool) {
	words := diag1()[member{origin, name}]
	c, ok := conditions()[words.condition]
	if ok {
		c.Text = words.text
	}
	return c, ok
}
