package main

import (
	"container/heap"
	"io"
	"math/rand/v2"
	"time"
)

// A plan says what a capture is made of.
type plan struct {
	size          int64
	seed          uint64
	open          int
	port          uint
	conversations []conversation
}

type totals struct {
	bytes                          int64
	packets, connections, messages int
}

// pending is a heap of the frames that each open connection has yet to send.
type pending [][]frame

func (p pending) Len() int           { return len(p) }
func (p pending) Less(i, j int) bool { return p[i][0].at < p[j][0].at }
func (p pending) Swap(i, j int)      { p[i], p[j] = p[j], p[i] }
func (p *pending) Push(frames any)   { *p = append(*p, frames.([]frame)) }

func (p *pending) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}

// write opens connections until the size is reached, and lets each run to its end.
func (p plan) write(out io.Writer) (totals, error) {
	made := totals{bytes: int64(len(fileHeader))}
	if _, err := io.WriteString(out, fileHeader); err != nil {
		return made, err
	}
	random := rand.New(rand.NewPCG(p.seed, z3950Port))
	start := time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)
	var open pending
	var now time.Duration
	var record []byte
	for {
		for len(open) < p.open && (made.bytes < p.size || made.connections == 0) {
			turns := p.conversations[random.IntN(len(p.conversations))]
			frames := replay(turns, p.port, made.connections, now+between(random, 0, time.Second), random)
			for _, f := range frames {
				made.bytes += int64(recordHeaderBytes + len(f.data))
			}
			made.packets += len(frames)
			made.connections++
			made.messages += len(turns)
			heap.Push(&open, frames)
		}
		if len(open) == 0 {
			return made, nil
		}
		f := open[0][0]
		now = f.at
		record = appendRecord(record[:0], start.Add(now), f.data)
		if _, err := out.Write(record); err != nil {
			return made, err
		}
		open[0] = open[0][1:]
		if len(open[0]) > 0 {
			heap.Fix(&open, 0)
		} else {
			heap.Pop(&open)
		}
	}
}
