package verdict

import (
	"cmp"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// checked counts what an input held, for the all-clear.
type checked struct {
	families []family

	messages, plainBER, records int
	// Of the messages that are no records: how many were given as bytes, and how many as decoded text.
	sent, reconstructed int
	hasTranscribed      bool // Some records came as text, which does not tell their character set.
	hasRequest          bool
	hasAnswer           bool
	unread, overruled   string

	awaited string // The operation of the last request, unless the server was heard after it.
	// Of the searches: whether any had hits, whether any had none, and whether the last had none.
	hasHits, hasEmptySearch, endsWithoutHits bool
}

// A family counts the messages of one protocol, or with a nil Family the values of some type.
type family struct {
	Family
	name  string // Of all of them, or "" if they differ.
	count int
}

func (c *checked) add(m *Message) {
	c.messages++
	c.records += m.Records
	c.hasTranscribed = c.hasTranscribed || m.Reconstructed && m.Records > 0
	// On a connection, a request that needs an answer and gets none has a finding.
	c.hasRequest = c.hasRequest || m.FromClient && m.Family != nil && m.Index == finding.None
	c.hasAnswer = c.hasAnswer || m.FromServer && m.Family != nil
	if m.Unread != "" || m.Overruled != "" {
		c.unread, c.overruled = cmp.Or(c.unread, m.Unread), cmp.Or(c.overruled, m.Overruled)
	}
	c.follow(m)
	switch {
	case m.IsRecord:
		return
	case m.IsPlainBER:
		c.plainBER++
		return
	case m.Reconstructed:
		c.reconstructed++
	default:
		c.sent++
	}
	c.addToFamily(m)
}

// follow notes where the conversation stands after a message.
func (c *checked) follow(m *Message) {
	if !m.FromServer {
		isInSession := c.hasAnswer || m.Reconstructed && m.Index != finding.None // A request may be pasted alone.
		if m.Awaits != "" && isInSession {
			c.awaited = m.Awaits
		}
		return
	}
	c.awaited = ""
	if m.FoundNothing {
		c.hasEmptySearch, c.endsWithoutHits = true, true
	} else if m.Achieved == finding.Searching {
		c.hasHits, c.endsWithoutHits = true, false
	}
}

func (c *checked) addToFamily(m *Message) {
	for i := range c.families {
		if f := &c.families[i]; f.Family == m.Family {
			f.count++
			if f.name != m.Name {
				f.name = ""
			}
			return
		}
	}
	c.families = append(c.families, family{m.Family, m.Name, 1})
}

// list returns words such as "8 Z39.50 messages and 3 MARC records".
func (c *checked) list() string {
	var items []string
	for _, f := range c.families {
		items = append(items, f.words())
	}
	if c.plainBER > 0 {
		items = append(items, count(c.plainBER, "value")+" of no known type")
	}
	if c.records > 0 || len(items) == 0 {
		items = append(items, count(c.records, "MARC record"))
	}
	return english.List(items, "and")
}

func count(n int, noun string) string { return english.Grouped(english.Count(n, noun)) }

func (f family) words() string {
	if f.Family == nil {
		return count(f.count, "value") + english.Labelled(" of the type ", f.name)
	}
	if counter, ok := f.Family.(Counter); ok {
		return count(f.count, counter.Noun(f.name))
	}
	return count(f.count, f.Title()+" message")
}

// allClear says what was checked. forced is the character set that the user chose, or "".
func (c *checked) allClear(forced string) string {
	var checks []string
	if c.sent > 0 {
		checks = append(checks, "the encoding")
	}
	if c.hasAnswer {
		checks = append(checks, "the answers")
	}
	if c.records > 0 && forced == "" && !c.hasTranscribed {
		checks = append(checks, "each record's structure and character set")
	} else if c.records > 0 {
		checks = append(checks, "each record's fields")
	}
	text := "Nothing wrong was found in " + c.list() + "."
	if c.reconstructed > 0 {
		text += " The checks covered only what the text tells."
	} else if len(checks) > 0 {
		text += " The checks covered " + english.List(checks, "and") + "."
	}
	if forced != "" {
		text += " Text was read as " + forced + ", as you chose, whatever set it declares."
	}
	if c.hasRequest && !c.hasAnswer {
		text += " The input holds no answer."
	}
	if c.hasEmptySearch {
		text += " An earlier search found no records."
	}
	return text
}
