package diagnose

import (
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// A partialRecord is the level-2 fragments of a record so far.
type partialRecord struct {
	data   []byte
	syntax *tree.OID // Nil unless a record is under way.
	unsure bool      // Its start may have been missed.
}

func (p *partialRecord) isUnderWay() bool { return p.syntax != nil }

// Abandon drops the record that is under way. Its further fragments are passed over in silence.
func (c *Conversation) Abandon() {
	c.dropFragments()
	c.partial.unsure = true
}

func (c *Conversation) dropFragments() {
	c.Shared.FragmentBytes -= len(c.partial.data)
	c.partial = partialRecord{}
}

// Join takes the fragments of a message, and returns the records that they complete.
func (c *Conversation) Join(m *protocol.Message) (joined []protocol.Joined) {
	if c.isImport(m) {
		return nil
	}
	root := m.Tree.Root()
	if describe.HasFragments(&m.Tree) {
		joined = c.takeFragments(m)
	}
	if c.partial.isUnderWay() && apdu.TagOf(root) == apdu.PresentResponse {
		if !root.Has(tree.Cut) && c.Watched {
			reportOrder(m, root, "the response ends before a record has had its final fragment")
		}
		c.Abandon()
	}
	return joined
}

func (c *Conversation) takeFragments(m *protocol.Message) (joined []protocol.Joined) {
	for item := range recordsOf(m.Tree.Root()).Items() {
		fragment := item.Child("record")
		if !describe.IsFragment(fragment) {
			continue
		}
		taken := c.takeFragment(m, fragment)
		if taken && fragment.Chose("finalFragment") {
			final := contentsOf(fragment)
			joined = append(joined, protocol.Joined{Final: final.ID, Data: c.partial.data, Syntax: c.partial.syntax})
			c.dropFragments()
		}
	}
	return joined
}

// Concerns reports whether a record is under way, or the message holds a fragment.
func (c *Conversation) Concerns(m *protocol.Message) bool {
	for item := range recordsOf(m.Tree.Root()).Items() {
		if describe.IsFragment(item.Child("record")) {
			return true
		}
	}
	return c.partial.isUnderWay()
}

func contentsOf(fragment tree.Node) tree.Node {
	if fragment.Kind() == schema.External {
		return fragment.Child("encoding")
	}
	return fragment
}

// takeFragment adds a fragment to the record that is under way, and reports whether it could.
func (c *Conversation) takeFragment(m *protocol.Message, fragment tree.Node) bool {
	contents := contentsOf(fragment)
	switch {
	case !contents.IsSound():
		c.Abandon()
		return false
	case fragment.Chose("startingFragment"):
		c.startRecord(m, fragment)
	case !c.partial.isUnderWay():
		if !c.partial.unsure {
			reportOrder(m, fragment, "this fragment follows no starting fragment")
		}
		c.partial.unsure = true
		return false
	}
	if maxBytes := m.Limits.Reassembly; c.Shared.FragmentBytes+len(contents.Bytes()) > maxBytes {
		const text = "records in fragments take more than the limit of %d bytes; this one is not joined"
		if !m.IsFull() {
			m.Report(finding.Limit.New(text, maxBytes).Advise("%s", limit.Advice("reassembly")), fragment)
		}
		c.Abandon()
		return false
	}
	c.partial.data = append(c.partial.data, contents.Bytes()...)
	c.Shared.FragmentBytes += len(contents.Bytes())
	return true
}

func (c *Conversation) startRecord(m *protocol.Message, fragment tree.Node) {
	if c.partial.isUnderWay() {
		reportOrder(m, fragment, "a record starts before the one before it has had its final fragment")
	}
	c.dropFragments()
	c.partial.syntax = fragment.Syntax()
	if c.partial.syntax.Dotted != "" {
		return
	}
	// A fragment that names no syntax is taken to have the one that was asked for.
	if present := c.oldestPresent(); present != nil {
		c.partial.syntax = present.State.syntax
	}
}

func reportOrder(m *protocol.Message, n tree.Node, text string) {
	if !m.IsFull() {
		m.Report(finding.FragmentOrder.New("%s", text), n)
	}
}
