//go:build unix

package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder"
)

// A shape is a kind of hostile input.
type shape struct {
	name         string
	small, large int // A size that is below the limits even at ten times, and the one that the name states.
	make         func(n int) []byte
}

var shapes = []shape{
	{"A million nested elements", 150, 1_000_000, func(n int) []byte {
		return slices.Concat(bytes.Repeat([]byte{0x30, 0x80}, n), make([]byte, 2*n))
	}},
	{"1 MB in 900 nested strings", 50, 900, func(n int) []byte {
		value := element(0x04, make([]byte, 1<<20))
		for range n {
			value = element(0x30, element(0x24, element(0x04, value)))
		}
		return value
	}},
	{"30 MB of control characters as text", 300_000, 30_000_000, func(n int) []byte {
		return element(0x1b, bytes.Repeat([]byte{1, 0xe9}, n/2))
	}},
	{"A million elements in a row", 50_000, 1_000_000, func(n int) []byte {
		return element(0x30, bytes.Repeat([]byte{2, 1, 7}, n))
	}},
	{"A million faults in one PDU", 5, 1_000_000, func(n int) []byte {
		return element(0xb7, bytes.Repeat([]byte{0x8a, 1, 7}, n))
	}},
	{"A 2 GB length, with 100 MB behind it", 2 << 20, 100 << 20, func(n int) []byte {
		return append([]byte{0x04, 0x84, 0x7f, 0xff, 0xff, 0xff}, bytes.Repeat([]byte{0xee}, n)...)
	}},
	{"An endless tag, of 100 MB", 2 << 20, 100 << 20, func(n int) []byte { return bytes.Repeat([]byte{0xff}, n) }},
	{"A 1 MB integer", 150, 1 << 20, func(n int) []byte { return element(0x02, bytes.Repeat([]byte{0x77}, n)) }},
	{"A 1 MB arc", 150, 1 << 20, func(n int) []byte { return element(0x06, append(bytes.Repeat([]byte{0xf7}, n), 1)) }},
	{"A 4 GB packet header", 0, 1 << 20, func(n int) []byte {
		return slices.Concat(pcapHeader(), make([]byte, 8), bytes.Repeat([]byte{0xff}, 8), make([]byte, n))
	}},
	{"4 GB of gzipped zeros", 1, 4096, func(n int) []byte { return bytes.Repeat(zipped(make([]byte, 1<<20)), n) }},
	{"A million connections", 1500, 1_000_000, func(n int) []byte {
		file := pcapHeader()
		for i := range n {
			file = appendSegment(file, uint32(i), 0, syn, nil)
		}
		return file
	}},
	{"A million connections with a PDU each", 1500, 1_000_000, func(n int) []byte {
		file := pcapHeader()
		for i := range n {
			file = appendSegment(file, uint32(i), 1, push, []byte{0xbf, 0x30, 5, 0x9f, 0x81, 0x53, 1, 0})
		}
		return file
	}},
	{"A million one-byte segments in reverse", 50_000, 1_000_000, func(n int) []byte {
		reason := []byte{0x9f, 0x81, 0x53, 1, 0}
		diagnostic := element(0x83, bytes.Repeat([]byte("x"), n))
		pdu := append([]byte{0xbf}, element(0x30, slices.Concat(reason, diagnostic))...) // A Close, whose tag is bf 30.
		file := appendSegment(pcapHeader(), 0, 0, syn, nil)
		for i := len(pdu) - 1; i >= 0; i-- {
			file = appendSegment(file, 0, uint32(1+i), push, pdu[i:i+1])
		}
		return file
	}},
	{"100 MARC records whose 7,000 entries all overlap", 5, 100, func(n int) []byte {
		const leaderSize = 24
		directory := strings.Repeat("245900000000", 7000) + "\x1e"
		field := "10\x1fa" + strings.Repeat("x", 8995) + "\x1e\x1d"
		base := leaderSize + len(directory)
		record := fmt.Appendf(nil, "%05dnam a22%05d a 4500%s%s", base+len(field), base, directory, field)
		return bytes.Repeat(record, n)
	}},
	{"A 30 MB record of noise", 200_000, 30_000_000, func(n int) []byte {
		record := []byte("99999nam  2200037 a 4500245999900000\x1e10\x1fa")
		for x := uint32(1); len(record) < n; x = x*1664525 + 1013904223 {
			record = append(record, byte(x>>24)|0x20)
		}
		return append(record, "\x1e\x1d"...)
	}},
	{"A query of 100,000 operands, balanced", 5000, 100_000, func(n int) []byte { return searchFor(balanced(n)) }},
	{"A query of 100,000 operands, chained", 150, 100_000, func(n int) []byte {
		openings := bytes.Repeat([]byte{0xa1, 0x80}, n-1)
		closings := bytes.Repeat(slices.Concat(operand, and, []byte{0, 0}), n-1)
		return searchFor(slices.Concat(openings, operand, closings))
	}},
	{"100 MB of hex", 500_000, 50_000_000, func(n int) []byte {
		return fmt.Appendf(nil, "%x", element(0x04, bytes.Repeat([]byte{0xee}, n)))
	}},
}

func element(tag byte, contents []byte) []byte {
	return append(binary.BigEndian.AppendUint32([]byte{tag, 0x84}, uint32(len(contents))), contents...)
}

var (
	operand = []byte("\xa0\x0b\xbf\x66\x08\xbf\x2c\x00\x9f\x2d\x02ab")
	and     = []byte("\xbf\x2e\x02\x80\x00")
)

func balanced(operands int) []byte {
	if operands == 1 {
		return operand
	}
	return element(0xa1, slices.Concat(balanced(operands/2), balanced(operands-operands/2), and))
}

func searchFor(rpn []byte) []byte {
	const fields = "\x8d\x01\x00\x8e\x01\x01\x8f\x01\x00\x90\x01\xff\x91\x011\xb2\x04\x9f\x69\x01b"
	const bib1 = "\x06\x07\x2a\x86\x48\xce\x13\x03\x01"
	type1 := element(0xa1, append([]byte(bib1), rpn...))
	query := element(0xb5, type1)
	return element(0xb6, append([]byte(fields), query...))
}

func zipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(w.Write(data))
	must(0, w.Close())
	return out.Bytes()
}

// pcapHeader starts a capture of raw IP.
func pcapHeader() []byte {
	return []byte("\xa1\xb2\xc3\xd4\x00\x02\x00\x04\x00\x00\x00\x00\x00\x00\x00\x00\x00\x04\x00\x00\x00\x00\x00\x65")
}

// Flags of TCP.
const (
	syn  = 0x02
	push = 0x18
)

// appendSegment appends a packet from a client, numbered within 10.0.0.0/8, to port 210.
func appendSegment(file []byte, client, sequence uint32, flags byte, payload []byte) []byte {
	size := uint32(40 + len(payload))
	for _, word := range []uint32{
		1_800_000_000, 0, size, size, // The pcap record.
		0x4500<<16 | size, 0, 64<<24 | 6<<16, 10<<24 | client, 0xc0000202, // IPv4.
		50000<<16 | 210, sequence, 1, 5<<28 | uint32(flags)<<16 | 0xffff, 0, // TCP.
	} {
		file = binary.BigEndian.AppendUint32(file, word)
	}
	return append(file, payload...)
}

// verdict names the limits that an input meets, or else its first finding.
func verdict(input []byte, form string) string {
	var limits, other []string
	for _, f := range must(decoder.Decode(input, decoder.Options{Input: form})).Findings {
		if _, setting, found := strings.Cut(f.Advice, "--limit "); found {
			limits = append(limits, strings.Split(setting, "=")[0])
		} else {
			other = append(other, f.Code)
		}
	}
	slices.Sort(limits)
	if len(limits) > 0 {
		return "limit on " + strings.Join(slices.Compact(limits), " and ")
	}
	if len(other) > 0 {
		return other[0]
	}
	return "none"
}

func measureShapes(folder string) {
	path := filepath.Join(folder, "shape")
	try := func(input []byte, form string, formats ...string) (worst cost) {
		must(0, os.WriteFile(path, input, 0o600))
		for _, format := range formats {
			c := measure(nil, command, "decode", "--format", format, "--input", form, path)
			worst = cost{max(worst.seconds, c.seconds), max(worst.megabytes, c.megabytes)}
		}
		return worst
	}
	head("Input", "Finding", "Worst of summary, text and json", "Below the limits, as text", "Ten times that")
	for _, s := range shapes {
		input := s.make(s.large)
		form, result := "auto", verdict(input, "auto")
		if result == "input-unknown" { // Being refused by its first bytes says nothing of the limits.
			form, result = "binary", verdict(input, "binary")
		}
		row(s.name, result, try(input, form, "summary", "text", "json"),
			try(s.make(s.small), form, "text"), try(s.make(10*s.small), form, "text"))
	}
}
