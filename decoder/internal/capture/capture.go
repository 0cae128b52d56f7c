// Package capture turns packet captures into framed messages.
//
// A [Reader] splits a file into packets. An [Analyzer] follows their connections, and hands each message
// to a [Sink] as soon as it is complete. The steps have a package each:
//
//	pcapfile  pcap and pcapng files
//	packet    links, IP and tunnels
//	tcp       segments into bytes and gaps
//	framing   bytes into messages, by asking [Config.Protocols]
//
// This package keeps the table of connections within its limits, and judges the capture as a whole:
// which failed connections matter, and what other traffic there is. It is the only one that callers import.
//
// Byte slices that are handed out are reused, and must be copied to be kept.
// Damaged input yields findings, never a panic.
package capture

import (
	"io"

	"github.com/berlens/berlens/decoder/internal/capture/framing"
	"github.com/berlens/berlens/decoder/internal/capture/packet"
	"github.com/berlens/berlens/decoder/internal/capture/pcapfile"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// What goes into an [Analyzer], and what comes out.
type (
	Packet  = packet.Packet
	Sink    = framing.Sink
	Stream  = framing.Stream
	Message = framing.Message
	End     = framing.End
	How     = framing.How
)

// The ways in which a stream ends.
const (
	Closed       = framing.Closed
	Reset        = framing.Reset
	CaptureEnded = framing.CaptureEnded
	Evicted      = framing.Evicted
)

// Reading and writing files.
type (
	Reader = pcapfile.Reader
	Writer = pcapfile.Writer
	Call   = pcapfile.Call
)

// Sniff is [pcapfile.Sniff].
func Sniff(prefix []byte) bool { return pcapfile.Sniff(prefix) }

// NewReader is [pcapfile.NewReader].
func NewReader(r io.Reader, report func(finding.Finding)) *Reader {
	return pcapfile.NewReader(r, report)
}

// NewWriter is [pcapfile.NewWriter].
func NewWriter(w io.Writer, protocols []wire.Protocol) *Writer {
	return pcapfile.NewWriter(w, protocols)
}

// MissingBytes is [framing.MissingBytes].
func MissingBytes(f *finding.Finding) (from wire.Side, size int) { return framing.MissingBytes(f) }

// Config says how an [Analyzer] works.
type Config struct {
	Protocols []wire.Protocol // The first is named in findings that are about no particular connection.
	Limits    Limits
	// Foreign is shown the first bytes of each connection that is set aside as HTTP or the like. It may be nil.
	Foreign func(opening []byte)
}

// Limits bound the memory of an [Analyzer]. A field that is zero takes its default.
type Limits struct {
	MessageBytes    int // The size of one message.
	ReassemblyBytes int // What all connections together hold of unfinished messages and early segments.
	Connections     int // Connections that are followed at one time.
}

// A Count says how many packets of one kind of other traffic a capture holds.
type Count struct {
	What    string
	Packets int
}
