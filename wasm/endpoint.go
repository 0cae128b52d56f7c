//go:build js && wasm

package main

import (
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall/js"

	"github.com/berlens/berlens/endpoint"
)

// src/worker/codec.ts is the other side of these.
var endpointOperations = map[string]operation{"configure": configureEndpoint, "answer": answer}

var configured *endpoint.Endpoint

// configureEndpoint answers with the size of the longest body.
func configureEndpoint(args js.Value) (_ []byte, err error) {
	configured, err = endpoint.New(strings.Fields(text(args, "limits")))
	if err != nil {
		return nil, err
	}
	debug.SetMemoryLimit(int64(number(args, "heap")))
	return numberJSON(configured.MaxBody()), nil
}

// A window is one JavaScript array that all bytes pass through. An array for each chunk would
// stay in memory until Go's collector ran, which knows nothing of its size.
type window struct{ args, array js.Value }

// fill copies the request's body from JavaScript.
func (w window) fill(body []byte) []byte {
	for rest := body; len(rest) > 0; {
		available := w.args.Call("fill").Int()
		n := js.CopyBytesToGo(rest[:available], w.array)
		rest = rest[n:]
	}
	return body
}

func (w window) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		n := js.CopyBytesToJS(w.array, rest)
		rest = rest[n:]
		if !w.args.Call("drain", n).Bool() {
			return 0, io.ErrShortWrite
		}
	}
	return len(data), nil
}

func answer(args js.Value) ([]byte, error) {
	const large = 512 << 10
	if number(args, "length") > large {
		runtime.GC() // Large allocations need room in one piece, which garbage would split.
	}
	w := window{args, args.Get("window")}
	response := configured.Answer(endpoint.Request{
		Method:          text(args, "method"),
		Path:            text(args, "path"),
		Query:           text(args, "query"),
		ContentType:     text(args, "contentType"),
		ContentEncoding: text(args, "contentEncoding"),
		Body:            w.fill(make([]byte, number(args, "length"))),
		TooLarge:        args.Get("tooLarge").Truthy(),
	}, w)
	if response.Problem != nil {
		args.Call("discard")
		_, _ = w.Write(response.Problem) // The other side knows when it has refused.
	}
	var header []string
	for _, field := range response.Header {
		header = append(header, fmt.Sprintf("[%q,%q]", field[0], field[1])) // Headers are printable ASCII.
	}
	const layout = `{"status":%d,"describes":%t,"headers":[%s]}`
	return fmt.Appendf(nil, layout, response.Status, response.Describes, strings.Join(header, ",")), nil
}
