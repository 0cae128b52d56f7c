package source

import (
	"encoding/hex"
	"strconv"
	"strings"
	"time"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/decoder/internal/wire"
)

const savedKind = "saved-messages"

// savedForm is what a session saves of reconstructed messages: a line of JSON for each call to a [Sink].
// Unlike the value form it keeps types, connections and what is unknown.
// Each line starts with the key "reconstructed", whose value says which other keys it has:
//
//	connect  client, server, fromStart. Connections are numbered from 0.
//	message  stream, from, bytes in hex, and their type or record; time in microseconds since 1970, timeOfDay;
//	         partial if an absent field is unknown, and tellsOutcome if no diagnostic is missing even so
//	lost     stream: messages may be missing here
//	end      stream, and from if it is known who closed it
func (s *Source) savedForm() reconstruct.Form {
	return reconstruct.Form{
		Kind:     savedKind,
		Title:    "a file that berlens saved from a log or another text",
		InPieces: true,
		Score:    scoreSaved,
		Open: func(out reconstruct.Output) reconstruct.Reader {
			r := &savedReader{source: s, out: out, open: map[int]bool{}}
			return reconstruct.NewJSONReader(out, true, r.take)
		},
	}
}

func scoreSaved(lines []string, _ bool) int {
	const certain = 1 << 20
	if len(lines) > 0 && strings.HasPrefix(lines[0], `{"reconstructed":"`) {
		return certain
	}
	return 0
}

type savedReader struct {
	source *Source
	out    reconstruct.Output
	open   map[int]bool
}

func (r *savedReader) take(v *jsonvalue.Value, _ string, isWhole bool) {
	if !isWhole || !r.read(v) {
		f := finding.InputUnreadable.New("this line is not as berlens saved it")
		r.out.Finding(f.Advise("Save the file again, or open the text that it was made from.").AtLine(v.Line, 0))
		r.out.Lost(finding.None)
	}
}

func (r *savedReader) read(v *jsonvalue.Value) bool {
	stream, err := strconv.Atoi(memberText(v, "stream"))
	if err != nil {
		stream = finding.None
	} else if !r.open[stream] {
		return false
	}
	switch memberText(v, "reconstructed") {
	case "connect":
		r.open[r.out.Connect(memberText(v, "client"), memberText(v, "server"), isSet(v, "fromStart"))] = true
	case "message":
		return r.readMessage(v, stream)
	case "lost":
		r.out.Lost(stream)
	case "end":
		if stream == finding.None {
			return false
		}
		delete(r.open, stream)
		r.out.Disconnect(stream, sideOf(v))
	default:
		return false
	}
	return true
}

func (r *savedReader) readMessage(v *jsonvalue.Value, stream int) bool {
	data, err := hex.DecodeString(memberText(v, "bytes"))
	if err != nil || len(data) == 0 {
		return false
	}
	origin := reconstruct.Origin{Partial: isSet(v, "partial"), TellsOutcome: isSet(v, "tellsOutcome"), Line: v.Line}
	m := Message{Stream: stream, From: sideOf(v), TimeOfDay: isSet(v, "timeOfDay"), Text: &origin}
	if microseconds, err := strconv.ParseInt(memberText(v, "time"), 10, 64); err == nil {
		m.Time = time.UnixMicro(microseconds).UTC()
	}
	if isSet(v, "record") {
		m.Form = Record
	} else if name := memberText(v, "type"); name != "" {
		m.Form = Encoded
		m.EncodedAs, err = r.source.Catalog.Lookup(name)
		if err != nil {
			return false
		}
	}
	r.source.emitBounded(&m, data)
	return true
}

func memberText(v *jsonvalue.Value, key string) string {
	if member := v.Member(key); member != nil {
		return member.Text
	}
	return ""
}

func isSet(v *jsonvalue.Value, key string) bool { return memberText(v, key) == "true" }

func sideOf(v *jsonvalue.Value) wire.Side {
	switch memberText(v, "from") {
	case "client":
		return wire.Client
	case "server":
		return wire.Server
	}
	return wire.Unknown
}
