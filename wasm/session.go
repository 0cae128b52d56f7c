//go:build js && wasm

package main

import (
	"bufio"
	"errors"
	"runtime"
	"runtime/debug"
	"syscall/js"
	"time"

	"github.com/berlens/berlens/decoder"
)

const (
	largeInput     = 32 << 20
	maxStep        = 200 * time.Millisecond
	saveBufferSize = 64 << 10
)

// How far the heap may grow between collections, in percent.
const (
	gcIdle       = 100
	gcDecoding   = 300
	gcLargeInput = 25
)

var (
	sessions    = map[int]*decoder.Session{}
	lastSession int
	gcPercent   = gcIdle
)

func openSession(d *decoder.Decoder, args js.Value) ([]byte, error) {
	lastSession++
	sessions[lastSession] = d.Open(puller{args.Get("pull")})
	return numberJSON(lastSession), nil
}

// A request is a call on a session.
type request struct {
	*decoder.Session
	args   js.Value
	index  int
	redact bool
}

func withSession(op func(request) ([]byte, error)) operation {
	return func(args js.Value) ([]byte, error) {
		s := sessions[number(args, "session")]
		if s == nil {
			return nil, errors.New("the session is closed")
		}
		r := request{Session: s, args: args, index: number(args, "index"), redact: s.Redacts()}
		if redact := args.Get("redact"); redact.Type() == js.TypeBoolean {
			r.redact = redact.Bool()
		}
		return op(r)
	}
}

func (r request) number(key string) int { return number(r.args, key) }

// setGCPercent sets how far the heap may grow between collections. That of a large input
// is mostly kept messages, which hold no pointers, so collecting it often costs little.
func (r request) setGCPercent(percent int) {
	if r.Bytes() > largeInput {
		percent = gcLargeInput
	}
	if percent != gcPercent {
		debug.SetGCPercent(percent)
		gcPercent = percent
	}
}

func (r request) push(err error, chunks ...[]byte) ([]byte, error) {
	for _, chunk := range chunks {
		_, _ = pusherOf(r.args).Write(chunk)
	}
	return nil, err
}

var sessionOperations = map[string]operation{
	"step":     withSession(step),
	"messages": withSession(messageRows),
	"close":    closeSession,
	"overview": withSession(func(r request) ([]byte, error) { return r.Overview(), nil }),
	"rows": withSession(func(r request) ([]byte, error) {
		return r.Rows(list(r.args.Get("indexes"), wholeNumber))
	}),
	"message": withSession(func(r request) ([]byte, error) { return r.Message(r.index, r.redact) }),
	"findings": withSession(func(r request) ([]byte, error) {
		return r.Findings(r.number("start"), r.number("count")), nil
	}),
	"findingsOf":    withSession(func(r request) ([]byte, error) { return r.FindingsOf(r.index) }),
	"verdict":       withSession(func(r request) ([]byte, error) { return r.Verdict(), nil }),
	"findingGroups": withSession(func(r request) ([]byte, error) { return r.FindingGroups(), nil }),
	"findingsInGroup": withSession(func(r request) ([]byte, error) {
		return r.FindingsInGroup(r.number("group"), r.number("start"), r.number("count")), nil
	}),
	"streams": withSession(func(r request) ([]byte, error) {
		return r.Streams(r.number("start"), r.number("count")), nil
	}),
	"filter": withSession(func(r request) ([]byte, error) {
		f := decoder.Filter{
			Stream:   r.number("stream"),
			Name:     text(r.args, "name"),
			Severity: text(r.args, "severity"),
			Text:     text(r.args, "text"),
		}
		return r.Filter(f, r.number("start"), duration(r.args)), nil
	}),
	"outline": withSession(func(r request) ([]byte, error) {
		arrays, err := r.Outline(r.index, r.redact)
		return r.push(err, arrays...)
	}),
	"nodes": withSession(func(r request) ([]byte, error) {
		return r.Nodes(r.index, list(r.args.Get("ids"), wholeNumber), r.redact)
	}),
	"details": withSession(func(r request) ([]byte, error) { return r.Details(r.index, r.number("id"), r.redact) }),
	"locate": withSession(func(r request) ([]byte, error) {
		id, err := r.Locate(r.index, text(r.args, "path"), r.number("offset"), r.number("length"))
		return numberJSON(id), err
	}),
	"search":      withSession(func(r request) ([]byte, error) { return r.Search(r.index, text(r.args, "text")) }),
	"rank":        withSession(func(r request) ([]byte, error) { return r.Rank(r.index) }),
	"fittingType": withSession(func(r request) ([]byte, error) { return namesJSON([]string{r.FittingType()}), nil }),
	"conversion":  withSession(func(r request) ([]byte, error) { return r.Conversion(text(r.args, "format")), nil }),
	"record": withSession(func(r request) ([]byte, error) {
		file, conversion, err := r.Record(r.index, r.number("id"), text(r.args, "format"), r.redact)
		_, err = r.push(err, file)
		return conversion, err
	}),
	"edit": withSession(func(r request) ([]byte, error) {
		data, err := r.Edit(r.index, r.number("id"), text(r.args, "text"))
		return r.push(err, data)
	}),
	"replace": withSession(func(r request) ([]byte, error) {
		return nil, r.Replace(r.index, bytesOf(r.args.Get("bytes")))
	}),
	"write": withSession(func(r request) ([]byte, error) {
		return nil, r.Write(pusherOf(r.args), text(r.args, "format"), r.redact)
	}),
	"lines": withSession(func(r request) ([]byte, error) { return r.Lines(r.index, r.redact) }),
	"pack": withSession(func(r request) ([]byte, error) {
		index := r.number("message")
		if index < 0 && !r.args.Get("message").IsUndefined() {
			return nil, errors.New("message must be the index of a message")
		}
		packed, err := r.Pack(index, r.redact)
		return r.push(err, packed)
	}),
	"save": withSession(func(r request) ([]byte, error) {
		w := bufio.NewWriterSize(pusherOf(r.args), saveBufferSize)
		extension := r.Save(w, r.redact)
		return namesJSON([]string{extension}), w.Flush()
	}),
}

// step decodes for the time asked for. It does so in parts, to notice when the input has become large.
func step(r request) ([]byte, error) {
	defer r.setGCPercent(gcIdle)
	for left := max(duration(r.args), 1); left > 0; left -= maxStep {
		r.setGCPercent(gcDecoding)
		if done := r.Step(min(left, maxStep)); done {
			break
		}
	}
	return r.Overview(), nil
}

func messageRows(r request) ([]byte, error) {
	start, count := r.number("start"), r.number("count")
	var indexes []int
	for i := start; i >= 0 && i < r.Len() && len(indexes) < count; i++ {
		indexes = append(indexes, i)
	}
	return r.Rows(indexes)
}

func closeSession(args js.Value) ([]byte, error) {
	id := number(args, "session")
	s := sessions[id]
	worthCollecting := s != nil && s.Bytes() > largeInput/8
	delete(sessions, id)
	if worthCollecting {
		debug.SetGCPercent(gcIdle)
		gcPercent = gcIdle
		runtime.GC() // So that the next input reuses this one's memory, which wasm cannot give back.
	}
	return nil, nil
}
