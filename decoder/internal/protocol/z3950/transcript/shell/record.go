package shell

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// The record syntaxes that are printed in ways of their own.
const (
	syntaxes    = "1.2.840.10003.5."
	mabSyntax   = syntaxes + "16"
	sutrsSyntax = syntaxes + "101"
	opacSyntax  = syntaxes + "102"
	grsSyntax   = syntaxes + "105"
)

type layout uint8

const (
	unreadable layout = iota
	marcLines
	plainText
	opacLines
	grsLines
)

// A Record takes the lines of a record.
type Record struct {
	Line int // On which it starts.
	// ToUTF8 says that the program converted the record for display.
	ToUTF8 bool
	// Escaped says that bytes outside ASCII are printed as \XE9.
	Escaped bool

	syntax             string
	layout             layout
	marc               marcRecord
	text               []byte
	textLine, lastLine int // On which the text starts, and the last that belongs to the record.
	opac               opac
	grs                []grsLine

	isShortened bool // Lines of its text were left out by hand.
}

// NewRecord starts a record in the syntax that YAZ gives that name.
func NewRecord(name string, line int) *Record {
	syntax := OID(name, "record-syntax")
	return &Record{Line: line, syntax: syntax, layout: layoutOf(syntax)}
}

func layoutOf(syntax string) layout {
	const firstOtherSyntax = 100 // The arcs before it are those of MARC.
	arc, _, _ := strings.Cut(strings.TrimPrefix(syntax, syntaxes), ".")
	number, _ := strconv.Atoi(arc)
	switch {
	case !strings.HasPrefix(syntax, syntaxes), syntax == mabSyntax:
		return unreadable
	case syntax == opacSyntax:
		return opacLines
	case syntax == grsSyntax:
		return grsLines
	case number < firstOtherSyntax:
		return marcLines
	case syntax == sutrsSyntax, arc == "109", arc == "112", arc == "1000":
		return plainText
	}
	return unreadable
}

// IsText reports whether any line may be a part of the record.
func (r *Record) IsText() bool { return r.layout == plainText }

// IsOPAC reports whether other records may stand inside this one.
func (r *Record) IsOPAC() bool { return r.layout == opacLines }

// Inner returns the record that the next line belongs to.
func (r *Record) Inner() *Record {
	if r.opac.inner != nil {
		return r.opac.inner
	}
	return r
}

// TakeAsText says that the record is printed as it came, since it is not what its syntax says.
func (r *Record) TakeAsText() { r.layout, r.Escaped = plainText, true }

// Add takes a line, and reports whether it belongs to the record. Without hasBreak, other output follows on the line.
func (r *Record) Add(line string, number int, hasBreak bool) bool {
	belongs := r.add(line, number, hasBreak)
	if belongs && strings.TrimSpace(line) != "" {
		r.lastLine = number
	}
	return belongs
}

func (r *Record) add(line string, number int, hasBreak bool) bool {
	switch r.layout {
	case marcLines:
		return r.marc.add(line, number)
	case opacLines:
		return r.opac.add(line, number)
	case grsLines:
		return r.addGRS(line, number)
	case plainText:
		r.textLine = cmp.Or(r.textLine, number)
		r.isShortened = r.isShortened || IsElision(line)
		r.text = append(r.text, line...)
		if hasBreak {
			r.text = append(r.text, '\n')
		}
		return true
	}
	return false
}

// DropBreak takes off a last line break that the program added.
func (r *Record) DropBreak() {
	if last := len(r.text) - 1; last >= 0 && r.text[last] == '\n' {
		r.text = r.text[:last]
	}
}

// Text returns a record that is text. Unless the program is seen to go on after it, it is cut after its last tag.
// XML that then lacks its end is left out, since its faults would be those of the paste.
func (r *Record) Text(isWhole bool) string {
	text := string(r.text)
	if r.Escaped {
		text = Unescape(text)
	}
	isXML := strings.HasPrefix(strings.TrimSpace(text), "<")
	if !isXML {
		return text
	}
	end := endOfRoot(text)
	switch {
	case r.isShortened, !isWhole && end < 0:
		return ""
	case !isWhole:
		return text[:end]
	}
	return text
}

