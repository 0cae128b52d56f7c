package pipeline

import (
	"runtime"
	"sync"
)

// turns lets batches through a stage in the order of their numbers.
type turns struct {
	mutex     sync.Mutex
	current   int
	cancelled bool
	// The batches under way have consecutive numbers, so each has a seat of its own.
	seats [maxWorkers]struct {
		sync.Cond
		isTaken bool
	}
}

func (t *turns) start(first int) {
	t.current = first
	for i := range t.seats {
		t.seats[i].L = &t.mutex
	}
}

func (t *turns) isAt(number int) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.current == number
}

// await ends the goroutine if the turn will never come.
func (t *turns) await(number int) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	seat := &t.seats[number%maxWorkers]
	for t.current != number {
		if t.cancelled {
			runtime.Goexit()
		}
		seat.isTaken = true
		seat.Wait()
		seat.isTaken = false
	}
}

// pass ends the current turn.
func (t *turns) pass() {
	t.mutex.Lock()
	t.current++
	seat := &t.seats[t.current%maxWorkers]
	isAwaited := seat.isTaken
	seat.Signal()
	t.mutex.Unlock()
	if isAwaited {
		// All workers wait for this stage in the end, so the next one gets the processor at once.
		runtime.Gosched()
	}
}

func (t *turns) cancel() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.cancelled = true
	for i := range t.seats {
		t.seats[i].Signal()
	}
}
