package shell

import (
	"bytes"
	"strings"

	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/internal/stack"
)

// A grsLine is an element of GRS-1, printed as "(2,1) content" and indented by four blanks for each level.
type grsLine struct {
	depth   int
	element Fields
	line    int
	content []byte // With its line breaks.
}

func (l *grsLine) lastLine() int {
	return l.line + bytes.Count(bytes.TrimRight(l.content, "\n"), []byte("\n"))
}

func (r *Record) addGRS(line string, number int) bool {
	const indent, maxDepth = 4, 30
	bare := strings.TrimLeft(line, " ")
	depth := (len(line) - len(bare)) / indent
	tag, content, isClosed := strings.Cut(bare, ")")
	tag, isOpened := strings.CutPrefix(tag, "(")
	typ, value, hasType := strings.Cut(tag, ",")
	deepest := 0
	if len(r.grs) > 0 {
		deepest = min(r.grs[len(r.grs)-1].depth+1, maxDepth)
	}
	if !isOpened || !isClosed || !hasType || depth > deepest {
		return r.continueGRS(line)
	}
	var element Fields
	if !element.SetNumber("tagType", typ) && typ != "?" {
		return r.continueGRS(line)
	}
	const stringTags = "3" // The type for tags that a database names itself.
	if IsNumber(value) && typ != stringTags && value[0] != '0' {
		element.Set("tagValue", jsonvalue.NewNumber(value).In("numeric"))
	} else {
		element.Set("tagValue", jsonvalue.NewString(value).In("string"))
	}
	r.grs = append(r.grs, grsLine{depth, element, number, []byte(strings.TrimPrefix(content, " "))})
	return true
}

// continueGRS takes a further line of a string. The variants of an element are not read.
func (r *Record) continueGRS(line string) bool {
	bare := strings.TrimSpace(line)
	isVariant := strings.HasPrefix(bare, "class=") || strings.HasPrefix(bare, "variant #") ||
		bare == "---- variant list"
	if len(r.grs) == 0 || isVariant {
		return false
	}
	last := &r.grs[len(r.grs)-1]
	last.content = append(append(last.content, '\n'), line...)
	return true
}

func (f *Fields) setContent(text string) {
	switch text {
	case "[No data requested]":
		f.Set("content", jsonvalue.Value{}.In("noDataRequested"))
	case "[Element empty]":
		f.Set("content", jsonvalue.Value{}.In("elementEmpty"))
	case "[Element not there]":
		f.Set("content", jsonvalue.Value{}.In("elementNotThere"))
	case "":
	default:
		name, isOID := strings.CutPrefix(text, "OID: ")
		if !isOID {
			f.Set("content", jsonvalue.NewString(text).In("string"))
		} else if oid := OID(name, "schema"); oid != "" {
			f.Set("content", jsonvalue.NewString(oid).In("oid"))
		}
	}
}

// grsValue returns the GenericRecord whose first element is the first line.
func grsValue(lines []grsLine) jsonvalue.Value {
	var elements []jsonvalue.Value
	for len(lines) > 0 {
		first, end := lines[0], 1
		for end < len(lines) && lines[end].depth > first.depth {
			end++
		}
		first.element.setContent(string(first.content))
		if end > 1 {
			stack.Relieve()
			first.element.Set("content", grsValue(lines[1:end]).In("subtree"))
		}
		elements, lines = append(elements, first.element.On(first.line, lines[end-1].lastLine())), lines[end:]
	}
	return jsonvalue.NewArray(elements...)
}
