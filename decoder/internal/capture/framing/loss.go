package framing

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// A cause is why the bytes of a message stop.
type cause uint8

const (
	lostSegment cause = iota
	snapLength
	messageLimit
	reassemblyLimit
	nextMessage
	connectionLimit
	senderClosed
	connectionReset
	fileCutOff
	inputEnded
)

// isFinal reports whether nothing more of the message comes.
func (c cause) isFinal() bool { return c >= nextMessage }

// A loss is a place in a flow at which its bytes do not follow on.
type loss struct {
	cause cause
	bytes int64 // How many are missing there.
	frame int
}

// lose deals with a loss after the bytes that f has received.
func (f *Flow) lose(l loss) {
	if f.isIgnored() {
		return
	}
	if l.cause != nextMessage {
		f.conn.lossy = true
	}
	f.advance(true)
	switch {
	case f.isIgnored():
	case l.cause == nextMessage && f.skip > 0:
		f.skip = 0
	case l.bytes <= f.skip && len(f.buf) == 0: // It lies within a message that has been shown as cut.
		f.skip -= l.bytes
	case f.state == inside:
		f.cutShort(len(f.buf), l)
	case f.conn.content == undecided:
		f.loseUndecided(l)
	default:
		f.loseBetweenMessages(l)
	}
	f.position += l.bytes
	f.keep()
}

// loseUndecided keeps a loss in mind, in case the connection turns out to matter.
func (f *Flow) loseUndecided(l loss) {
	if f.skipping == strayBytes && len(f.buf) >= textSample {
		f.conn.opensOtherwise = true
	}
	f.drop(len(f.buf))
	f.state, f.cause = searching, l.cause
	f.missing += l.bytes
	if l.bytes > 0 {
		f.skipping = remainder
	}
}

func (f *Flow) loseBetweenMessages(l loss) {
	if f.state == searching {
		f.release()
	}
	if f.state == searching && f.excused {
		f.missing += l.bytes
	} else if l.bytes > 0 {
		f.conn.Report(f.describeGap(l), l.frame)
	}
	f.resume()
}

// resume starts to look for the next message after a loss that may have swallowed whole ones.
func (f *Flow) resume() {
	f.skip, f.excused = 0, true
	f.searchFor(remainder)
	f.reportLost()
}

// cutShort delivers the first size bytes of an unfinished message, and prepares for what follows the loss.
func (f *Flow) cutShort(size int, l loss) {
	total, exact := f.declaredSize()
	f.progress, f.state, f.scanned = wire.Progress{}, between, 0

	shown := "its first " + english.Count(size, "byte")
	if exact {
		shown = fmt.Sprintf("%d of its %d bytes", size, total)
	}
	blamed := l
	if l.cause.isFinal() && total > int64(f.conn.framer.limits.Message) {
		blamed.cause = messageLimit
	}
	cut := f.describeCut(blamed, shown).At(size, 0)
	f.emit(size, Message{Cut: f.conn.pin(cut, l.frame)})

	switch rest := total - int64(size); {
	case l.cause.isFinal():
	case exact && l.bytes <= rest: // Its length says where the next one starts.
		buffered := min(rest, int64(len(f.buf)))
		f.use(int(buffered))
		f.skip = rest - buffered - l.bytes
	default:
		f.resume()
	}
}

// declaredSize returns the least size that the unfinished message can have. Only bare BER tells it.
func (f *Flow) declaredSize() (size int64, exact bool) {
	if p := f.conn.protocol; p != nil && p.tags == nil {
		return 0, false
	}
	return f.progress.BER.AtLeast()
}

// describeCut says why a message is cut. shown says how much of it there is.
func (f *Flow) describeCut(l loss, shown string) finding.Finding {
	side, limits := f.side(), &f.conn.framer.limits
	switch l.cause {
	case lostSegment, snapLength:
		cut := f.describeGap(l)
		cut.Text += "; this message is shown with " + shown
		return cut
	case messageLimit:
		const text = "this message is larger than the limit of %d bytes for a message, and is shown with %s"
		return finding.Limit.New(text, limits.Message, shown).
			Advise("Check how the %s computes lengths. %s", side, limit.Advice("message"))
	case reassemblyLimit:
		const text = "the limit of %d bytes for reassembly was reached; this message is shown with %s"
		return finding.Limit.New(text, limits.Reassembly, shown).Advise("%s", limit.Advice("reassembly"))
	case connectionLimit:
		const text = "the limit of %d open connections was reached; this message is shown with %s"
		return finding.Limit.New(text, limits.Connections, shown).Advise("%s", limit.Advice("connections"))
	case nextMessage:
		const text = "the %s left this PDU unfinished after %s, and began another in frame %d"
		return finding.WrongLength.New(text, side, shown, l.frame)
	case senderClosed:
		return finding.Truncated.New("the %s closed the connection inside this message, after %s", side, shown).
			Advise("The capture is complete here. Look in the %s's log for a crash or a time-out, "+
				"and check the length that it sent.", side)
	case connectionReset:
		closer := f.conn.closer()
		return finding.Truncated.New("the %s reset the connection inside this message, after %s", closer, shown).
			Advise("Look in the %s's log for a crash or a time-out; "+
				"a firewall can send a reset in its name too.", closer)
	case fileCutOff:
		return finding.CaptureTruncated.New("the capture is cut off inside this message, after %s", shown)
	}
	cut := finding.Truncated.New("the input ends inside this message, after %s", shown)
	if f.conn.isBare() {
		return cut
	}
	return cut.Advise("Let the capture run until the exchange is over. "+
		"If it did, the %s stalled, or sent a length that is too large.", side)
}

func (f *Flow) describeGap(l loss) finding.Finding {
	r, size := f.conn.framer, english.Count(l.bytes, "byte")
	switch l.cause {
	case reassemblyLimit:
		const text = "at the limit of %d bytes for reassembly, the wait for %s from the %s was given up"
		return finding.Limit.New(text, r.limits.Reassembly, size, f.side()).Advise("%s", limit.Advice("reassembly"))
	case snapLength:
		const text = "a snap length of %d cut %s off the %s's frame %d"
		return r.AdviseOnSnapLength(finding.CaptureSnaplen.New(text, r.SnapLength, size, f.side(), l.frame))
	}
	return finding.TCPGap.New("the capture lacks %s that the %s sent before frame %d", size, f.side(), l.frame)
}

// describeEarlyLoss sums up what was lost of f before its connection was decided.
func (f *Flow) describeEarlyLoss() finding.Finding {
	size := english.Count(f.missing, "byte")
	switch f.cause {
	case reassemblyLimit:
		return f.describeGap(loss{cause: f.cause, bytes: f.missing})
	case snapLength:
		const text = "a snap length of %d cut %s off the %s's first packets"
		r := f.conn.framer
		return r.AdviseOnSnapLength(finding.CaptureSnaplen.New(text, r.SnapLength, size, f.side()))
	}
	return finding.TCPGap.New("the capture lacks %s of what the %s sent first", size, f.side())
}

// MissingBytes reads from a finding on a gap or a snap length whose bytes are missing, and how many.
// It undoes the wording of [Flow.describeGap] and [Flow.describeEarlyLoss].
func MissingBytes(f *finding.Finding) (from wire.Side, size int) {
	from = wire.Client
	if strings.Contains(f.Text, "the server") {
		from = wire.Server
	}
	before, _, _ := strings.Cut(f.Text, " byte")
	size, _ = strconv.Atoi(strings.ReplaceAll(before[strings.LastIndexByte(before, ' ')+1:], ",", ""))
	return from, max(size, 1)
}
