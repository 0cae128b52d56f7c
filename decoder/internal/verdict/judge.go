// Package verdict answers an input in a sentence or two: the cause of the trouble, or what was checked.
//
// It names no protocol. Findings bring their words and their role, and protocols say what succeeded.
// A [Judge] takes messages and findings as they come, in memory that does not grow with the input.
package verdict

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
)

// A Connection is where a message or a finding belongs. Its addresses may be empty.
type Connection struct {
	Index          int // Or finding.None.
	Client, Server string

	hash uint64 // Of the peers, or 0 until it is needed.
}

// peersHash tells most connections apart without a look at their addresses. It is FNV-1a of the client's host and
// the server.
func (c *Connection) peersHash() uint64 {
	const offsetBasis, prime = 14695981039346656037, 1099511628211
	if c.hash == 0 {
		c.hash = offsetBasis
		for _, b := range []byte(hostOf(c.Client) + c.Server) {
			c.hash = (c.hash ^ uint64(b)) * prime
		}
	}
	return c.hash
}

// An Outcome is what a protocol says of a message, besides its findings.
type Outcome struct {
	Achieved, AlsoAchieved string // The operations that succeeded, as findings name them.

	Awaits string // The operation that a request starts, if it needs an answer.

	Unread       string // A part that cannot be checked, as in "records in PDF".
	FoundNothing bool   // A search has no hits.
}

// A Family is the protocol of some messages. It may implement [Counter].
type Family interface{ Title() string }

// A Counter is a [Family] with its own word for one message of that name, or of any if the name is empty.
type Counter interface{ Noun(name string) string }

// A Message is what a Judge needs to know of one.
type Message struct {
	Outcome
	*Connection
	Family Family // Nil if it has none.
	Name   string
	// Overruled is the title of the protocol that it seems to be of, if the user's type was used instead.
	Overruled string
	// Request is the message that it answers, and Previous the one before it on its connection; or finding.None.
	Request, Previous int
	Records           int

	IsRecord, IsPlainBER, FromClient, FromServer, Reconstructed bool
}

func (m *Message) achieves(operation string) bool {
	return operation == m.Achieved || operation == m.AlsoAchieved || operation == finding.Connecting && m.FromServer
}

// A Judge weighs the findings of one input. The zero value is ready.
type Judge struct {
	causes   []*cause
	findings int // How many it has taken.
	checked  checked
}

// A cause is a finding with its repetitions and its consequences.
type cause struct {
	finding.Finding
	title     string
	sentence  string // Of a refusal.
	role      finding.Role
	operation string
	where     Connection // Of the latest repetition.
	latest    int        // The message of that, or finding.None.
	count     int
	indexes   []int  // Of the first few findings.
	before    [2]int // The Request and Previous of its first message.
	overcome  bool
}

const (
	maxCauses  = 64
	maxIndexes = 5
)

// Message takes a message with its findings.
func (j *Judge) Message(m *Message, findings []finding.Finding) {
	j.checked.add(m)
	if m.Achieved != "" || m.AlsoAchieved != "" || m.FromServer {
		j.overcome(m)
	}
	for i := range findings {
		j.take(&findings[i], m.Connection, [2]int{m.Request, m.Previous})
	}
}

// overcome marks the failures that a message makes good.
func (j *Judge) overcome(m *Message) {
	if len(j.causes) == 0 {
		return
	}
	peers := m.peersHash()
	for _, c := range j.causes {
		if c.where.hash == peers && c.operation != "" && !c.overcome {
			c.overcome = m.achieves(c.operation) && haveSamePeers(&c.where, m.Connection)
		}
	}
}

// Finding takes a finding on the input, on a connection or on an earlier message.
func (j *Judge) Finding(f *finding.Finding, where *Connection) {
	j.take(f, where, [2]int{finding.None, finding.None})
}

func (j *Judge) take(f *finding.Finding, where *Connection, before [2]int) {
	index := j.findings
	j.findings++
	if f.Severity == finding.Note && (f.Bearing() == 0 || f.Bearing() == finding.Harmless) {
		return
	}
	next := cause{Finding: *f, title: f.Title(), role: f.Role(), where: *where, before: before}
	next.where.hash = where.peersHash()
	if f.Plain != nil {
		next.operation = f.Plain.Operation
	}
	if next.role == finding.Refusal {
		next.sentence = f.Sentence()
	}
	c := j.explaining(&next)
	if c == nil {
		c = j.entryFor(&next)
		if c == nil {
			return
		}
		c.count++
		c.where, c.latest, c.overcome = next.where, f.Message, false
	} else if c.operation == "" {
		c.operation = next.operation
	}
	if len(c.indexes) < maxIndexes {
		c.indexes = append(c.indexes, index)
	}
}

// explaining returns the mistake in a request to which next is only the answer, or nil.
func (j *Judge) explaining(next *cause) *cause {
	request := next.before[0]
	if request == finding.None || next.role > finding.Symptom && next.role != finding.Effect {
		return nil
	}
	for _, c := range j.causes {
		if c.latest == request && (c.role == finding.Refusal || c.role == finding.Effect) && c.Severity > finding.Note {
			return c
		}
	}
	return nil
}

// entryFor returns the cause that next repeats, or else a new one. When there are too many, the weakest gives way;
// the result is nil if that is next itself.
func (j *Judge) entryFor(next *cause) *cause {
	for _, c := range j.causes {
		isElsewhere := c.role == finding.Refusal && c.where.hash != next.where.hash
		if !isElsewhere && c.isRepeatedBy(next) {
			return c
		}
	}
	if len(j.causes) == maxCauses {
		weakest := j.weakest()
		if !next.outranks(j.causes[weakest]) {
			return nil
		}
		j.causes = append(j.causes[:weakest], j.causes[weakest+1:]...)
	}
	added := new(*next)
	j.causes = append(j.causes, added)
	return added
}

// weakest returns the index of the worst answer, and of the latest among equals.
func (j *Judge) weakest() (index int) {
	worst := 0
	for i, c := range j.causes {
		if rank := c.rank(); rank >= worst {
			index, worst = i, rank
		}
	}
	return index
}

// isRepeatedBy tells refusals apart by their words and peers, since each is overcome by itself.
func (c *cause) isRepeatedBy(next *cause) bool {
	if c.Code != next.Code || c.Severity != next.Severity || c.role != next.role || c.title != next.title {
		return false
	}
	return c.role != finding.Refusal || c.sentence == next.sentence && haveSamePeers(&c.where, &next.where)
}

// outranks reports whether c is the better answer. Between equals it is false, so that the earlier stands.
func (c *cause) outranks(other *cause) bool { return c.rank() < other.rank() }

func (c *cause) rank() int {
	const notes = 2*int(finding.Effect) + 1
	switch {
	case c.Severity == finding.Note && c.Bearing() == finding.Suspect:
		return notes
	case c.Severity == finding.Note:
		return notes + int(c.Bearing())
	case c.overcome:
		return 2 * int(finding.Overcome)
	case c.Severity == finding.Warning && c.role > finding.Refusal: // The first refusal may lead to errors.
		return 2*int(c.role) + 1
	}
	return 2 * int(c.role)
}

// haveSamePeers leaves out the client's port, which changes when it connects again.
func haveSamePeers(a, b *Connection) bool {
	return hostOf(a.Client) == hostOf(b.Client) && a.Server == b.Server
}

func hostOf(address string) string { return address[:max(strings.LastIndexByte(address, ':'), 0)] }
