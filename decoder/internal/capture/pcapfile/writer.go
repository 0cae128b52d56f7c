package pcapfile

import (
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/berlens/berlens/decoder/internal/capture/packet"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// A Writer makes a pcap file of TCP connections over Ethernet, with handshakes and checksums.
// It passes each packet on at once, in the order of the calls. Times never go back: a packet
// whose time is zero or too early comes a microsecond after the one before it.
type Writer struct {
	out    io.Writer
	err    error
	clock  int64 // Of the latest packet, in microseconds.
	calls  uint32
	port   uint16
	record []byte
	pcapng bool
	block  []byte
}

// A Call is one connection of a [Writer].
type Call struct {
	writer         *Writer
	client, server host
}

// A host is one end of a Call.
type host struct {
	mac     [6]byte
	address netip.AddrPort
	next    uint32 // Its next sequence number.
}

// fileHeader says: little-endian pcap 2.4 in microseconds, a snap length of 256 KB, and Ethernet.
const fileHeader = "\xd4\xc3\xb2\xa1\x02\x00\x04\x00" + "\x00\x00\x00\x00\x00\x00\x00\x00" +
	"\x00\x00\x04\x00\x01\x00\x00\x00"

// segmentLimit is what Ethernet carries behind either version of IP.
const segmentLimit = 1440

// NewWriter writes the file's header. The first of the protocols gives the port of servers that have none.
func NewWriter(out io.Writer, protocols []wire.Protocol) *Writer {
	_, err := io.WriteString(out, fileHeader)
	return &Writer{out: out, err: err, clock: -1, port: defaultPort(protocols)}
}

func defaultPort(protocols []wire.Protocol) uint16 {
	const firstDynamicPort = 49152
	var registered uint16
	if len(protocols) > 0 {
		if ported, ok := protocols[0].(wire.Ported); ok {
			registered, _ = ported.Ports()
		}
	}
	return cmp.Or(registered, firstDynamicPort)
}

// opposite returns the other side. An unknown sender is taken for the client.
func opposite(side wire.Side) wire.Side {
	if side == wire.Server {
		return wire.Client
	}
	return wire.Server
}

// Err returns the first error in writing. Nothing is written after it.
func (w *Writer) Err() error { return w.err }

// Connect writes a handshake. The addresses are spelt as "192.0.2.1:50000" and "[::1]:80"; unless both
// are sound and of one IP version, the connection goes from 192.0.2.1 to the default port of 192.0.2.2.
func (w *Writer) Connect(client, server string, at time.Time) *Call {
	c := w.Join(client, server)
	if !at.IsZero() {
		at = at.Add(-3 * time.Microsecond) // A message at the same time then keeps it.
	}
	c.segment(wire.Client, packet.SYN, at, nil)
	c.segment(wire.Server, packet.SYN|packet.ACK, at, nil)
	c.segment(wire.Client, packet.ACK, at, nil)
	return c
}

// Join is Connect without the handshake, for a connection whose start was not seen.
func (w *Writer) Join(client, server string) *Call {
	from, _ := netip.ParseAddrPort(client)
	to, _ := netip.ParseAddrPort(server)
	if !from.IsValid() || from.Addr().BitLen() != to.Addr().BitLen() {
		from = netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, 1}), uint16(50000+w.calls%15000))
		to = netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, 2}), w.port)
	}
	w.calls++
	const stride = 0x9e3779b9 // Connections that reuse their ports start far apart.
	return &Call{
		writer: w,
		client: host{mac: [6]byte{2, 0, 0, 0, 0, 1}, address: from, next: w.calls * stride},
		server: host{mac: [6]byte{2, 0, 0, 0, 0, 2}, address: to, next: ^w.calls * stride},
	}
}

// Send writes a message, in as many segments as it takes.
func (c *Call) Send(from wire.Side, at time.Time, data []byte) {
	const windowSegments = 16
	sent := 0
	for part := range slices.Chunk(data, segmentLimit) {
		c.segment(from, packet.PSH|packet.ACK, at, part)
		sent++
		if sent%windowSegments == 0 || sent*segmentLimit >= len(data) {
			c.segment(opposite(from), packet.ACK, at, nil)
		}
	}
}

// Lose writes a segment whose one byte is cut off, so that a reader knows that bytes are missing here.
func (c *Call) Lose(from wire.Side, at time.Time) {
	record := c.build(from, packet.PSH|packet.ACK, []byte{0})
	c.writer.write(record, at, 1)
}

// Skip leaves out so many bytes that one side sent, and has the other acknowledge them: a gap in the capture.
func (c *Call) Skip(from wire.Side, at time.Time, size int) {
	sender := &c.client
	if from == wire.Server {
		sender = &c.server
	}
	sender.next += uint32(size)
	c.Idle(opposite(from), at)
}

// Idle writes a bare acknowledgement.
func (c *Call) Idle(from wire.Side, at time.Time) { c.segment(from, packet.ACK, at, nil) }

// Close writes the end of the connection.
func (c *Call) Close(by wire.Side, at time.Time) {
	c.segment(by, packet.FIN|packet.ACK, at, nil)
	c.segment(opposite(by), packet.FIN|packet.ACK, at, nil)
	c.segment(by, packet.ACK, at, nil)
}

// Finish writes that one side sends no more. The other may still.
func (c *Call) Finish(by wire.Side, at time.Time) {
	c.segment(by, packet.FIN|packet.ACK, at, nil)
	c.segment(opposite(by), packet.ACK, at, nil)
}

