package sru

import (
	"bytes"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
)

func isURL(data []byte) bool {
	return bytes.HasPrefix(data, []byte("http://")) || bytes.HasPrefix(data, []byte("https://"))
}

// cut splits a range at the first separator. Without one, the second part is empty.
func cut(data []byte, s span, separator byte) (before, after span) {
	size := bytes.IndexByte(s.In(data), separator)
	if size < 0 {
		return s, between(s.End, s.End)
	}
	return between(s.Start, s.Start+size), between(s.Start+size+1, s.End)
}

// parameters yields the names and values of a query string or a form.
func parameters(data []byte, s span) iter.Seq2[span, span] {
	return func(yield func(name, value span) bool) {
		for rest := s; rest.Size() > 0; {
			var pair span
			pair, rest = cut(data, rest, '&')
			if pair.Size() > 0 && !yield(cut(data, pair, '=')) {
				return
			}
		}
	}
}

// readTarget reads a URL, or the part of one that a request line has.
func (b *builder) readTarget(target span) {
	data := b.tree.Data
	path, query := cut(data, target, '?')
	afterScheme := path
	if isURL(path.In(data)) {
		afterScheme.Start += bytes.IndexByte(path.In(data), ':') + len("://")
	}
	host, _ := cut(data, afterScheme, '/')
	b.addIfAny("server", between(path.Start, host.End))
	b.addIfAny("path", between(host.End, path.End))
	b.readParameters(query)
}

func (b *builder) readParameters(s span) {
	for name, value := range parameters(b.tree.Data, s) {
		if !b.hasRoom(name.Start) {
			return
		}
		field := b.names.lookUp(b.bytes(name))
		b.unescapeURL(b.add(&b.root, field, leafType(field.text), value), value)
	}
}

// unescapeURL gives a node the value that its percent signs and plus signs stand for.
func (b *builder) unescapeURL(id tree.ID, s span) {
	escapes := bytes.Count(b.bytes(s), []byte("%")) + bytes.Count(b.bytes(s), []byte("+"))
	if escapes == 0 {
		return
	}
	data, j := b.tree.Data[:s.End], b.newJoiner(2*escapes+1)
	start := s.Start
	for at := start; at < s.End; {
		c, size := readEscape(data[at:])
		if size == 0 {
			at++
			continue
		}
		j.copy(between(start, at))
		j.replace(between(at, at+size), []byte{c})
		at += size
		start = at
	}
	j.copy(between(start, s.End))
	j.endAs(id)
}

// readEscape returns the byte that the escape at the start of text stands for. The size is 0 if there is none.
func readEscape(text []byte) (c byte, size int) {
	const escapeSize = len("%20")
	if text[0] == '+' {
		return ' ', 1
	}
	if text[0] != '%' || len(text) < escapeSize {
		return 0, 0
	}
	code, err := strconv.ParseUint(string(text[1:escapeSize]), 16, 8)
	if err != nil {
		return 0, 0
	}
	return byte(code), escapeSize
}

// nameRequest names a request by its parameters. SRU 2.0 has none for the operation.
func (b *builder) nameRequest() {
	root := b.tree.Root()
	named := requestFor(root.Child("operation").Bytes())
	method := string(root.Child("method").Bytes())
	switch {
	case method != "" && method != "GET" && method != "POST":
		b.rename(httpRequest)
	case named != "":
		b.rename(named)
	case hasAny(root, "scanClause", "x-pScanClause"):
		b.rename(scanRequest)
	case hasAny(root, "query", "x-pquery", "maximumRecords", "amp;query"):
		b.rename(searchRequest)
	case method != "POST" && mayBeDatabase(root.Child("path").Bytes()), hasAny(root, "version"):
		b.rename(explainRequest)
	default:
		b.rename(httpRequest)
	}
}

// requestFor returns the name of the request for a value of the parameter "operation", or "".
func requestFor(operation []byte) string {
	for _, name := range [...]string{searchRequest, scanRequest, explainRequest} {
		if string(operation) == operationOf(name) {
			return name
		}
	}
	return ""
}

func hasAny(parent tree.Node, names ...string) bool {
	for _, name := range names {
		if parent.Child(name).Exists() {
			return true
		}
	}
	return false
}

// mayBeDatabase tells a path from that of a file, such as a style sheet or an icon.
func mayBeDatabase(path []byte) bool {
	return bytes.IndexByte(path[bytes.LastIndexByte(path, '/')+1:], '.') < 0
}

// weighParameters tells whether a query string or a form is SRU's. A query alone may be any search engine's.
func weighParameters(text []byte) wire.Verdict {
	hasQuery, hasCompanion := false, false
	for name, value := range parameters(text, between(0, len(text))) {
		switch strings.ToLower(strings.TrimPrefix(string(name.In(text)), "amp;")) {
		case "operation":
			if slices.Contains([]string{"searchretrieve", "scan", "explain"}, strings.ToLower(string(value.In(text)))) {
				return wire.Yes
			}
		case "scanclause", "x-pquery", "x-pscanclause":
			return wire.Yes
		case "query":
			hasQuery = true
		case "maximumrecords", "startrecord", "recordschema", "recordpacking", "recordxmlescaping":
			hasCompanion = true
		case "version":
			hasCompanion = hasCompanion || slices.Contains([]string{"1.1", "1.2", "2.0"}, string(value.In(text)))
		}
	}
	switch {
	case hasQuery && hasCompanion:
		return wire.Yes
	case hasQuery || hasCompanion:
		return wire.Maybe
	}
	return wire.No
}

// weighTarget does the same for a URL, whose path may say SRU too. One without parameters may ask for explain.
func weighTarget(target []byte) wire.Verdict {
	path, query, _ := bytes.Cut(target, []byte("?"))
	if len(query) == 0 && mayBeDatabase(path) {
		return wire.Maybe
	}
	verdict := weighParameters(query)
	lower := bytes.ToLower(path)
	if verdict == wire.Maybe && (bytes.Contains(lower, []byte("/sru")) || bytes.Contains(lower, []byte("/srw"))) {
		return wire.Yes
	}
	return verdict
}
