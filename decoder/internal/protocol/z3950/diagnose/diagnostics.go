package diagnose

import (
	"cmp"
	"strconv"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
)

// reportDiagnostics gives each diagnostic of the message a finding, tied to its cause if the request was seen.
func (k *checker) reportDiagnostics(asked *request) {
	for _, n := range k.ownDiagnostics() {
		if k.m.IsFull() {
			return
		}
		k.reportDiagnostic(n, asked)
	}
}

func (k *checker) reportDiagnostic(n tree.Node, asked *request) {
	d := describe.ReadDiagnostic(k.m.Reader, n)
	sends := "the server sends a diagnostic: "
	if d.Numbered {
		sends = "the server sends diagnostic "
	}
	c := complaint{Diagnostic: d, node: n, asked: asked}
	var blamed string
	if asked != nil {
		c.reader, c.request = k.recall(asked)
		c.cause, blamed = blame(c.reader, c.request, d)
		c.repeatsSet = repeatsAttributeSet(&c)
	}

	text := append(make([]byte, 0, 256), inPlaceOf(n, asked)...)
	text = d.Append(append(text, sends...))
	text = english.AppendLabelled(text, ". The request has ", blamed)
	f := finding.Diagnostic.With(string(text))
	f.Advice = cmp.Or(k.advise(&c), f.Advice)
	f = f.Plainly(k.plainDiagnostic(&c, blamed, f.Advice))
	switch {
	case asked == nil:
		k.m.Report(f, n)
	case c.cause.Exists():
		k.m.Report(f, n, protocol.PlaceOf(asked.Index, c.cause))
	default:
		k.m.Report(f, n, asked.Place())
	}
}

// inPlaceOf introduces a surrogate diagnostic by what it stands for.
func inPlaceOf(n tree.Node, asked *request) string {
	switch surrogate, position := enclosingSurrogate(n), recordPosition(n, asked); {
	case !surrogate.Exists():
		return ""
	case surrogate.Has(tree.Item):
		return "in place of a term, "
	case position > 0:
		return "in place of record " + strconv.FormatInt(position, 10) + ", "
	}
	return "in place of a record, "
}

func enclosingSurrogate(n tree.Node) tree.Node {
	for n.Exists() && !n.Chose("surrogateDiagnostic") {
		n = n.Parent()
	}
	return n
}

// recordPosition returns that of the record for which a diagnostic stands, or 0.
func recordPosition(diagnostic tree.Node, asked *request) int64 {
	surrogate := enclosingSurrogate(diagnostic)
	if !surrogate.Exists() || asked == nil || asked.State.start <= 0 {
		return 0
	}
	return asked.State.start + asked.State.received + int64(surrogate.Parent().Entry().Index)
}
