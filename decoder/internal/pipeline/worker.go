package pipeline

import (
	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// A worker takes batches through all stages, so that their trees stay in one processor's cache.
type worker struct {
	*team
	config *Config
	tools  *tools
	part   Part // Nil if the Writer has none.
	pool   jobPool

	batch   *source.Batch
	jobs    []*job              // One for each message of the batch that there was room for, or nil.
	states  map[int]streamState // That the prepared messages of the batch leave.
	results results             // That are checked, and yet to be rendered.
}

// A job is a message that is prepared ahead of its turn, from a guess at the state of its stream.
type job struct {
	decoding
	guess  streamState
	credit int64 // For repairs.
	usable bool

	largest   int // Of the messages that the builder has held.
	footprint int // As the pool last counted it.
}

func (t *team) newWorkers(count int) (workers []*worker) {
	config := t.run.config
	for range count {
		w := &worker{team: t, config: config, tools: newTools(config), states: map[int]streamState{}}
		// A tree that reaches these limits is too large to be kept, so they change no result.
		limits := &w.tools.binder.Limits
		limits.Nodes = min(limits.Nodes, maxTree/tree.EntrySize+1)
		limits.Message = min(limits.Message, maxTree)
		w.pool.maxSpare = maxSpareInAll / count
		w.part = t.writer.NewPart(w)
		workers = append(workers, w)
	}
	return workers
}

func (w *worker) work() {
	for w.batch = w.relay.Next(); w.batch != nil; w.batch = w.relay.Next() {
		w.prepareAll()

		w.checking.await(w.batch.Number)
		w.run.sink = &w.results
		w.batch.Play(checker{(*receiver)(w.run), w})
		w.checking.pass()

		w.render()
		finish(w.batch, w.relay, w.writer)
		w.writing.pass()
		w.pool.takeBack(w.jobs)
	}
}

// HasCome and Await make the worker the [Turn] of its Part.
func (w *worker) HasCome() bool { return w.writing.isAt(w.batch.Number) }
func (w *worker) Await()        { w.writing.await(w.batch.Number) }

func (w *worker) prepareAll() {
	clear(w.states)
	clear(w.jobs)
	w.jobs = w.jobs[:0]
	for i := range w.batch.Messages {
		var j *job
		if from := &w.batch.Messages[i]; len(from.Data) <= source.MaxCopied && w.pool.hasRoom() {
			j = w.pool.lend(len(from.Data), w.newJob)
			w.prepare(j, from, w.batch.First+i)
			w.pool.recount(j)
		}
		w.jobs = append(w.jobs, j)
	}
}

func (w *worker) newJob() *job {
	return &job{decoding: decoding{config: w.config, builder: newBuilder(w.config, w.tools)}}
}

// prepare takes the steps that need no conversation.
func (w *worker) prepare(j *job, from *source.Message, index int) {
	guess, isKnown := w.states[from.Stream]
	if !isKnown {
		guess = w.forecast.get(from.Stream)
	}
	j.guess, j.state = guess, guess

	w.tools.binder.BeTentative()
	j.read(from, index)
	j.credit, j.usable = w.tools.binder.Outcome()
	j.usable = j.usable && j.builder.Tree.Footprint() < maxTree
	if !j.usable {
		return
	}
	j.mask()
	j.examine()
	j.describe()

	w.states[from.Stream] = j.state
	if j.state != guess {
		w.forecast.set(from.Stream, j.state)
	}
}

// A checker is a worker in its turn to check, as the sink of its batch.
type checker struct {
	*receiver
	w *worker
}

func (c checker) End(end capture.End) {
	c.receiver.End(end)
	c.w.forecast.forget(end.Stream)
}

func (c checker) Message(from *source.Message) {
	w, r := c.w, c.w.run
	s, j := r.streams[from.Stream], w.jobs[r.Messages-w.batch.First]
	expected := s.state
	if j != nil && j.usable {
		expected = j.state
	}
	if !w.concludePrepared(j, s) {
		w.decodeAgain(j, from)
	}
	if !s.state.equals(expected) {
		w.forecast.set(from.Stream, s.state)
	}
}

// concludePrepared takes the remaining steps, unless the preparation was in vain. j may be nil.
func (w *worker) concludePrepared(j *job, s *stream) bool {
	if j == nil || !j.usable || !j.guess.equals(s.state) {
		return false
	}
	c := s.follow(j.message.Protocol)
	if c.hasFragmentsFor(&j.checked) {
		return false
	}
	w.run.current.builder.binder.AddCredit(j.credit)
	w.run.conclude(&j.decoding, s, c)
	w.results.Message(&j.message, j.builder, j.builder.findings)
	return true
}

// decodeAgain takes all steps with the Run's own builder. If the tree is small, j takes it over, to be rendered
// with the others. A large one is written at once, so that there is never more than one.
func (w *worker) decodeAgain(j *job, from *source.Message) {
	d := &w.run.current
	w.run.decodeInTurn(d, from)
	if j == nil || !w.pool.hasRoomFor(d.builder) {
		w.render()
		w.writer.Message(&d.message, d.builder, d.builder.findings)
		return
	}
	runsTools := d.builder.tools
	j.builder, d.builder = d.builder, j.builder
	j.builder.use(w.tools)
	d.builder.use(runsTools)
	j.message = d.message
	w.pool.recount(j)
	w.results.Message(&j.message, j.builder, j.builder.findings)
}

// render hands the results so far to the Writer. When it returns, it is the worker's turn to write.
func (w *worker) render() {
	if w.part == nil {
		w.Await()
		w.results.moveTo(w.writer)
		return
	}
	w.results.moveTo(w.part)
	w.part.Join()
}

// results is a Sink that keeps what it is given. It copies no message, so their jobs must be left alone meanwhile.
type results []result

// A result is a message, or else an event.
type result struct {
	message  *Message
	builder  *Builder
	findings []finding.Finding
	event    func(Sink)
}

func (r *results) Stream(s capture.Stream) {
	*r = append(*r, result{event: func(sink Sink) { sink.Stream(s) }})
}

func (r *results) Finding(f finding.Finding) {
	*r = append(*r, result{event: func(sink Sink) { sink.Finding(f) }})
}

func (r *results) Message(m *Message, b *Builder, findings []finding.Finding) {
	*r = append(*r, result{message: m, builder: b, findings: findings})
}

func (r *results) moveTo(sink Sink) {
	for _, next := range *r {
		if next.event != nil {
			next.event(sink)
		} else {
			sink.Message(next.message, next.builder, next.findings)
		}
	}
	clear(*r)
	*r = (*r)[:0]
}
