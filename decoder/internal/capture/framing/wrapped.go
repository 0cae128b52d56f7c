package framing

import (
	"encoding/binary"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/capture/internal/octets"
	"github.com/berlens/berlens/decoder/internal/capture/packet"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// Other BER and the messages of a [wire.Layered] protocol
// may travel in records that start with a length of four bytes. In Kerberos over TCP a record is
// just one message. After a SASL bind (RFC 4422 3.7), it holds messages and a signature, or is encrypted.

// A wrapping says which kind of records a connection has shown so far.
type wrapping uint8

const (
	unwrapped wrapping = iota
	lengthOnly
	saslSealed
	saslSigned
	saslSplit // Signed, and some message did not fit in one record.
)

const (
	prefixBytes = 4
	// recordSample is enough of a record for the longest signature and the start of a message.
	recordSample = 256
)

// A record is as much of one as has arrived.
type record struct {
	body []byte
	size int
}

// recordAt reads a length of less than 16 MiB. It says Maybe until there is enough to judge the record by.
func recordAt(data []byte, final bool) (record, wire.Verdict) {
	const minBytes = 7 // The smallest message of LDAP.
	if data[0] != 0 || len(data) <= prefixBytes && final {
		return record{}, wire.No
	}
	if len(data) <= prefixBytes {
		return record{}, wire.Maybe
	}
	size := int(binary.BigEndian.Uint32(data))
	r := record{body: octets.First(data[prefixBytes:], size), size: size}
	switch {
	case size < minBytes:
		return r, wire.No
	case len(r.body) < min(size, recordSample) && !final:
		return r, wire.Maybe
	}
	return r, wire.Yes
}

// isOneMessage reports whether one message fills the record.
func (r record) isOneMessage() bool {
	return sizeOfMessage(r.body) == int64(r.size) && otherBERVerdict(r.body, true) == wire.Yes
}

// sizeOfMessage returns the size that the element at the start of data declares, or 0.
func sizeOfMessage(data []byte) int64 {
	header, err := ber.ReadHeader(data)
	if err != nil || header.Length == ber.Indefinite {
		return 0
	}
	return int64(header.Size) + header.Length
}

// signatureBytes returns the size of what a SASL mechanism puts before the messages, and whether it is known.
// DIGEST-MD5 puts nothing there.
func (r record) signatureBytes() (int, bool) {
	const (
		kerberosWrap, kerberosBytes = "\x05\x04", 16 // RFC 4121 4.2.6.2.
		ntlmVersion, ntlmBytes      = "\x01\x00\x00\x00", 16
		// RFC 1964 1.2.2 and RFC 4757 7.3: an OID, a header, a number, a checksum and a confounder.
		oldKerberosWrap, oldKerberosBytes = "\x06\x09\x2a\x86\x48\x86\xf7\x12\x01\x02\x02\x02\x01", 11 + 32
	)
	header, err := ber.ReadHeader(r.body)
	switch {
	case octets.HasPrefix(r.body, kerberosWrap) && len(r.body) >= kerberosBytes && r.body[3] == 0xff:
		rotation := int(binary.BigEndian.Uint16(r.body[6:])) // It brings the checksum to the front.
		return kerberosBytes + rotation, true
	case octets.HasPrefix(r.body, ntlmVersion):
		return ntlmBytes, true
	case err == nil && octets.HasPrefix(r.body[header.Size:], oldKerberosWrap):
		return header.Size + oldKerberosBytes, true
	}
	return 0, false
}

// opensWrapped tells whether the first bytes of an undecided connection are a record, and decides it if so.
func (f *Flow) opensWrapped(final bool) wire.Verdict {
	if f.conn.Expected() && !f.conn.expected.layered && !f.conn.expected.prefixed {
		return wire.No
	}
	r, verdict := recordAt(f.buf, final)
	if verdict != wire.Yes {
		return verdict
	}
	message := r.body
	if p := f.conn.framer.protocols.starting(message); p != nil && p.prefixed {
		f.state = between
		f.decide(p, message)
		return wire.Yes
	}
	if _, known := r.signatureBytes(); known && f.conn.isAtLDAPPort() {
		message = []byte{sequenceByte}
	} else if r.isOneMessage() {
		f.conn.wrapping = lengthOnly
	} else {
		return wire.No
	}
	f.state = between
	f.decide(nil, message)
	return wire.Yes
}

// mayHaveLayer reports whether c may go on in records, or in TLS.
func (c *Conn) mayHaveLayer() bool {
	return c.content == otherBER || c.content == known && c.protocol.layered
}

// skipsQuietly reports whether bytes that are no message are to be expected on c.
func (c *Conn) skipsQuietly() bool { return c.content == otherBER || c.wrapping >= saslSealed }

// awaitsRecord reports whether the bytes that f holds may belong to a record.
func (f *Flow) awaitsRecord() bool {
	hasRecords := f.conn.mayHaveLayer() || f.conn.content == known && f.conn.protocol.prefixed
	return hasRecords && len(f.buf) > 0 && (f.buf[0] == 0 || f.position < f.recordEnd)
}

// skipLength passes over the length before a message of a [wire.LengthPrefixed] protocol, with Yes.
func (f *Flow) skipLength(final bool) wire.Verdict {
	r, verdict := recordAt(f.buf, final)
	if verdict != wire.Yes {
		return verdict
	}
	if sizeOfMessage(r.body) != int64(r.size) && !f.conn.protocol.startsMessage(r.body) {
		return wire.No
	}
	f.use(prefixBytes)
	f.state = inside
	return wire.Yes
}

func (c *Conn) isAtLDAPPort() bool {
	ends := c.key.Ends
	return packet.ServiceName(false, ends[0].Port) == "LDAP" || packet.ServiceName(false, ends[1].Port) == "LDAP"
}

// unwrap deals with a record at a place where a message should start.
// With Yes it has moved on, to a message or past bytes that are none.
func (f *Flow) unwrap(final bool) wire.Verdict {
	if f.position < f.recordEnd {
		return f.continueRecord(final)
	}
	r, verdict := recordAt(f.buf, final)
	if verdict != wire.Yes {
		return verdict
	}
	if f.conn.wrapping == lengthOnly {
		if sizeOfMessage(r.body) != int64(r.size) {
			return wire.No
		}
		f.use(prefixBytes)
		f.state = inside
		return wire.Yes
	}
	signature, known := r.signatureBytes()
	if !known && !f.mayBeSASL(r) {
		return wire.No
	}
	f.recordEnd = f.position + prefixBytes + int64(r.size)
	contents := octets.After(r.body, signature)
	if !startsNumbered(contents) {
		f.reportSASL(false)
		f.skipRecord()
		return wire.Yes
	}
	f.reportSASL(true)
	f.use(prefixBytes + signature)
	f.state = between
	return wire.Yes
}

// mayBeSASL judges a record that has no known signature at its start.
func (f *Flow) mayBeSASL(r record) bool {
	c := f.conn
	if c.wrapping != unwrapped {
		return f.aligned()
	}
	const minSignatureBytes = 16
	fillsSegments := len(f.buf) == prefixBytes+r.size
	isNumbered := c.content == known || c.firstByte == sequenceByte
	return f.aligned() && isNumbered && r.size > minSignatureBytes &&
		(fillsSegments || c.isAtLDAPPort() && r.size > len(r.body) || startsNumbered(r.body))
}

func startsNumbered(data []byte) bool {
	return numbered(data) && otherBERVerdict(data, true) == wire.Yes
}

// continueRecord begins the next message of a signed record, or passes over the signature or padding at its end.
func (f *Flow) continueRecord(final bool) wire.Verdict {
	left := f.recordEnd - f.position
	if int64(len(f.buf)) < min(left, textSample) && !final {
		return wire.Maybe
	}
	switch data := octets.First(f.buf, int(left)); {
	case !numbered(data):
		f.skipRecord()
	case sizeOfMessage(data) > left:
		f.reportSASL(false)
		f.skipRecord()
	default:
		f.state = inside
	}
	return wire.Yes
}

func (f *Flow) skipRecord() {
	f.use(int(min(f.recordEnd-f.position, int64(len(f.buf)))))
	f.skip, f.state = f.recordEnd-f.position, between
}

// reportSASL says, once for each kind, what becomes of a record whose messages are readable or not.
func (f *Flow) reportSASL(readable bool) {
	c, frame := f.conn, f.firstFrame()
	if !readable && c.content == known {
		f.reportLost()
	}
	var note finding.Finding
	switch {
	case readable && c.wrapping < saslSigned:
		c.wrapping = saslSigned
		note = finding.StreamSASL.New("from here on SASL signs the messages; they are shown without the signatures").
			Advise("This is normal after a bind with Kerberos, NTLM or DIGEST-MD5.").
			Plainly(finding.Plain{Bearing: finding.Remark})
	case !readable && c.wrapping == unwrapped:
		c.wrapping = saslSealed
		note = finding.StreamSASL.New("from here on SASL seals (encrypts) the messages, so they cannot be read")
	case !readable && c.wrapping == saslSigned:
		c.wrapping = saslSplit
		note = finding.StreamSASL.New("messages that SASL has sealed, or split over several buffers, are not shown")
	default:
		return
	}
	c.lossy = c.lossy || !readable
	c.Report(note, frame)
}
