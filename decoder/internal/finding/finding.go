// Package finding describes what is wrong with an input, or worth knowing about it.
//
// Every code is declared once, as a [Kind], in the kinds_*.go file of the step
// that reports it. Together they are the table behind docs/findings.md.
// words.tsv gives each its title, and its part in the verdict.
package finding

import "fmt"

// Severity says how much a finding matters. Greater is worse.
type Severity uint8

const (
	// Note is worth knowing, and occurs in healthy traffic too.
	Note Severity = iota + 1
	// Warning is valid, but probably the trouble that the user is looking for.
	Warning
	// Error means that the bytes break BER, the schema, the protocol or the record's format, or are missing.
	Error
)

// String returns "note", "warning" or "error".
func (s Severity) String() string {
	switch s {
	case Note:
		return "note"
	case Warning:
		return "warning"
	case Error:
		return "error"
	}
	return ""
}

// None stands in a numeric field that does not apply.
const None = -1

// A Finding is one occurrence of a [Kind].
type Finding struct {
	Code     string
	Severity Severity
	Text     string // What was expected and what was found. It may quote the input.
	Advice   string // What to do next.

	Message int    // Index of the message, or None.
	Stream  int    // Index of the connection, or None.
	Path    string // The node, as in "searchResponse.records[0].name".
	Offset  int    // Within the message if there is one, else within the input; or None.
	Length  int
	Frame   int // Packet number from 1, or 0.
	Line    int // Place in pasted text from 1, or 0.
	Column  int // Counts characters.

	Related []Place
	Plain   *Plain // Nil if the words of its kind will do. It never changes.
}

// A Place is a node of some message that helps to explain a finding.
type Place struct {
	Message        int
	Path           string
	Offset, Length int
}

// At returns f pinned to a range of bytes.
func (f Finding) At(offset, length int) Finding {
	f.Offset, f.Length = offset, length
	return f
}

// AtLine returns f pinned to a place in pasted text.
func (f Finding) AtLine(line, column int) Finding {
	f.Line, f.Column = line, column
	return f
}

// Advise returns f with advice that fits the case better than its kind's remedy.
func (f Finding) Advise(format string, args ...any) Finding {
	f.Advice = fmt.Sprintf(format, args...)
	return f
}

// As returns f with another severity than its kind's usual one.
func (f Finding) As(severity Severity) Finding {
	f.Severity = severity
	return f
}
