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
}

// An Outcome is what a protocol says of a message, besides its findings.
type Outcome struct {
	Achieved, AlsoAchieved string // The operations that succeeded, as findings name them.

	Unread string // A part that cannot be checked, as in "records in PDF".
	Remark string // A sentence for the all-clear.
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
	for _, c := range j.causes {
		if c.operation != "" && !c.overcome {
			c.overcome = m.achieves(c.operation) && haveSamePeers(&c.where, m.Connection)
		}
	}
	for i := range findings {
		j.take(&findings[i], m.Connection, [2]int{m.Request, m.Previous})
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
	if f.Plain != nil {
		next.operation = f.Plain.Operation
	}
	if next.role == finding.Refusal {
		next.sentence = f.Sentence()
	}
	c := j.explaining(&next)
	if c == nil {
		c = j.entryFor(&next)
		c.count++
		c.where, c.latest, c.overcome = *where, f.Message, false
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

// entryFor returns the cause that next repeats, or else a new one. When there are too many, the weakest gives way.
func (j *Judge) entryFor(next *cause) *cause {
	weakest := 0
	for i, c := range j.causes {
		if c.isRepeatedBy(next) {
			return c
		}
		if !c.outranks(j.causes[weakest]) {
			weakest = i
		}
	}
	added := new(*next)
	if len(j.causes) == maxCauses {
		if !added.outranks(j.causes[weakest]) {
			return added
		}
		j.causes = append(j.causes[:weakest], j.causes[weakest+1:]...)
	}
	j.causes = append(j.causes, added)
	return added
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
