package reconstruct

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/internal/stack"
)

// MaxJSONItems bounds the members and elements of one JSON value, since each takes far more memory than its text.
const MaxJSONItems = 200_000

// JSONStart returns the start of the JSON in some lines without its blanks, or "" if no line starts an object
// or an array. isFirst says that no other text comes before it.
func JSONStart(lines []string) (start string, isFirst bool) {
	const maxSize = 16 << 10
	var text []byte
	isFirst = true
	for _, line := range lines {
		line = strings.TrimSpace(line)
		if len(text) == 0 && !startsJSON(line) {
			isFirst = isFirst && isFiller(line)
			continue
		}
		for i := 0; i < len(line) && len(text) < maxSize; i++ {
			if line[i] > ' ' {
				text = append(text, line[i])
			}
		}
	}
	return string(text), isFirst
}

// startsJSON tells an object or an array from a word in brackets, such as a log's "[warn]".
func startsJSON(line string) bool {
	rest := strings.TrimLeft(line, "[{ \t")
	return len(rest) < len(line) && (rest == "" || strings.IndexByte(`"]}`, rest[0]) >= 0)
}

func isFiller(line string) bool {
	return line == "" || strings.HasPrefix(line, "```") || strings.HasPrefix(line, "//")
}

// A jsonReader cuts a text into its objects and arrays, and holds only one at a time.
type jsonReader struct {
	out        Output
	opensLists bool
	take       func(v *jsonvalue.Value, text string, isWhole bool)

	text        []byte // Of the value that is open.
	first, last int    // Its lines.
	depth       int
	items       int
	inString    bool
	isEscaped   bool
	isTooLarge  bool
	listLine    int // On which a list of values was opened that is not closed yet, or 0.
}

// NewJSONReader returns a reader for a form whose lines come [Form.InPieces]. It calls take with each object
// or array, in which every value has its Line, and with the text of it. With opensLists, an array stands for
// its objects. A fault of the JSON is reported, and what comes before it is taken as a value that is not whole.
func NewJSONReader(out Output, opensLists bool, take func(v *jsonvalue.Value, text string, isWhole bool)) Reader {
	return &jsonReader{out: out, opensLists: opensLists, take: take}
}

func (r *jsonReader) Line(text string, number int) bool {
	if number == r.last {
		return r.read(text)
	}
	if r.depth > 0 && r.breaksOffBefore(text) {
		r.endValue()
	}
	r.last = number
	if r.depth > 0 {
		r.keep("\n")
	}
	trimmed := strings.TrimSpace(text)
	switch {
	case isFiller(trimmed):
		return true
	case r.depth == 0 && !startsJSON(trimmed) && trimmed[0] != ',' && trimmed[0] != ']':
		return false
	}
	return r.read(text)
}

// read takes a line or a piece of one, and reports whether it has only values and what stands between them.
func (r *jsonReader) read(text string) bool {
	understood := true
	for text != "" {
		if r.depth > 0 || text[0] == '{' || text[0] == '[' && !r.opensLists {
			text = r.scan(text)
			continue
		}
		switch text[0] {
		case '[':
			r.listLine = r.last
		case ']':
			r.listLine = 0
		case ',', ' ', '\t', '\r', "\u00a0"[0], "\u00a0"[1]:
		default:
			understood = false
		}
		text = text[1:]
	}
	return understood
}

// breaksOffBefore reports whether the open value was cut short, so that one broken line does not swallow the rest.
func (r *jsonReader) breaksOffBefore(line string) bool {
	startsNext := len(line) > 2 && line[:2] == `{"` && line[2] > '9'
	return r.inString || startsNext && r.first == r.last && len(r.text) > 0 && r.text[len(r.text)-1] != '['
}

// scan reads up to the end of the value that is open or starts here, and returns the rest of text.
func (r *jsonReader) scan(text string) (rest string) {
	if r.depth == 0 {
		r.first = r.last
	}
	for i := range len(text) {
		switch c := text[i]; {
		case r.isEscaped:
			r.isEscaped = false
		case c == '"':
			r.inString = !r.inString
		case r.inString:
			r.isEscaped = c == '\\'
		case c == ',':
			r.items++
		case c == '{' || c == '[':
			r.depth++
			r.items++
		case c == '}' || c == ']':
			r.depth--
			if r.depth == 0 {
				r.keep(text[:i+1])
				r.endValue()
				return text[i+1:]
			}
		}
	}
	r.keep(text)
	return ""
}

func (r *jsonReader) keep(text string) {
	if r.items > MaxJSONItems || len(r.text)+len(text) > r.out.Limits().Message {
		r.isTooLarge = true
	}
	if !r.isTooLarge {
		r.text = append(r.text, text...)
	}
}

func (r *jsonReader) endValue() {
	text := string(r.text)
	switch {
	case r.items > MaxJSONItems:
		f := finding.Limit.New("the JSON value has more than the limit of %d items, and is not read", MaxJSONItems)
		r.out.Finding(f.Advise("Take the records out of what is around them, as with jq.").AtLine(r.first, 0))
	case r.isTooLarge:
		const words = "the JSON value is longer than the limit of %d bytes on a message, and is not read"
		f := finding.Limit.New(words, r.out.Limits().Message)
		r.out.Finding(f.Advise("%s", limit.Advice("message")).AtLine(r.first, 0))
	default:
		v, err := jsonvalue.Parse(text)
		if err != nil {
			r.reportSyntax(text, err)
		}
		lines := lineCounter{text: text, line: r.first}
		lines.number(&v)
		v.LastLine = r.first + strings.Count(strings.TrimSpace(text), "\n")
		r.take(&v, text, err == nil)
	}
	r.text, r.depth, r.items = r.text[:0], 0, 0
	r.inString, r.isEscaped, r.isTooLarge = false, false, false
}

func (r *jsonReader) reportSyntax(text string, err *jsonvalue.Error) {
	if r.depth > 0 && (r.inString || strings.Contains(err.Problem, "no closing") || err.Offset >= len(text)) {
		f := finding.Truncated.New("the JSON that starts on line %d breaks off", r.first)
		r.out.Finding(f.Advise("Copy it again, whole and without wrapping its lines.").AtLine(r.last, 0))
		r.listLine = 0
		return
	}
	line := r.first + strings.Count(text[:min(err.Offset, len(text))], "\n")
	f := finding.InputUnreadable.New("the JSON is faulty%s", Expectation(err.Problem))
	r.out.Finding(f.Advise("Mend the line, or copy the text again.").AtLine(line, 0))
}

// Expectation returns ": expected …" from the words of an error, without what was found, which may be a password.
// For other words it returns "".
func Expectation(problem string) string {
	expected, _, _ := strings.Cut(problem, ", found ")
	if !strings.HasPrefix(expected, "expected ") {
		return ""
	}
	return ": " + expected
}

func (r *jsonReader) End() {
	if r.depth > 0 {
		r.endValue()
	}
	if r.listLine > 0 {
		f := finding.Truncated.New("the list that starts here is not closed, so more may have followed")
		r.out.Finding(f.As(finding.Note).Advise("If something is missing, copy the text again.").AtLine(r.listLine, 0))
	}
}

// A lineCounter gives values their lines, in the order of the text.
type lineCounter struct {
	text   string
	offset int
	line   int
}

func (c *lineCounter) number(v *jsonvalue.Value) {
	stack.Relieve()
	if v.Offset > c.offset {
		c.line += strings.Count(c.text[c.offset:v.Offset], "\n")
		c.offset = v.Offset
	}
	v.Line = c.line
	for i := range v.Items {
		c.number(&v.Items[i])
	}
}
