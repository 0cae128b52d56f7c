package pipeline_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
)

var everyProtocol = decoder.Options{Protocols: []string{"all"}}

// fixtures returns those that have several messages, by name.
func fixtures(t *testing.T) map[string][]byte {
	all := map[string][]byte{}
	for _, name := range slices.Concat(testkit.Fixtures(t, "*/*.*"), testkit.Fixtures(t, "*/*/*.*")) {
		input := testkit.Fixture(t, name)
		if !strings.HasSuffix(name, ".json") && len(codec.Read(t, input, everyProtocol).Messages) > 1 {
			all[name] = input
		}
	}
	return all
}

// conversations returns the messages of each TCP connection among the fixtures.
func conversations(t *testing.T) (all [][]*decoder.Message) {
	for _, name := range testkit.Fixtures(t, "*/*.pcap") {
		doc := codec.Read(t, testkit.Fixture(t, name), everyProtocol)
		byStream := make([][]*decoder.Message, len(doc.Streams))
		for _, m := range doc.Messages {
			if doc.Streams[m.Stream].Transport != "udp" {
				byStream[m.Stream] = append(byStream[m.Stream], m)
			}
		}
		all = append(all, slices.DeleteFunc(byStream, func(c []*decoder.Message) bool { return len(c) == 0 })...)
	}
	return all
}

// busyCapture plays all conversations, several at once, and damages some of their messages.
func busyCapture(t *testing.T) []byte {
	type call struct {
		*capture.Call
		left []*decoder.Message
	}
	var file bytes.Buffer
	var open []*call
	writer := capture.NewWriter(&file, []wire.Protocol{apdu.Wire{}})
	random, waiting, at := testkit.Random(1), conversations(t), time.Unix(1_800_000_000, 0)
	for len(waiting)+len(open) > 0 {
		at = at.Add(time.Millisecond)
		if len(open) < 8 && len(waiting) > 0 {
			client := fmt.Sprintf("10.0.0.1:%d", 40000+len(waiting))
			open = append(open, &call{writer.Connect(client, "10.0.0.2:210", at), waiting[0]})
			waiting = waiting[1:]
		}
		i := random.IntN(len(open))
		c := open[i]
		side, data := wire.Client, bytes.Clone(c.left[0].Bytes())
		if c.left[0].From == "server" {
			side = wire.Server
		}
		if random.IntN(20) == 0 {
			data[random.IntN(len(data))]++
		}
		c.Send(side, at, data)
		c.left = c.left[1:]
		if len(c.left) == 0 {
			c.Close(wire.Client, at)
			open = slices.Delete(open, i, i+1)
		}
	}
	return file.Bytes()
}

// changingRecords has runs of records in UTF-8, in Latin-1 and in ASCII, so that the evidence keeps turning.
func changingRecords() (file []byte) {
	titles := []string{"Müller über Göthe", "M\xfcller \xfcber G\xf6the", "Caf\xe9", "Walden", "\xe8Uber \xe2ete"}
	random := testkit.Random(2)
	for range 200 {
		field := "10\x1fa" + titles[random.IntN(len(titles))] + "\x1e"
		const base = 24 + 12 + 1
		leader := fmt.Sprintf("%05dnam  22%05d   4500", base+len(field)+1, base)
		record := fmt.Sprintf("%s245%04d00000\x1e%s\x1d", leader, len(field), field)
		file = append(file, strings.Repeat(record, 1+random.IntN(5))...)
	}
	return file
}

// sequence returns a SEQUENCE of count times an element.
func sequence(element []byte, count int) []byte {
	size := len(element) * count
	header := []byte{0x30, 0x83, byte(size >> 16), byte(size >> 8), byte(size)}
	return append(header, bytes.Repeat(element, count)...)
}

var null = []byte{0x05, 0x00}

func closes(t *testing.T, count int) []byte {
	return bytes.Repeat(codec.Encode(t, codec.Close(0)), count)
}

// largeMessages has, among small ones, a message that is too long to copy and trees that are too large to keep.
func largeMessages(t *testing.T) []byte {
	long := append([]byte{0x04, 0x83, 5, 0, 0}, bytes.Repeat([]byte{0xee}, 5<<16)...)
	small := closes(t, 200)
	wide := bytes.Repeat(sequence(null, 5000), 6)
	return slices.Concat(long, small, long, long, sequence(null, 40_000), small, wide, small)
}

// compressedResponses are small until they are read.
func compressedResponses() []byte {
	var file, body bytes.Buffer
	zipper := gzip.NewWriter(&body)
	const document = "<searchRetrieveResponse><version>1.1</version><!--%s-->" +
		"<numberOfRecords>7</numberOfRecords></searchRetrieveResponse>"
	_, _ = fmt.Fprintf(zipper, document, strings.Repeat("padding ", 150_000))
	_ = zipper.Close()
	at := time.Unix(1_800_000_000, 0)
	call := capture.NewWriter(&file, []wire.Protocol{apdu.Wire{}}).Connect("", "", at)
	for range 3 {
		const request = "GET /db?operation=searchRetrieve&version=1.1&query=a HTTP/1.1\r\nHost: h\r\n\r\n"
		call.Send(wire.Client, at, []byte(request))
		const head = "HTTP/1.1 200 OK\r\nContent-Type: text/xml\r\n" +
			"Content-Encoding: gzip\r\nContent-Length: %d\r\n\r\n%s"
		call.Send(wire.Server, at, fmt.Appendf(nil, head, body.Len(), body.Bytes()))
	}
	return file.Bytes()
}
