package source

import (
	"bytes"
	"slices"
	"sort"
	"strings"

	"github.com/berlens/berlens/decoder/internal/arena"
	"github.com/berlens/berlens/decoder/internal/secret"
)

// Lines keeps the lines of a decoded text that its reader understood, and knows where they hold secrets.
// A line is known by its position among them.
type Lines struct {
	lines   arena.List[keptLine]
	bytes   arena.Bytes
	masked  map[int][]byte // Copies of the lines in which something is concealed.
	secrets [][]byte       // To be masked on any line.
	marker  secret.Marker

	// Concealing may take time in line with the text. Past that, every line is masked whole.
	size, work int
}

type keptLine struct {
	number int
	text   arena.Ref
}

// Len returns the number of lines.
func (l *Lines) Len() int { return l.lines.Len() }

// Number returns the number that a line has in the text.
func (l *Lines) Number(at int) int { return l.lines.At(at).number }

// Find returns the position of the first line that has that number or a greater one.
func (l *Lines) Find(number int) int {
	return sort.Search(l.Len(), func(at int) bool { return l.Number(at) >= number })
}

func (l *Lines) add(number int, text string) {
	l.lines.Add(keptLine{number, l.bytes.Add([]byte(text))})
	l.size += len(text) + 1
}

// drop takes back the last line, which was not understood and so may hold anything.
func (l *Lines) drop() {
	delete(l.masked, l.Len()-1)
	l.lines.DropLast()
}

// Text returns a line as it was given.
func (l *Lines) Text(at int) string { return string(l.given(at)) }

func (l *Lines) given(at int) []byte { return l.bytes.Get(l.lines.At(at).text) }

// Concealed returns a line with asterisks where the reader or a message has shown it to hold a secret.
func (l *Lines) Concealed(at int) string {
	if l.isExhausted() {
		return strings.Repeat("*", len(l.given(at)))
	}
	if masked := l.masked[at]; masked != nil {
		return string(masked)
	}
	return l.Text(at)
}

// Redacted is Concealed, with the secrets of all messages and whatever looks like credentials masked too.
func (l *Lines) Redacted(at int) string {
	text := []byte(l.Concealed(at))
	l.marker.MaskText(text, l.secrets)
	secret.MaskCredentials(text)
	return string(text)
}

// Learn adds secrets that any line may repeat.
func (l *Lines) Learn(secrets [][]byte) { l.secrets = secret.Gather(l.secrets, secrets) }

func (l *Lines) isExhausted() bool {
	const workPerByte, freeWork = 64, 16 << 20
	return l.work > freeWork+workPerByte*l.size
}

// visit calls f with the position of each line from first to last.
func (l *Lines) visit(first, last int, f func(at int)) {
	for at := l.Find(first); at < l.Len() && l.Number(at) <= last && !l.isExhausted(); at++ {
		l.work += len(l.given(at)) + 1
		f(at)
	}
}

func (l *Lines) maskedCopy(at int) []byte {
	if l.masked == nil {
		l.masked = map[int][]byte{}
	}
	if l.masked[at] == nil {
		l.masked[at] = slices.Clone(l.given(at))
	}
	return l.masked[at]
}

// Conceal masks a secret on the lines from first to last, and reports whether it is there.
// With wholly, it withholds the lines that have it.
func (l *Lines) Conceal(first, last int, text []byte, wholly bool) (found bool) {
	l.visit(first, last, func(at int) {
		if len(text) == 0 || !bytes.Contains(l.given(at), text) {
			return
		}
		found = true
		if wholly {
			l.withhold(at, true)
			return
		}
		given, masked := l.given(at), l.maskedCopy(at)
		for start := bytes.LastIndex(given, text); start >= 0; start = bytes.LastIndex(given[:start], text) {
			secret.Fill(masked[start : start+len(text)])
		}
	})
	return found
}

// Withhold masks the lines from first to last, but for the name of the field that they start with.
func (l *Lines) Withhold(first, last int) {
	l.visit(first, last, func(at int) { l.withhold(at, l.Number(at) == first) })
}

func (l *Lines) withhold(at int, keepsName bool) {
	value := bytes.TrimLeft(l.maskedCopy(at), " \t>")
	if keepsName {
		value = afterName(value)
	}
	secret.Fill(value)
}

// afterName takes off the `name ` of a log or the `"name": ` of JSON, if the line starts with one.
func afterName(line []byte) []byte {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-"
	name, isQuoted := bytes.CutPrefix(line, []byte(`"`))
	end := " "
	if isQuoted {
		end = `": `
	}
	if value, found := bytes.CutPrefix(bytes.TrimLeft(name, letters), []byte(end)); found {
		return value
	}
	return line
}
