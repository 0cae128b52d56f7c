// Package reconstruct is the boundary for decoded text: logs, transcripts, error messages and records in line form.
// A [Reader] turns its lines into values. Those are encoded as BER, and then take the same steps as a capture.
//
// What the text does not tell is unknown. It is left out of the value, and the message is marked Partial,
// so that it is not shown as if it had been sent, and no check reasons from its absence.
package reconstruct

import (
	"sort"
	"time"

	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// A Form is one kind of decoded text.
type Form struct {
	Kind  string // As the document's input.kind has it, such as "yaz-apdu-log".
	Title string // It completes "this is …".
	// Note is the kind of the note that says that the messages are reconstructed, or nil for no note.
	Note *finding.Kind
	// Score returns how many of the first lines of a text are surely of this form, or 0 if the text is not.
	// The form with the highest score reads the text. With whole, the text has no further lines.
	Score func(lines []string, whole bool) int
	// Fallback says that the form is tried only on text that holds no bytes, since it may be a remark beside a dump.
	Fallback bool
	// Beside, which may be nil, returns a note on a line of this form that stands in a text with bytes.
	Beside func(line string) (finding.Finding, bool)
	// Verbatim says that the Reader gets each line with only its line feed taken off, and cleans it itself.
	Verbatim bool
	// InPieces says that the reader takes a long line in several calls with the same number, as JSON and XML need.
	InPieces bool
	Open     func(Output) Reader
}

// A Reader takes the lines of one text, in memory that does not grow with them.
type Reader interface {
	// Line takes a line, without its line break and a mail's quotation marks, and reports whether it was understood.
	// Its bytes are those of the file, which need not be UTF-8. Lines count from 1.
	Line(text string, number int) (understood bool)
	// End says that there are no more lines.
	End()
}

// An Output takes what a [Reader] finds.
type Output interface {
	// Connect announces a connection, and returns its index. The addresses are empty if the text gives none.
	// fromStart says that the text shows all that was said on it from its opening on.
	Connect(client, server string, fromStart bool) (stream int)
	// Lost says that messages of a connection may be missing at this point.
	Lost(stream int)
	// Disconnect says that no more is heard of a connection. With a side, the text says that it closed it.
	Disconnect(stream int, by wire.Side)
	Message(Message)
	// Record takes a record that stands by itself, in ISO 2709 or MARCXML, and the line that it starts on.
	// The marks give the lines of its fields.
	Record(data []byte, line int, marks ...encode.LineMark)
	// Finding takes a finding on the text itself. It should have a line, and quote nothing that may be a password.
	Finding(finding.Finding)
	// Conceal says that a text on some lines may be a password that no message holds, so that it is masked where the
	// lines are shown. If the text is empty or not there as it stands, all but the name of a field is.
	Conceal(firstLine, lastLine int, text string)
	// Limits returns the bounds that the user has set.
	Limits() limit.Limits
}

// A Message is a value that a text tells of.
type Message struct {
	Type *schema.Type
	// Value is in the value form, with its shorthands. The Line of a member, where it is set, is that of its findings.
	Value jsonvalue.Value
	Line  int // On which it starts.
	// Partial says that the text does not tell every field. Value may then lack fields that its type requires.
	Partial bool
	// TellsOutcome says that a partial response still has its status, its diagnostics and its number of records.
	TellsOutcome bool

	Stream    int // Or finding.None.
	From      wire.Side
	Time      time.Time
	TimeOfDay bool // Time has no date.
}

// Origin says which text a message's bytes were made from.
type Origin struct {
	Partial      bool
	TellsOutcome bool
	Edited       bool // The bytes are no longer those that the lines tell of.
	Line         int
	Marks        []encode.LineMark // By ascending offset.
}

// LineAt returns the line that the byte at an offset was made from.
func (o *Origin) LineAt(offset int) int {
	if at := o.firstMarkFrom(offset + 1); at > 0 {
		return o.Marks[at-1].Line
	}
	return o.Line
}

func (o *Origin) firstMarkFrom(offset int) int {
	return sort.Search(len(o.Marks), func(i int) bool { return o.Marks[i].Offset >= offset })
}

// MarksIn returns the marks of the values that start in a range of bytes.
func (o *Origin) MarksIn(start, end int) []encode.LineMark {
	return o.Marks[o.firstMarkFrom(start):o.firstMarkFrom(max(start, end))]
}

// LinesOf returns the lines of a range of bytes: those of the last value that starts no later, and of all that
// start within. isTold is false if that is only the message as a whole.
func (o *Origin) LinesOf(start, end int) (first, last int, isTold bool) {
	first, last = o.Line, o.Line
	if at := o.firstMarkFrom(start + 1); at > 0 {
		mark := o.Marks[at-1]
		first, last, isTold = mark.Line, mark.Last(), mark.Offset > 0
	}
	for _, mark := range o.MarksIn(start+1, end) {
		first, last, isTold = min(first, mark.Line), max(last, mark.Last()), true
	}
	return first, last, isTold
}
