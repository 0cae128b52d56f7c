package render

import "github.com/berlens/berlens/decoder/internal/pipeline"

// A part renders a run of messages while earlier ones are yet to be written.
type part struct {
	*Printer
	whole *Printer
	turn  pipeline.Turn

	full, empty [][]byte // Buffers.
	fullBytes   int
	putOff      []func()
}

// maxWaiting is how much output a part holds before it waits for its turn.
const maxWaiting = 1 << 20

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
	p.fullBytes += cap(buffer)
	if p.fullBytes >= maxWaiting || p.turn.HasCome() {
		p.write()
	}
	last := len(p.empty) - 1
	if last < 0 {
		return make([]byte, 0, usualCapacity)
	}
	buffer, p.empty = p.empty[last], p.empty[:last]
	return buffer
}

// usualCapacity has room for the line that fills a buffer.
const usualCapacity = bufferSize + bufferSize/4

// write waits for the part's turn, and writes the full buffers.
func (p *part) write() {
	p.turn.Await()
	for _, buffer := range p.full {
		p.whole.add(buffer)
		if cap(buffer) <= 2*usualCapacity {
			p.empty = append(p.empty, buffer[:0])
		}
	}
	clear(p.full)
	p.full, p.fullBytes = p.full[:0], 0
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
