// Package http1 finds the parts of HTTP/1.x messages (RFC 9112), as ranges of the caller's bytes.
// It knows nothing of SRU. It accepts a bare line feed as a line end, which pasted text has.
package http1

import (
	"bytes"
	"iter"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/markup"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// MaxHead is the most bytes that a message may have before its body.
const MaxHead = 64 << 10

// A Span is a range of the data.
type Span = markup.Span

// A Head is a start line and the header fields after it.
type Head struct {
	Method, Target Span // Of a request.
	Status, Reason Span // Of a response.
	Version        Span
	Fields         Span // Their lines, without the empty one.

	Size     int  // With the empty line, and with any interim responses before it.
	Complete bool // The empty line is there.
	Code     int  // The status as a number, or 0.

	Length   int // From Content-Length, or -1.
	Chunked  bool
	Encoding string // From Content-Encoding, in lower case.
	Type     string // From Content-Type, in lower case.
}

// IsRequest reports whether h is that of a request.
func (h *Head) IsRequest() bool { return h.Method.Size() > 0 }

// HasNoBody reports whether the message ends with its head (RFC 9112, 6.3).
func (h *Head) HasNoBody() bool {
	const noContent, notModified = 204, 304
	if h.IsRequest() {
		return !h.Chunked && h.Length <= 0
	}
	return h.Code == noContent || h.Code == notModified
}

// Tools print the status lines of HTTP/2 and 3 in the manner of 1.
var openings = [...]string{
	"GET /", "GET http", "POST /", "POST http", "HTTP/1.0 ", "HTTP/1.1 ", "HTTP/2 ", "HTTP/2.0 ", "HTTP/3 ",
	"HEAD /", "OPTIONS /", "PUT /", "DELETE /",
}

// Starts tells whether prefix opens a request or a response.
func Starts(prefix []byte) wire.Verdict {
	if len(prefix) > 0 && (prefix[0] < 'D' || prefix[0] > 'P') {
		return wire.No
	}
	verdict := wire.No
	for _, opening := range openings {
		size := min(len(prefix), len(opening))
		if string(prefix[:size]) != opening[:size] {
			continue
		}
		if size == len(opening) {
			return wire.Yes
		}
		verdict = wire.Maybe
	}
	return verdict
}

// IsResponse reports whether data starts with a status line.
func IsResponse(data []byte) bool { return bytes.HasPrefix(data, []byte("HTTP/")) }

// line returns the line at an offset without its end, and where the next starts. It reports whether it has an end.
func line(data []byte, at int) (text Span, next int, ended bool) {
	size := bytes.IndexByte(data[at:], '\n')
	if size < 0 {
		return Span{Start: at, End: len(data)}, len(data), false
	}
	end := at + size
	for end > at && (data[end-1] == '\r' || isBlank(data[end-1])) {
		end--
	}
	return Span{Start: at, End: end}, at + size + 1, true
}

// ReadHead reads as much of a head as data holds. It passes over interim responses, such as 100 Continue.
func ReadHead(data []byte) Head {
	data = data[:min(len(data), MaxHead)]
	h := readOneHead(data, 0)
	for h.Complete && h.Code/100 == 1 && Starts(data[h.Size:]) != wire.No {
		if h.Size == len(data) {
			h.Complete = false
			break
		}
		h = readOneHead(data, h.Size)
	}
	return h
}

func readOneHead(data []byte, start int) Head {
	h := Head{Length: -1}
	first, at, _ := line(data, start)
	h.readStartLine(data, first)
	h.Fields, h.Size = Span{Start: at, End: at}, at
	for at < len(data) {
		if data[at] == '<' { // People leave out the empty line when they paste.
			h.Complete = true
			break
		}
		text, next, ended := line(data, at)
		h.Size, at = next, next
		if ended && text.Size() == 0 {
			h.Complete = true
			break
		}
		h.Fields.End = next
	}
	for name, value := range h.EachField(data) {
		h.note(name.In(data), value.In(data))
	}
	return h
}

func (h *Head) readStartLine(data []byte, s Span) {
	first, rest := cutWord(data, s)
	if IsResponse(s.In(data)) {
		h.Version = first
		h.Status, h.Reason = cutWord(data, rest)
		h.Code, _ = strconv.Atoi(string(h.Status.In(data)))
		return
	}
	h.Method, h.Target = first, rest
	// Searching from the end keeps a target whose spaces were not escaped.
	if at := bytes.LastIndex(rest.In(data), []byte(" HTTP/")); at >= 0 {
		h.Target.End = rest.Start + at
		h.Version = Span{Start: h.Target.End + 1, End: s.End}
	}
}

func cutWord(data []byte, s Span) (word, rest Span) {
	size := bytes.IndexByte(s.In(data), ' ')
	if size < 0 {
		return s, Span{Start: s.End, End: s.End}
	}
	return Span{Start: s.Start, End: s.Start + size}, Span{Start: s.Start + size + 1, End: s.End}
}

func (h *Head) note(name, value []byte) {
	is := func(field string) bool { return len(name) == len(field) && bytes.EqualFold(name, []byte(field)) }
	switch {
	case is("Content-Length"):
		if length, err := strconv.ParseUint(string(value), 10, 30); err == nil {
			h.Length = int(length)
		}
	case is("Transfer-Encoding"):
		h.Chunked = strings.Contains(strings.ToLower(string(value)), "chunked")
	case is("Content-Encoding"):
		h.Encoding = strings.ToLower(string(value))
	case is("Content-Type"):
		h.Type = strings.ToLower(string(value))
	}
}

// EachField yields the name and the value of each header field, with the lines that continue it.
// A line without a colon is all value.
func (h *Head) EachField(data []byte) iter.Seq2[Span, Span] {
	return func(yield func(name, value Span) bool) {
		data := data[:h.Fields.End]
		for at := h.Fields.Start; at < len(data); {
			value, next, _ := line(data, at)
			colon := bytes.IndexByte(value.In(data), ':')
			name := Span{Start: at, End: at + max(colon, 0)}
			for next < len(data) && isBlank(data[next]) {
				var more Span
				more, next, _ = line(data, next)
				value.End = more.End
			}
			value.Start += colon + 1
			for value.Start < value.End && isBlank(data[value.Start]) {
				value.Start++
			}
			if !yield(name, value) {
				return
			}
			at = next
		}
	}
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }
