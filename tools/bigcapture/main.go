// Bigcapture writes a large pcap file of overlapping connections, for benchmarks and tests.
// Each replays one connection of the recordings. The same arguments give the same bytes.
//
//	go run ./tools/bigcapture -size 200M -o big.pcap [RECORDING.pcap...]
//
// It is built on gopacket, so that its files owe nothing to the reader that they test.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"

	"github.com/berlens/berlens/internal/bytesize"
)

// healthy are the recordings to use if none is named. They are of Z39.50, and the server sends no diagnostic.
var healthy = []string{
	"testdata/conversations/queries.pcap",
	"testdata/conversations/search-marc.pcap",
	"testdata/conversations/record-syntaxes.pcap",
	"testdata/conversations/negotiation-facets.pcap",
}

func main() {
	var p plan
	p.size = 20 << 20
	flag.Func("size", "the least size in `bytes`; K, M and G are powers of 1024 (default 20M)", p.setSize)
	flag.Uint64Var(&p.seed, "seed", 1, "the seed for addresses, times and the choice of conversations")
	flag.IntVar(&p.open, "open", 200, "how many connections are open at once")
	output := flag.String("o", "", "the `file` to write, or - for standard output")
	flag.UintVar(&p.port, "port", z3950Port, "the servers' port")
	flag.Parse()
	if *output == "" || p.open < 1 || p.port >= firstClientPort {
		flag.Usage()
		os.Exit(2)
	}
	recordings := flag.Args()
	if len(recordings) == 0 {
		recordings = healthy
	}
	if err := run(p, recordings, *output); err != nil {
		fmt.Fprintln(os.Stderr, "bigcapture:", err)
		os.Exit(1)
	}
}

func run(p plan, recordings []string, output string) (err error) {
	p.conversations, err = readConversations(recordings)
	if err != nil {
		return err
	}
	file := os.Stdout
	if output != "-" {
		file, err = os.Create(output)
		if err != nil {
			return err
		}
	}
	buffered := bufio.NewWriterSize(file, 1<<20)
	made, err := p.write(buffered)
	err = errors.Join(err, buffered.Flush(), file.Close())
	if err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "%d bytes, %d packets, %d connections, %d messages\n",
		made.bytes, made.packets, made.connections, made.messages)
	return nil
}

func (p *plan) setSize(text string) error {
	size, ok := bytesize.Parse(text, bytesize.Letters, math.MaxInt64)
	if !ok {
		return errors.New("want a size such as 500K or 200M")
	}
	p.size = size
	return nil
}
