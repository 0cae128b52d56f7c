package main

import (
	"encoding/binary"
	"math/rand/v2"
	"net"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

const (
	z3950Port       = 210
	firstClientPort = 32768
	maxSegmentSize  = 1460
	windowSize      = 64240
	segmentBytes    = 1448 // What Ethernet leaves beside IP, TCP and its timestamps.
)

// A frame is an Ethernet frame, and when it passes the servers' switch.
type frame struct {
	at   time.Duration
	data []byte
}

// A connection turns a conversation into frames. Its pairs are indexed by client and server.
type connection struct {
	hosts  [2]net.IP
	ports  [2]layers.TCPPort
	next   [2]uint32 // Sequence numbers.
	ids    [2]uint16
	ticks  [2]uint32 // The latest TCP timestamps.
	clock  time.Duration
	buffer gopacket.SerializeBuffer
	frames []frame
}

// between returns a duration from low up to high.
func between(random *rand.Rand, low, high time.Duration) time.Duration {
	return low + time.Duration(random.Int64N(int64(high-low)))
}

// replay returns the frames of the connection with that number, from its handshake to its last ACK.
func replay(turns conversation, port uint, number int, start time.Duration, random *rand.Rand) []frame {
	const ports, clients, servers = 28000, 1000, 4
	host := 1 + random.IntN(clients)
	clientIP := net.IP{10, byte(number / ports), byte(host / 250), byte(1 + host%250)}
	serverIP := net.IP{192, 0, 2, byte(10 + random.IntN(servers))}
	c := connection{
		hosts: [2]net.IP{clientIP, serverIP},
		ports: [2]layers.TCPPort{layers.TCPPort(firstClientPort + number%ports), layers.TCPPort(port)},
		next:  [2]uint32{random.Uint32(), random.Uint32()},
		ids:   [2]uint16{uint16(random.Uint32()), uint16(random.Uint32())},
		clock: start, buffer: gopacket.NewSerializeBuffer(),
	}
	const gap = 15 * time.Microsecond
	roundTrip := between(random, time.Millisecond, 60*time.Millisecond)
	c.send(client, 0, layers.TCP{SYN: true}, nil)
	c.send(server, gap, layers.TCP{SYN: true, ACK: true}, nil)
	c.send(client, roundTrip, layers.TCP{ACK: true}, nil)
	for i, message := range turns {
		from, pause := i%2, between(random, time.Millisecond, 150*time.Millisecond)
		if from == client && i > 0 {
			pause = roundTrip + between(random, time.Millisecond, 2*time.Second)
		}
		parts := slices.Collect(slices.Chunk(message, segmentBytes))
		for n, part := range parts {
			last := n == len(parts)-1
			c.send(from, pause, layers.TCP{ACK: true, PSH: last}, part)
			pause = gap
			if n%2 == 1 || last && n > 0 { // A lone segment is acknowledged by its answer.
				c.send(1-from, gap, layers.TCP{ACK: true}, nil)
			}
		}
	}
	c.send(client, roundTrip, layers.TCP{FIN: true, ACK: true}, nil)
	c.send(server, gap, layers.TCP{FIN: true, ACK: true}, nil)
	c.send(client, roundTrip, layers.TCP{ACK: true}, nil)
	return c.frames
}

// send completes a header that has only its flags, and adds the frame after a pause.
func (c *connection) send(from int, pause time.Duration, tcp layers.TCP, payload []byte) {
	to := 1 - from
	c.clock += pause
	c.ticks[from] = uint32(1 + c.clock/time.Millisecond)
	c.ids[from]++
	tcp.SrcPort, tcp.DstPort, tcp.Seq, tcp.Window = c.ports[from], c.ports[to], c.next[from], windowSize
	if tcp.ACK {
		tcp.Ack = c.next[to]
	}
	c.next[from] += uint32(len(payload))
	if tcp.SYN || tcp.FIN {
		c.next[from]++
	}
	tcp.Options = c.tcpOptions(from, tcp.SYN)
	ethernet := layers.Ethernet{SrcMAC: macOf(from), DstMAC: macOf(to), EthernetType: layers.EthernetTypeIPv4}
	ip := layers.IPv4{
		Version: 4, TTL: 64, Id: c.ids[from], Flags: layers.IPv4DontFragment,
		Protocol: layers.IPProtocolTCP, SrcIP: c.hosts[from], DstIP: c.hosts[to],
	}
	err := tcp.SetNetworkLayerForChecksum(&ip)
	if err == nil {
		options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
		err = gopacket.SerializeLayers(c.buffer, options, &ethernet, &ip, &tcp, gopacket.Payload(payload))
	}
	if err != nil {
		panic(err) // The headers depend on no input.
	}
	c.frames = append(c.frames, frame{c.clock, slices.Clone(c.buffer.Bytes())})
}

func (c *connection) tcpOptions(from int, syn bool) []layers.TCPOption {
	timestamps := binary.BigEndian.AppendUint32(nil, c.ticks[from])
	timestamps = binary.BigEndian.AppendUint32(timestamps, c.ticks[1-from])
	options := []layers.TCPOption{
		{OptionType: layers.TCPOptionKindNop},
		{OptionType: layers.TCPOptionKindNop},
		{OptionType: layers.TCPOptionKindTimestamps, OptionData: timestamps},
	}
	if syn {
		size := binary.BigEndian.AppendUint16(nil, maxSegmentSize)
		options = append(options, layers.TCPOption{OptionType: layers.TCPOptionKindMSS, OptionData: size})
	}
	return options
}

func macOf(side int) net.HardwareAddr { return net.HardwareAddr{2, 0, 0, 0, 0, byte(1 + side)} }
