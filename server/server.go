// Package server offers berlens's endpoint and page as an [http.Handler].
// It keeps nothing between requests, and logs nothing.
package server

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"runtime"
	"strconv"
	"strings"

	"github.com/berlens/berlens/endpoint"
)

// Options configure the handler. The zero value serves the endpoint with its default limits.
type Options struct {
	// Limits holds settings such as "body=8M". docs/limits.md lists them.
	Limits []string
	// Page holds the files of dist/site. It may be nil.
	Page fs.FS
}

type handler struct {
	endpoint *endpoint.Endpoint
	page     fs.FS
	working  chan struct{} // Decoding more at once than there are processors would only cost memory.
}

// New returns the handler. To mount it under a prefix, use [http.StripPrefix].
func New(o Options) (http.Handler, error) {
	e, err := endpoint.New(o.Limits)
	if err != nil {
		return nil, err
	}
	return &handler{endpoint: e, page: o.Page, working: make(chan struct{}, runtime.GOMAXPROCS(0))}, nil
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if h.servePage(w, r) {
		return
	}
	body, tooLarge, err := readBody(r, int64(h.endpoint.MaxBody()))
	if err != nil {
		send(w, bodyRefusal(err), nil)
		return
	}
	request := endpoint.Request{
		Method: r.Method, Path: r.URL.EscapedPath(), Query: r.URL.RawQuery, ContentType: r.Header.Get("Content-Type"),
		ContentEncoding: strings.Join(r.Header.Values("Content-Encoding"), ", "),
		Body:            body, TooLarge: tooLarge,
	}
	select {
	case h.working <- struct{}{}:
		response, output := h.answer(request)
		send(w, response, output)
	case <-r.Context().Done():
		send(w, endpoint.Refusal(503, "busy", "the request ended while it waited for its turn; send it again"), nil)
	}
}

// bodyRefusal explains why the body could not be read.
func bodyRefusal(err error) endpoint.Response {
	if outer, ok := errors.AsType[*http.MaxBytesError](err); ok { // Set by the program that mounts the handler.
		detail := fmt.Sprintf("the body is longer than the limit of %d bytes", outer.Limit)
		return endpoint.Refusal(413, "body-too-large", detail)
	}
	return endpoint.Refusal(400, "body-incomplete", "the body stopped early, or took too long to arrive")
}

// answer frees the caller's slot in h.working, before a slow client can hold it.
func (h *handler) answer(request endpoint.Request) (endpoint.Response, []byte) {
	defer func() { <-h.working }()
	var output bytes.Buffer
	response := h.endpoint.Answer(request, &output)
	return response, output.Bytes()
}

func readBody(r *http.Request, limit int64) (body []byte, tooLarge bool, err error) {
	if r.Body == nil {
		return nil, false, nil
	}
	if r.ContentLength <= limit {
		body, err = io.ReadAll(io.LimitReader(r.Body, limit+1))
		if int64(len(body)) <= limit {
			return body, false, err
		}
	} else if r.Header.Get("Expect") != "" {
		return nil, true, nil // The client waits for permission to send.
	}
	// Many clients read no answer until they have sent everything, and would see only a broken connection.
	const maxDiscarded = 64 << 20
	_, _ = io.CopyN(io.Discard, r.Body, maxDiscarded)
	return nil, true, nil
}

func send(w http.ResponseWriter, response endpoint.Response, body []byte) {
	switch {
	case response.Problem != nil:
		body = response.Problem
	case response.Describes:
		body = []byte(endpoint.OpenAPI)
	}
	for _, field := range response.Header {
		w.Header().Set(field[0], field[1])
	}
	if response.Status != http.StatusNoContent {
		w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	}
	w.WriteHeader(response.Status)
	_, _ = w.Write(body) // A client that has gone cannot be told.
}
