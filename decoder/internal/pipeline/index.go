package pipeline

import (
	"io"
	"time"

	"github.com/berlens/berlens/decoder/internal/arena"
	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/secret"
	"github.com/berlens/berlens/decoder/internal/source"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// An Index is a Run that keeps its results, without trees. It is not safe for concurrent use.
type Index struct {
	*Run
	Log *source.Log
	// Findings are in the order in which they were made.
	Findings arena.List[finding.Finding]
	// BySeverity holds indexes of Findings.
	BySeverity [finding.Error + 1][]int32
	Records    int
	HasSecrets bool
	Secrets    [][]byte // The first few that may be repeated elsewhere.

	rows       arena.List[row]
	summaries  arena.Bytes
	readings   arena.Set[reading]
	counts     []int           // Of the messages of each reading.
	late       map[int][]int32 // Findings that came after their message.
	scratch    []byte
	summariser *Builder // For deferred summaries. Nil until it is needed.
}

type row struct {
	elapsed               time.Duration
	summary               arena.Ref
	request, firstFinding int32
	findings              int32
	reading               uint32
	severity              finding.Severity
	timed, unsummarised   bool
}

// A reading is what many messages have in common.
type reading struct {
	name     string
	t        *schema.Type
	protocol protocol.Protocol
	context  *Context
	evidence charset.Evidence
	from     wire.Side
}

// hint tells the names of a protocol's messages apart, well enough for an [arena.Set].
func (r *reading) hint() uint {
	if r.name == "" {
		return 0
	}
	return uint(len(r.name)) + 7*uint(r.name[0]) + 32*uint(r.from)
}

// NewIndex returns an Index that has read nothing yet.
func NewIndex(input io.Reader, config *Config) *Index {
	x := &Index{Log: &source.Log{}, late: map[int][]int32{}}
	x.Run = NewLoggedRun(input, x.Log, config, (*indexer)(x))
	return x
}

// Again returns an Index that will check the messages of x anew.
func (x *Index) Again() *Index {
	again := &Index{Log: x.Log, late: map[int][]int32{}}
	again.Run = NewReplay(x.Log, x.config, (*indexer)(again))
	again.current.defersSummaries = x.current.defersSummaries
	return again
}

// DeferSummaries leaves most summaries until they are asked for. It is for a viewer, which shows few of them.
func (x *Index) DeferSummaries() { x.current.defersSummaries = true }

// Message returns a message that has been read.
func (x *Index) Message(i int) Message {
	m := x.Stored(i)
	if m.Unsummarised {
		if x.summariser == nil {
			x.summariser = NewBuilder(x.config)
		}
		x.summariser.Rebuild(&m)
		m.Summary, m.Unsummarised = x.summariser.Summary(&m), false
	}
	return m
}

// Stored is [Index.Message] for a caller that builds the tree itself. The message may be Unsummarised.
func (x *Index) Stored(i int) Message {
	r := x.rows.At(i)
	read := &x.readings.Values[r.reading]
	m := Message{
		Message:  x.Log.Message(i),
		Pairing:  protocol.Pairing{Request: int(r.request), Elapsed: r.elapsed, Timed: r.timed},
		Index:    i,
		Name:     read.name,
		Summary:  string(x.summaries.Get(r.summary)),
		Type:     read.t,
		Protocol: read.protocol,
		Context:  read.context,
		Evidence: read.evidence,

		Unsummarised: r.unsummarised,
	}
	m.From = read.from
	return m
}

// Name returns a message's name.
func (x *Index) Name(i int) string { return x.readings.Values[x.rows.At(i).reading].name }

// Request returns the index of the message that one answers, or finding.None.
func (x *Index) Request(i int) int { return int(x.rows.At(i).request) }

// Severity returns the worst among a message's findings, or 0.
func (x *Index) Severity(i int) finding.Severity { return x.rows.At(i).severity }

// FindingsOf returns a message's findings.
func (x *Index) FindingsOf(i int) (findings []*finding.Finding) {
	r := x.rows.At(i)
	for at := range r.findings {
		findings = append(findings, x.Findings.At(int(r.firstFinding+at)))
	}
	for _, at := range x.late[i] {
		findings = append(findings, x.Findings.At(int(at)))
	}
	return findings
}

// LateFindings returns how many of a message's findings, the last ones, came after it.
func (x *Index) LateFindings(i int) int { return len(x.late[i]) }

// Names returns how many messages there are of each name.
func (x *Index) Names() map[string]int {
	names := map[string]int{}
	for i, read := range x.readings.Values {
		names[read.name] += x.counts[i]
	}
	return names
}

// An indexer is an Index in its part as a Sink.
type indexer Index

func (*indexer) Stream(capture.Stream) {} // The log has it.

func (x *indexer) Message(m *Message, b *Builder, findings []finding.Finding) {
	read := reading{m.Name, m.Type, m.Protocol, m.Context, m.Evidence, m.From}
	r := row{
		elapsed: m.Elapsed, timed: m.Timed, request: int32(m.Request), unsummarised: m.Unsummarised,
		reading:      x.readings.NumberByHint(read, read.hint()),
		firstFinding: int32(x.Findings.Len()), findings: int32(len(findings)),
	}
	if m.Summary != "" {
		x.scratch = append(x.scratch[:0], m.Summary...)
		r.summary = x.summaries.Add(x.scratch)
	}
	if int(r.reading) == len(x.counts) {
		x.counts = append(x.counts, 0)
	}
	x.counts[r.reading]++
	for _, f := range findings {
		r.severity = max(r.severity, f.Severity)
		x.add(f)
	}
	x.rows.Add(r)
	x.Records += b.RecordCount
	if len(b.Secrets()) > 0 {
		x.HasSecrets = true
		x.Secrets = secret.Gather(x.Secrets, b.known)
		if m.Text != nil {
			concealSecrets(&x.Log.Lines, m, b)
		}
	}
}

func (x *indexer) Finding(f finding.Finding) {
	if f.Message != finding.None {
		r := x.rows.At(f.Message)
		r.severity = max(r.severity, f.Severity)
		x.late[f.Message] = append(x.late[f.Message], int32(x.Findings.Len()))
	}
	x.add(f)
}

func (x *indexer) add(f finding.Finding) {
	x.BySeverity[f.Severity] = append(x.BySeverity[f.Severity], int32(x.Findings.Len()))
	x.Findings.Add(f)
}
