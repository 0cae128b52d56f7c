package pipeline

import (
	"io"
	"runtime"
	"sync"

	"github.com/berlens/berlens/decoder/internal/fault"
	"github.com/berlens/berlens/decoder/internal/source"
)

// A Writer is a [Sink] that writes. It is called by one goroutine at a time.
type Writer interface {
	Sink
	// Flush writes all that the Writer has been given.
	Flush()
	// Failed reports whether there has been an error of writing.
	Failed() bool
	// NewPart returns a Part for one goroutine, or nil if the output cannot be made in parts.
	// It is called only after the Writer has been given a message.
	NewPart(Turn) Part
}

// A Part is a [Sink] for a run of results, which need not wait for those before them.
type Part interface {
	Sink
	// Join waits for the Part's turn, adds its output to that of the Writer, and empties it.
	Join()
}

// A Turn is the right to use the Writer. It lasts until the worker has finished its batch.
type Turn interface {
	HasCome() bool
	Await()
}

const (
	// maxWorkers bounds the memory. More would gain little, since some of the work has to be done in order.
	maxWorkers = 8
	// maxBatches lets the reader work in long stretches, with its connections in the processor's cache.
	maxBatches = 24
)

// Tests lower these.
var (
	// smallInput is how many bytes of messages are decoded before workers are worth starting.
	smallInput = 128 << 10
	// batchMessages makes turns rare, and yet lets the trees of a batch fit a processor's cache.
	batchMessages = 32
)

// RunInParallel decodes a whole input on all processors, with the same result as [NewRun]. It flushes whenever the
// input may keep it waiting, and stops at an error of writing; a Read may then still be under way.
func RunInParallel(input io.Reader, config *Config, w Writer) *Run {
	processors := runtime.GOMAXPROCS(0)
	r := newRun(config, w)
	relay := source.NewRelay(input, r.sourceConfig(), maxBatches, batchMessages)
	defer relay.Stop()
	r.info = relay.Info

	for size := 0; ; {
		batch := relay.Next()
		if batch == nil {
			break
		}
		batch.Play((*receiver)(r))
		size += batch.Size()
		next := batch.Number + 1
		finish(batch, relay, w)
		if size > smallInput && processors > 1 {
			// One more keeps the processors busy while another waits for its turn.
			newTeam(r, relay, w, next).work(min(processors+1, maxWorkers))
			break
		}
	}
	r.reportSchemaFaults()
	return r
}

// finish follows the writing of a batch.
func finish(batch *source.Batch, relay *source.Relay, w Writer) {
	if relay.IsLatest(batch) {
		w.Flush()
	}
	if w.Failed() {
		relay.Stop()
	}
	relay.Release(batch)
}

// A team is the workers of a Run, and what they share. Each takes one batch at a time through four stages:
// it prepares the messages, checks them in its turn, renders them, and writes them in its turn.
type team struct {
	run      *Run // Belongs to the worker whose turn it is to check.
	writer   Writer
	relay    *source.Relay
	forecast forecast

	checking, writing turns
}

func newTeam(r *Run, relay *source.Relay, w Writer, firstBatch int) *team {
	t := &team{run: r, writer: w, relay: relay}
	t.checking.start(firstBatch)
	t.writing.start(firstBatch)
	t.forecast.states = map[int]streamState{}
	for index, s := range r.streams {
		t.forecast.states[index] = s.state
	}
	return t
}

// work returns when all workers have ended. It passes on the panic of any.
func (t *team) work(workers int) {
	var group sync.WaitGroup
	faults := make(chan *fault.Panic, workers)
	for _, w := range t.newWorkers(workers) {
		group.Go(func() {
			if p := fault.Catch(w.work); p != nil {
				faults <- p
				t.relay.Stop()
				t.checking.cancel()
				t.writing.cancel()
			}
		})
	}
	group.Wait()
	t.run.sink = t.writer
	if len(faults) > 0 {
		panic(<-faults)
	}
}

// A forecast holds the state that the next message of each stream will probably meet.
type forecast struct {
	mutex  sync.Mutex
	states map[int]streamState
}

func (f *forecast) get(stream int) streamState {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if state, ok := f.states[stream]; ok {
		return state
	}
	return initialState
}

func (f *forecast) set(stream int, state streamState) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.states[stream] = state
}

func (f *forecast) forget(stream int) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	delete(f.states, stream)
}
