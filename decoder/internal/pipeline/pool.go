package pipeline

import "math/bits"

// maxFootprint is the memory for the trees of one batch, and also for those that a worker keeps to use again.
const maxFootprint = 2 << 20

// A jobPool keeps the jobs of one worker by the size of their messages. Otherwise each of
// its hundreds of trees would grow in time to hold the largest message.
type jobPool struct {
	spare            [bits.UintSize][]*job // By the number of bits in the size.
	lent, spareBytes int                   // Their footprints.
}

func sizeClass(size int) int { return bits.Len(uint(size)) }

// hasRoom reports whether the batch may take that much more memory.
func (p *jobPool) hasRoom(size int) bool { return p.lent+size < maxFootprint }

// lend returns a job for a message of that size.
func (p *jobPool) lend(size int, newJob func() *job) *job {
	spare := &p.spare[sizeClass(size)]
	var j *job
	if last := len(*spare) - 1; last >= 0 {
		j, (*spare)[last] = (*spare)[last], nil
		*spare = (*spare)[:last]
	} else {
		j = newJob()
	}
	j.largest = max(j.largest, size)
	p.spareBytes -= j.footprint
	p.lent += j.footprint
	return j
}

// recount notes how far the tree of a job has grown.
func (p *jobPool) recount(j *job) {
	const perByte = 4 // For the fields of a record, and for copies with secrets.
	footprint := j.builder.Tree.Footprint() + perByte*j.largest
	p.lent += footprint - j.footprint
	j.footprint = footprint
}

// takeBack keeps as many of the jobs that were lent as there is room for. Some may be nil.
func (p *jobPool) takeBack(jobs []*job) {
	for _, j := range jobs {
		if j != nil {
			p.recount(j) // Rendering may have added the fields of records.
		}
	}
	if p.spareBytes+p.lent > maxFootprint { // The traffic has changed, and these are the ones that it did not need.
		clear(p.spare[:])
		p.spareBytes = 0
	}
	for _, j := range jobs {
		if j != nil && p.spareBytes+j.footprint <= maxFootprint {
			class := sizeClass(j.largest)
			p.spare[class] = append(p.spare[class], j)
			p.spareBytes += j.footprint
		}
	}
	p.lent = 0
}
