package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

const (
	client = iota
	server
)

// A conversation is the messages of a connection. The sides take turns, and the client starts.
type conversation [][]byte

func readConversations(paths []string) ([]conversation, error) {
	var all []conversation
	for _, path := range paths {
		file, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		recorded, err := readRecording(file)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		all = append(all, recorded...)
	}
	return all, nil
}

// readRecording takes connections that follow one another, and in which nothing is lost, repeated or out of order.
func readRecording(file []byte) ([]conversation, error) {
	frames, err := splitFrames(file)
	if err != nil {
		return nil, err
	}
	var all []conversation
	var speaker layers.TCPPort
	var next map[layers.TCPPort]uint32 // The sequence numbers of the current connection.
	for i, data := range frames {
		packet := gopacket.NewPacket(data, layers.LinkTypeEthernet, gopacket.Default)
		tcp, _ := packet.TransportLayer().(*layers.TCP)
		if tcp != nil && tcp.SYN {
			next = nil
		}
		if tcp == nil || len(tcp.Payload) == 0 {
			continue
		}
		if next == nil {
			next, speaker = map[layers.TCPPort]uint32{}, 0
			all = append(all, nil)
		}
		want, known := next[tcp.SrcPort]
		next[tcp.SrcPort] = tcp.Seq + uint32(len(tcp.Payload))
		if known && tcp.Seq != want || len(next) > 2 {
			return nil, fmt.Errorf("frame %d does not follow on; want each connection whole, in order and alone", i+1)
		}
		turns := &all[len(all)-1]
		if tcp.SrcPort != speaker {
			speaker = tcp.SrcPort
			*turns = append(*turns, nil)
		}
		turn := &(*turns)[len(*turns)-1]
		*turn = append(*turn, tcp.Payload...)
	}
	if len(all) == 0 {
		return nil, errors.New("it holds no TCP data")
	}
	return all, nil
}