// Reset writes that one side breaks the connection off.
func (c *Call) Reset(by wire.Side, at time.Time) { c.segment(by, packet.RST|packet.ACK, at, nil) }

// Attempt writes an attempt to connect.
func (w *Writer) Attempt(client, server string, at time.Time) *Call {
	c := w.Join(client, server)
	c.segment(wire.Client, packet.SYN, at, nil)
	return c
}

// Refuse writes an attempt to connect that the server resets.
func (w *Writer) Refuse(client, server string, at time.Time) {
	w.Attempt(client, server, at).Reset(wire.Server, at)
}

func (c *Call) segment(from wire.Side, flags byte, at time.Time, data []byte) {
	c.writer.write(c.build(from, flags, data), at, 0)
}

// build returns the record of the next segment from one side, with room for the record's header.
func (c *Call) build(side wire.Side, flags byte, data []byte) []byte {
	from, to := &c.client, &c.server
	if side == wire.Server {
		from, to = to, from
	}
	source, target := from.address.Addr().AsSlice(), to.address.Addr().AsSlice()
	size := packet.TCPBytes + len(data)

	p := append(c.writer.record[:0], make([]byte, pcapRecordBytes)...)
	p = append(p, to.mac[:]...)
	p = append(p, from.mac[:]...)
	if from.address.Addr().Is4() {
		p = appendIPv4(p, source, target, size)
	} else {
		p = appendIPv6(p, source, target, size)
	}
	addressesAt, tcpAt := len(p)-len(source)-len(target), len(p)
	p = appendTCP(p, from, to, flags)
	p = append(p, data...)
	// The pseudo-header is the addresses, which lie just before, the protocol and the size (RFC 9293 3.1).
	const checksumAt = 16
	binary.BigEndian.PutUint16(p[tcpAt+checksumAt:], checksum(packet.ProtocolTCP+uint32(size), p[addressesAt:]))

	from.next += uint32(len(data))
	if flags&(packet.SYN|packet.FIN) != 0 {
		from.next++
	}
	return p
}

const hopLimit = 64

// appendIPv4 appends the EtherType and the IP header for a TCP segment of that size.
func appendIPv4(p, source, target []byte, size int) []byte {
	const versionAndLength, dontFragment, checksumAt = 0x45, 0x40, 10
	p = binary.BigEndian.AppendUint16(p, packet.EtherIPv4)
	start := len(p)
	p = append(p, versionAndLength, 0)
	p = binary.BigEndian.AppendUint16(p, uint16(packet.IPv4Bytes+size))
	p = append(p, 0, 0, dontFragment, 0, hopLimit, packet.ProtocolTCP, 0, 0)
	p = append(p, source...)
	p = append(p, target...)
	binary.BigEndian.PutUint16(p[start+checksumAt:], checksum(0, p[start:]))
	return p
}

func appendIPv6(p, source, target []byte, size int) []byte {
	const version = 0x60
	p = binary.BigEndian.AppendUint16(p, packet.EtherIPv6)
	p = append(p, version, 0, 0, 0)
	p = binary.BigEndian.AppendUint16(p, uint16(size))
	p = append(p, packet.ProtocolTCP, hopLimit)
	p = append(p, source...)
	return append(p, target...)
}

// appendTCP appends a TCP header whose checksum is still zero.
func appendTCP(p []byte, from, to *host, flags byte) []byte {
	const dataOffset, window = packet.TCPBytes / 4 << 4, 0xffff
	var ack uint32
	if flags&packet.ACK != 0 {
		ack = to.next
	}
	p = binary.BigEndian.AppendUint16(p, from.address.Port())
	p = binary.BigEndian.AppendUint16(p, to.address.Port())
	p = binary.BigEndian.AppendUint32(p, from.next)
	p = binary.BigEndian.AppendUint32(p, ack)
	p = append(p, dataOffset, flags)
	p = binary.BigEndian.AppendUint16(p, window)
	return append(p, 0, 0, 0, 0) // The checksum and the urgent pointer.
}

// write fills in the header of a record, and passes it on without its last snapped bytes.
func (w *Writer) write(record []byte, at time.Time, snapped int) {
	if at.Unix() < 0 || at.Unix() > math.MaxUint32 || at.UnixMicro() < w.clock {
		w.clock++
	} else {
		w.clock = at.UnixMicro()
	}
	length := len(record) - pcapRecordBytes
	binary.LittleEndian.PutUint32(record, uint32(w.clock/1e6))
	binary.LittleEndian.PutUint32(record[4:], uint32(w.clock%1e6))
	binary.LittleEndian.PutUint32(record[8:], uint32(length-snapped))
	binary.LittleEndian.PutUint32(record[12:], uint32(length))
	w.record = record
	record = record[:len(record)-snapped]
	if w.pcapng {
		w.block = appendPacketBlock(w.block[:0], record[pcapRecordBytes:], length, w.clock)
		record = w.block
	}
	if w.err == nil {
		_, w.err = w.out.Write(record)
	}
}

// checksum adds data to sum as RFC 1071 does.
func checksum(sum uint32, data []byte) uint16 {
	for i, b := range data {
		if i%2 == 0 {
			sum += uint32(b) << 8
		} else {
			sum += uint32(b)
		}
	}
	for sum > 0xffff {
		sum = sum&0xffff + sum>>16
	}
	return ^uint16(sum)
}
