package endpoint

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder"
)

const plainText = "text/plain; charset=utf-8"

// Every other format is plain text: MARCXML too, since a browser would run scripts in any XML type.
var mediaTypes = map[string]string{
	"json": "application/json", "value": "application/jsonl", "marcjson": "application/jsonl",
	"iso2709": "application/marc", "binary": "application/octet-stream",
}

func (c *call) decode() Response {
	c.form = cmp.Or(c.form, "json")
	options := decoder.PrintOptions{Format: c.form, MostHeld: c.limits.maxResponse(), Parallel: true}
	tally, err := c.decoder.Print(&c.out, bytes.NewReader(c.input), options)
	switch {
	case errors.Is(err, decoder.ErrTooLong):
		return c.tooLong("format=summary is the shortest, and ")
	case err != nil:
		return wrongOption(err)
	case tally.Unreadable():
		return c.unreadable()
	}
	return c.success().
		with("Berlens-Errors", strconv.Itoa(tally.Errors)).
		with("Berlens-Warnings", strconv.Itoa(tally.Warnings)).
		with("Access-Control-Expose-Headers", "Berlens-Errors, Berlens-Warnings")
}

// unreadable returns a problem that also holds the members of the JSON document, whatever format was asked for.
func (c *call) unreadable() Response {
	var document bytes.Buffer
	out := &boundedWriter{w: &document, left: c.limits.maxResponse()}
	options := decoder.PrintOptions{Format: "json", ProtocolsOf: c.form, MostHeld: out.left}
	if _, err := c.decoder.Print(out, bytes.NewReader(c.input), options); err != nil {
		return c.tooLong("")
	}
	detail := "the body holds no message"
	if cause := firstCause(document.Bytes()); cause != "" {
		detail += ": " + cause
	}
	return refuse(422, "unreadable", detail).withMembers(bytes.TrimSpace(document.Bytes()))
}

// firstCause returns the text of the worst finding. Reading it back costs less than decoding once more.
func firstCause(document []byte) string {
	for _, severity := range []string{"error", "warning", "note"} {
		if _, rest, found := bytes.Cut(document, []byte(`"severity":"`+severity+`","text":`)); found {
			quoted, _ := strconv.QuotedPrefix(string(rest))
			text, _ := strconv.Unquote(quoted)
			return text
		}
	}
	return ""
}

func (c *call) encode() Response {
	c.form = cmp.Or(c.form, "binary")
	if c.form != "binary" && c.form != "hex" && c.form != "base64" {
		return wrongOption(errors.New("unknown output form " + quoteShort(c.form) + "; choose binary, hex or base64"))
	}
	values, warnings, err := c.decoder.EncodeWithWarnings(c.input)
	if err != nil {
		return refuse(422, "invalid-value", err.Error()).withMembers(placeOf(err))
	}
	const chunkSize = 64 << 10 // Each write may be a call into JavaScript, so small values are gathered.
	var pending []byte
	for i, value := range values {
		switch c.form {
		case "hex":
			pending = append(hex.AppendEncode(pending, value), '\n')
		case "base64":
			pending = append(base64.StdEncoding.AppendEncode(pending, value), '\n')
		default:
			pending = append(pending, value...)
		}
		if len(pending) >= chunkSize || i == len(values)-1 {
			if _, err := c.out.Write(pending); err != nil {
				return c.tooLong("")
			}
			pending = pending[:0]
		}
	}
	return c.success().withWarnings(warnings)
}

// withWarnings counts what is wrong with encoded values, and gives the first few in words: headers must stay short.
func (r Response) withWarnings(warnings []decoder.Finding) Response {
	const maxListed, maxLength = 5, 400
	r = r.with("Berlens-Warnings", strconv.Itoa(len(warnings))).
		with("Access-Control-Expose-Headers", "Berlens-Warnings, Berlens-Warning-Text")
	if len(warnings) == 0 {
		return r
	}
	var listed []string
	for _, w := range warnings[:min(len(warnings), maxListed)] {
		line := strings.Map(replaceUnquotable, w.Code+": "+w.Text)
		listed = append(listed, `"`+line[:min(len(line), maxLength)]+`"`)
	}
	return r.with("Berlens-Warning-Text", strings.Join(listed, ", "))
}

// replaceUnquotable leaves only what a quoted string in a header can hold without escapes.
func replaceUnquotable(c rune) rune {
	switch {
	case c == '"':
		return '\''
	case c < ' ' || c > '~' || c == '\\':
		return '?'
	}
	return c
}

func (c *call) success() Response {
	return Response{Status: 200}.with("Content-Type", cmp.Or(mediaTypes[c.form], plainText))
}

func (c *call) tooLong(hint string) Response {
	limit := strconv.Itoa(c.limits.maxResponse())
	detail := "the answer would be longer than the limit of " + limit + " bytes; " + hint + sizeAdvice
	return refuse(413, "response-too-large", detail)
}

// A boundedWriter fails from the write that would exceed its limit.
type boundedWriter struct {
	w    io.Writer
	left int
}

func (b *boundedWriter) Write(data []byte) (int, error) {
	b.left -= len(data)
	if b.left < 0 {
		return 0, decoder.ErrTooLong
	}
	return b.w.Write(data)
}
