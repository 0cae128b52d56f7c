package apdulog

import (
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/schema"
)

// An entry is one line of the log, or several if a string runs over them.
type entry struct {
	name     string // YAZ's name for the field, if it prints one.
	text     string // The value. For a string, its bytes once they are all read.
	line     int
	lastLine int // Of a string, or else 0.
	indent   int
	size     int // The bytes that an OCTET STRING or a BIT STRING is said to have.
	kind     kind
	untold   bool // The log does not hold the value.
}

type kind uint8

const (
	nothing kind = iota // No line of an APDU log.
	opening
	closing
	choice
	number
	truth
	null
	oid
	characters
	octets
	bits
	anyValue
)

// parseEntry reads a line. A string's text is left as it is printed, without an opening quote.
func parseEntry(line string) entry {
	indent, rest := cutIndent(line)
	e := parseValue(rest)
	if name, value, _ := strings.Cut(rest, " "); e.kind == nothing && isName(name) {
		e = parseValue(value)
		e.name = name
	}
	e.indent = indent
	return e
}

// cutIndent returns how far a line is indented. From 16 levels on, YAZ prints the level as a number.
func cutIndent(line string) (indent int, rest string) {
	const tabWidth, levelWidth = 8, 2
	rest = strings.TrimLeft(line, " \t\u00a0")
	for _, c := range line[:len(line)-len(rest)] {
		indent++
		if c == '\t' {
			indent += (tabWidth - indent%tabWidth) % tabWidth
		}
	}
	numbered, ok := strings.CutPrefix(rest, "level=")
	if !ok {
		return indent, rest
	}
	digits, after, _ := strings.Cut(numbered, " ")
	level, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return indent, rest
	}
	return indent + levelWidth*int(level), strings.TrimLeft(after, " \u00a0")
}

func parseValue(text string) entry {
	if rest, ok := strings.CutPrefix(text, "'"); ok {
		return entry{kind: characters, text: rest}
	}
	if rest, ok := strings.CutPrefix(text, "OCTETSTRING(len="); ok {
		return parseSized(octets, rest)
	}
	text = strings.TrimRight(text, " \t\r")
	switch text {
	case "{":
		return entry{kind: opening}
	case "}":
		return entry{kind: closing}
	case "choice":
		return entry{kind: choice}
	case "NULL":
		return entry{kind: null}
	case "TRUE", "FALSE":
		return entry{kind: truth, text: text}
	}
	if rest, ok := strings.CutPrefix(text, "BITSTRING(len="); ok {
		return parseSized(bits, rest)
	}
	if arcs, ok := strings.CutPrefix(text, "OID: "); ok && consistsOf(arcs, "0123456789 ") {
		// YAZ stops printing at an arc above 32767, as the number of an enterprise may be.
		const enterprises = "1 3 6 1 4 1"
		return entry{kind: oid, text: strings.Join(strings.Fields(arcs), "."), untold: arcs == enterprises}
	}
	if strings.HasPrefix(text, "ANY (len=") {
		return entry{kind: anyValue, untold: true}
	}
	if consistsOf(strings.TrimPrefix(text, "-"), "0123456789") {
		return entry{kind: number, text: text}
	}
	return entry{}
}

// parseSized reads what follows "(len=".
func parseSized(k kind, text string) entry {
	digits, rest, closed := strings.Cut(text, ")")
	size, err := strconv.ParseUint(digits, 10, 31)
	if !closed || err != nil {
		return entry{}
	}
	return entry{kind: k, size: int(size), text: strings.TrimPrefix(rest, " ")}
}

func consistsOf(text, set string) bool { return text != "" && strings.Trim(text, set) == "" }

func isName(word string) bool {
	for i := range len(word) {
		c := word[i]
		isLetter := c|0x20 >= 'a' && c|0x20 <= 'z'
		if !isLetter && (i == 0 || c != '_' && (c < '0' || c > '9')) {
			return false
		}
	}
	return word != ""
}

// headingOf returns the PDU that a line opens, or nil. A prompt, or any output
// of the program that has no line break yet, may stand before the name.
func headingOf(line string) *schema.Field {
	line, ok := strings.CutSuffix(strings.TrimRight(line, " \t\r"), " {")
	mayBePDU := strings.HasSuffix(line, "Request") || strings.HasSuffix(line, "Response") ||
		strings.HasSuffix(line, "close")
	if !ok || !mayBePDU {
		return nil
	}
	for _, pdu := range apdu.Type().Fields {
		if strings.HasSuffix(line, pdu.Name) {
			return pdu
		}
	}
	return nil
}
