package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/berlens/berlens/internal/testkit"
)

func TestEveryConnectionReplaysARecording(t *testing.T) {
	t.Chdir(testkit.Root())
	recorded, err := readConversations(healthy)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []int{22, 8, 16, 8} { // As in YAZ's logs.
		if len(recorded[i]) != want {
			t.Errorf("recording %d has %d messages, want %d", i, len(recorded[i]), want)
		}
	}
	p := plan{size: 500_000, seed: 7, open: 10, port: z3950Port, conversations: recorded}
	var file, again bytes.Buffer
	made, err := p.write(&file)
	_, errAgain := p.write(&again)
	if err := errors.Join(err, errAgain); err != nil || !bytes.Equal(file.Bytes(), again.Bytes()) {
		t.Fatalf("two runs differ, or %v", err)
	}
	frames, err := splitFrames(file.Bytes())
	reportedRightly := made.bytes == int64(file.Len()) && made.packets == len(frames)
	if err != nil || !reportedRightly || file.Len() < 500_000 || file.Len() > 520_000 {
		t.Fatalf("got %d bytes and %d frames, reported as %+v: %v", file.Len(), len(frames), made, err)
	}
	byPort, changes := splitByPort(t, file.Bytes(), frames)
	if len(byPort) != made.connections || changes < 5*made.connections {
		t.Errorf("%d connections take turns %d times; reported %+v", len(byPort), changes, made)
	}
	for port, records := range byPort {
		got, err := readRecording(append([]byte(fileHeader), records...))
		isGot := func(c conversation) bool { return slices.EqualFunc(c, got[0], bytes.Equal) }
		if len(got) != 1 || !slices.ContainsFunc(recorded, isGot) {
			t.Fatalf("port %d carries no recording: %v", port, err)
		}
	}
}

func TestARecordingMayHoldSeveralConnections(t *testing.T) {
	recorded, err := readConversations([]string{testkit.FixturePath("protocols/ldap.pcap")})
	if err != nil || len(recorded) != 4 { // As tshark counts them.
		t.Errorf("got %d connections: %v", len(recorded), err)
	}
}

// splitByPort returns the records of each client port, and how often the port changes from one record to the next.
// It checks on the way that time never goes back.
func splitByPort(t *testing.T, file []byte, frames [][]byte) (byPort map[layers.TCPPort][]byte, changes int) {
	t.Helper()
	byPort = map[layers.TCPPort][]byte{}
	var latest layers.TCPPort
	var clock uint64
	at := len(fileHeader)
	for _, data := range frames {
		record := file[at:][:recordHeaderBytes+len(data)]
		stamp := uint64(binary.LittleEndian.Uint32(record))<<32 | uint64(binary.LittleEndian.Uint32(record[4:]))
		at += len(record)
		if stamp < clock {
			t.Fatalf("time goes back before byte %d", at)
		}
		tcp := gopacket.NewPacket(data, layers.LinkTypeEthernet, gopacket.Default).TransportLayer().(*layers.TCP)
		port := max(tcp.SrcPort, tcp.DstPort)
		byPort[port] = append(byPort[port], record...)
		if port != latest {
			changes++
		}
		clock, latest = stamp, port
	}
	return byPort, changes
}
