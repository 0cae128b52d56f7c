package finding

import (
	_ "embed"
	"strings"
	"sync"

	"github.com/berlens/berlens/decoder/internal/english"
)

// A Role says how a warning or an error bears on the verdict. Of two findings, the lesser Role is the better answer.
type Role uint8

// The roles. All but Setting and Overcome are spelt in words.tsv.
const (
	Setting  Role = iota + 1 // The user's own choice garbles the input.
	Refusal                  // An operation failed, and this says why.
	Symptom                  // An operation went wrong, perhaps through a Loss or a Fault just before.
	Loss                     // Part of the input is missing or unreadable.
	Fault                    // A message or a record breaks a rule.
	Garbled                  // Text is in another character set than it should be.
	Overcome                 // A Refusal after which the same operation succeeded.
	Lesser                   // Seldom what the user is looking for.
	Effect                   // It only follows from another finding.
)

// A Bearing says what a note means for the verdict. The zero value is nothing.
type Bearing uint8

// The bearings.
const (
	Unread Bearing = iota + 1 // Part of the input was not checked, so there is no all-clear.
	Doubt                     // There is no all-clear.
	Remark                    // The all-clear mentions it.
	Harmless
	Suspect // It may be the trouble that the user is looking for, so it leads a verdict that has no warning.
	Caveat  // A verdict that tells of trouble rests on it, and mentions it.
)

// Plain is what a finding has to say beyond its kind's row in words.tsv. Any field may be left out.
type Plain struct {
	Title   string // It groups findings, so it quotes nothing from the input.
	Text    string // The verdict's sentence.
	Advice  string // The verdict's advice, if not the finding's.
	Role    Role
	Bearing Bearing
	// Operation is what failed, as in "a later search". Its success later on overcomes the finding.
	Operation string
	Remedies  []Remedy
	Readings  []Reading
}

// The operations that the verdict knows, whatever their protocol.
const (
	Connecting = "attempt to connect"
	Searching  = "search"
)

// A Remedy is something that a viewer can do about a finding. wasm/src/session.ts lists the actions.
type Remedy struct{ Label, Action, Value string }

// A Reading is one way to read a garbled text.
type Reading struct {
	Label, Text string
	Right       bool
}

// Plainly returns f with words of its own for the verdict.
func (f Finding) Plainly(p Plain) Finding {
	f.Plain = &p
	return f
}

// Offer returns f with one remedy.
func (f Finding) Offer(label, action, value string) Finding {
	return f.Plainly(Plain{Remedies: []Remedy{{label, action, value}}})
}

// Refused returns a diagnostic with its condition, such as "The server has no such index", as title and reason.
func (f Finding) Refused(condition string) Finding {
	if condition == "" {
		return f
	}
	return f.Plainly(Plain{Title: condition, Text: "The request failed: " + english.Clause(condition)})
}

//go:embed words.tsv
var wordTable string

var (
	roleNames = []string{
		Refusal: "refusal", Symptom: "symptom", Loss: "loss", Fault: "fault", Garbled: "garbled", Lesser: "lesser",
		Effect: "effect",
	}
	bearingNames = []string{Unread: "unread", Doubt: "doubt", Remark: "remark"}
)

// kindWords holds the rows of words.tsv by code.
var kindWords = sync.OnceValue(func() map[string]*Plain {
	all := map[string]*Plain{}
	for line := range strings.Lines(wordTable) {
		if line[0] == '#' {
			continue
		}
		row := strings.Split(strings.TrimRight(line, "\r\n")+"\t", "\t")
		all[row[0]] = &Plain{
			Role: Role(numberOf(row[1], roleNames)), Bearing: Bearing(numberOf(row[2], bearingNames)),
			Title: row[3], Text: row[4],
		}
	}
	return all
})

func wordsOf(code string) *Plain {
	if words := kindWords()[code]; words != nil {
		return words
	}
	return &Plain{Title: code, Role: Fault}
}

func numberOf(name string, names []string) int {
	for i := range names {
		if names[i] == name {
			return i
		}
	}
	return 0
}

// Title returns the kind in words, without a full stop.
func (k *Kind) Title() string { return wordsOf(k.Code).Title }

// Title returns what heads the finding, without a full stop.
func (f *Finding) Title() string {
	if f.Plain != nil && f.Plain.Title != "" {
		return f.Plain.Title
	}
	return wordsOf(f.Code).Title
}

// Role returns how a warning or an error bears on the verdict.
func (f *Finding) Role() Role {
	if f.Plain != nil && f.Plain.Role != 0 {
		return f.Plain.Role
	}
	role := wordsOf(f.Code).Role
	if role == Fault && f.Severity < Error { // Most peers put up with it.
		return Lesser
	}
	return role
}

// Bearing returns what a note means for the verdict.
func (f *Finding) Bearing() Bearing {
	if f.Plain != nil && f.Plain.Bearing != 0 {
		return f.Plain.Bearing
	}
	return wordsOf(f.Code).Bearing
}

// Sentence returns the finding as a verdict tells it.
func (f *Finding) Sentence() string {
	if f.Plain != nil && f.Plain.Text != "" {
		return english.Sentence(f.Plain.Text)
	}
	if pattern := wordsOf(f.Code).Text; pattern != "" {
		return english.Sentence(strings.Replace(pattern, "%s", f.Text, 1))
	}
	return english.Explain(f.Title(), f.Text)
}