// endOfRoot returns where the first element of XML is last closed, or -1.
func endOfRoot(text string) int {
	for tag := range strings.SplitSeq(text, "<") {
		end := strings.IndexAny(tag, " \t\n>")
		if end <= 0 || tag[0] == '?' || tag[0] == '!' {
			continue
		}
		closing := "</" + tag[:end] + ">"
		if at := strings.LastIndex(text, closing); at >= 0 {
			return at + len(closing)
		}
		break
	}
	return -1
}

// External returns the record as an EXTERNAL, without its encoding if that is not known.
func (r *Record) External(out reconstruct.Output, isWhole bool) jsonvalue.Value {
	var f Fields
	f.SetText("direct-reference", r.syntax)
	text := r.Text(isWhole)
	switch {
	case r.layout == opacLines:
		f = External(r.syntax, r.opac.value(out, isWhole)).Items
	case len(r.grs) > 0:
		last := &r.grs[len(r.grs)-1]
		last.content = bytes.TrimSuffix(last.content, []byte("\n")) // An empty line ends the record.
		f = External(r.syntax, grsValue(r.grs)).Items
	case r.marc.hasFields(), isWhole && !r.marc.builder.IsEmpty():
		f.Set("encoding", r.marcOctets(out).In("octet-aligned"))
	case text != "" && r.syntax == sutrsSyntax:
		f = External(r.syntax, r.onTextLines(jsonvalue.NewString(text))).Items
	case text != "":
		f.Set("encoding", r.onTextLines(Octets(text)).In("octet-aligned"))
	default:
		note := finding.InputLinesSkipped.New("this record is left out: it is cut short, or in a form that is not read")
		Report(out, note.Advise("yaz-client -m FILE saves the records that it receives."), r.Line)
	}
	return f.On(r.Line, r.lastLine)
}

func (r *Record) onTextLines(v jsonvalue.Value) jsonvalue.Value {
	v.Line, v.LastLine = r.textLine, r.lastLine
	return v
}

// IsASCII reports whether a text reads the same in every character set that a terminal may have.
func IsASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > '~' })
}

// Unescape turns each \XE9 into its byte.
func Unescape(text string) string {
	var plain []byte
	for {
		before, after, found := strings.Cut(text, `\X`)
		plain = append(plain, before...)
		if !found {
			return string(plain)
		}
		digits := after[:min(2, len(after))]
		value, err := strconv.ParseUint(digits, 16, 8)
		if err == nil && len(digits) == 2 && (value < ' ' || value > '~') {
			plain, text = append(plain, byte(value)), after[2:]
		} else {
			plain, text = append(plain, `\X`...), after
		}
	}
}

// NamedRecord returns a NamePlusRecord whose record is that alternative.
func NamedRecord(database, alternative string, record jsonvalue.Value) jsonvalue.Value {
	var f Fields
	f.SetText("name", database)
	f.Set("record", record.In(alternative))
	return f.On(record.Line, record.LastLine)
}

const maxResponse = 4 << 20

// A Budget bounds what is gathered for one message.
type Budget struct {
	spent int
	owed  int // It is counted with the next line.
}

// CountItem counts a record, a diagnostic or a term, whose values take far more than its line.
func (b *Budget) CountItem() {
	const perItem = 256
	b.owed += perItem
}

// Allows counts a line, and reports whether there is room for it. It reports the first for which there is none.
func (b *Budget) Allows(out reconstruct.Output, line string, number int) bool {
	const perLine = 64 // What its values take beside its text, in proportion.
	room := min(out.Limits().Message, maxResponse)
	hadRoom := b.spent <= room
	b.spent += len(line) + perLine + b.owed
	b.owed = 0
	if hadRoom && b.spent > room {
		f := finding.Limit.New("this response takes more than %d bytes to hold; its further lines are left out", room)
		Report(out, f.Advise("Show fewer records at a time, or save them with yaz-client -m FILE."), number)
	}
	return b.spent <= room
}
