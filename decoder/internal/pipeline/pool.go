package pipeline

import (
	"math/bits"
	"slices"
	"unsafe"
)

const (
	// maxTree is the memory for a tree that is built out of turn, and maxInBatch that for all of one batch.
	maxTree    = 768 << 10
	maxInBatch = 2 * maxTree
	// maxSpareInAll is the memory for the trees that all workers together keep to use again.
	maxSpareInAll = 5 << 20
)

// A jobPool keeps the jobs of one worker by the size of their messages. Otherwise each of
// its hundreds of trees would grow in time to hold the largest message.
type jobPool struct {
	spare            [bits.UintSize / 2][]*job // By class of size.
	lent, spareBytes int                       // Their footprints.
	maxSpare         int
}

// sizeClass puts sizes up to 256 bytes together, and then those within a factor of four.
func sizeClass(size int) int { return (bits.Len(uint(size>>8)) + 1) / 2 }

// hasRoom reports whether the batch may have another job.
func (p *jobPool) hasRoom() bool { return p.lent < maxInBatch }

// hasRoomFor reports whether a job of the batch may take over a builder.
func (p *jobPool) hasRoomFor(b *Builder) bool { return p.hasRoom() && b.Footprint() < maxTree }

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
	const fixed = int(unsafe.Sizeof(job{}) + unsafe.Sizeof(Builder{}))
	footprint := fixed + j.builder.Footprint() + j.largest // The last is for a copy with its secrets.
	p.lent += footprint - j.footprint
	j.footprint = footprint
}

// takeBack ends a batch. Some of its jobs may be nil.
func (p *jobPool) takeBack(jobs []*job) {
	for _, j := range jobs {
		if j == nil {
			continue
		}
		p.recount(j) // Rendering may have added to the tree.
		if j.footprint < maxTree {
			class := sizeClass(j.largest)
			p.spare[class] = append(p.spare[class], j)
			p.spareBytes += j.footprint
		}
	}
	p.lent = 0
	for p.spareBytes > p.maxSpare {
		p.dropOldest()
	}
}

// dropOldest lets go of the job in each class that has gone unused for longest.
func (p *jobPool) dropOldest() {
	for class, spare := range p.spare {
		if len(spare) > 0 {
			p.spareBytes -= spare[0].footprint
			p.spare[class] = slices.Delete(spare, 0, 1)
		}
	}
}
