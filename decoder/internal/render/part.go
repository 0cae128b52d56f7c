package render

import (
	"slices"

	"github.com/berlens/berlens/decoder/internal/pipeline"
)

// A part renders a run of messages while earlier ones are yet to be written.
type part struct {
	*Printer
	whole *Printer
	turn  pipeline.Turn

	full, empty [][]byte // Buffers.
	putOff      []func() // See [Printer.inOrder].
}

// maxWaiting is how much output a part holds before it waits for its turn.
const maxWaiting = 512 << 10

// NewPart returns nil for a format in which each message depends on those before it.
func (p *Printer) NewPart(turn pipeline.Turn) pipeline.Part {
	format, ok := p.format.(divisible)
	if !ok {
		return nil
	}
	made := &part{Printer: &Printer{Options: p.Options}, whole: p, turn: turn}
	made.part, made.exchange = made, made.queue
	made.format = format.fork(made.Printer)
	return made
}

// queue takes a full buffer, and returns an empty one.
func (p *part) queue(buffer []byte) []byte {
	p.full = append(p.full, buffer)
	if capacityOf(p.full) >= maxWaiting || p.turn.HasCome() {
		p.write()
	}
	last := len(p.empty) - 1
	if last < 0 {
		return make([]byte, 0, bufferSize+bufferSize/4) // It has room for the line that fills it.
	}
	buffer = p.empty[last]
	p.empty = slices.Delete(p.empty, last, last+1)
	return buffer
}

func capacityOf(buffers [][]byte) (sum int) {
	for _, buffer := range buffers {
		sum += cap(buffer)
	}
	return sum
}

// write waits for the part's turn, and writes the full buffers.
func (p *part) write() {
	p.turn.Await()
	for _, buffer := range p.full {
		p.whole.add(buffer)
		if capacityOf(p.empty)+cap(buffer) <= maxWaiting {
			p.empty = append(p.empty, buffer[:0])
		}
	}
	clear(p.full)
	p.full = p.full[:0]
}

func (p *part) Join() {
	p.turn.Await()
	p.Flush()
	for _, step := range p.putOff {
		step()
	}
	clear(p.putOff)
	p.putOff = p.putOff[:0]
	p.whole.Records += p.Records
	p.Records = 0
}
