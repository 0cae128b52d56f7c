package diagnose

import (
	"cmp"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// End returns the findings on requests that were never answered.
func (c *Conversation) End(ending protocol.Ending) (findings []finding.Finding) {
	findings, c.abandoned = c.abandoned, nil
	if c.Watched && !c.lossy && !ending.Lossy && ending.How != "" {
		for i := range c.pending.Requests {
			findings = append(findings, c.unanswered(&c.pending.Requests[i], ending))
		}
	}
	c.pending.Clear()
	return findings
}

func (c *Conversation) unanswered(r *request, ending protocol.Ending) finding.Finding {
	instead := ending.After(r.Time)
	if c.phase == closed {
		instead = "a Close follows instead"
	}
	f := r.Unanswered(services[r.Key.tag].title, instead)
	f.Advice = ending.Advice(r.Time)
	switch {
	case r.State.received > 0:
		received := english.Count(r.State.received, "record")
		f.Text = "Present is not answered in full: after " + received + " in segments, " + instead
	case c.phase == closed:
		f.Advice = c.lastClose.adviceOnRequest()
	case r.Key.tag == apdu.InitRequest && !ending.IsHasty(r.Time):
		f.Advice = "Check that the port is the server's Z39.50 port, " +
			"and ask its operator whether your address is allowed."
	case r.Key.tag.Sender() == wire.Server:
		f.Advice = "The server waits for the client here. Answer it, or do not ask for the option in Init."
	}
	return f
}

// A closure is a Close that is no echo.
type closure struct {
	index    int
	byClient bool
	reason   string
}

func (c closure) adviceOnRequest() string {
	switch {
	case c.byClient:
		return "The client did not wait. If it timed out, raise its timeout or try a narrower request."
	case c.reason == "protocolError", c.reason == "securityViolation", c.reason == "costLimit":
		return "The Close gives the reason. Mend that first, or the request will meet the same end."
	}
	return "The Close gives the reason. Connect again, and repeat the request."
}

// forgetClosed drops the requests that a Close has ended (3.2.11.1) before the Init with that index.
// It is called once that Init is answered, since their responses may have been on the way until then.
func (k *checker) forgetClosed(initIndex int) {
	const maxAbandoned = 256
	if k.closing != nil && k.closing.Index < initIndex {
		k.closing = nil
	}
	for len(k.pending.Requests) > 0 && k.pending.Requests[0].Index < min(k.lastClose.index, initIndex) {
		r := &k.pending.Requests[0]
		if k.Watched && !k.lossy && len(k.abandoned) < maxAbandoned {
			f := r.Unanswered(services[r.Key.tag].title, "a Close follows instead")
			f.Advice = k.lastClose.adviceOnRequest()
			if k.lastClose.byClient {
				f = f.As(finding.Note) // It cancelled the request, and went on.
			}
			k.abandoned = append(k.abandoned, f)
		}
		k.pending.Remove(r)
	}
}

// close takes a Close, which may be the echo of the other side's.
func (k *checker) close() protocol.Pairing {
	k.checkRules(nil)
	echoed := k.closing
	if echoed != nil {
		k.closing = nil
	} else {
		k.phase = closed
		k.closing = new(k.newRequest())
		k.lastClose = closure{k.m.Index, k.m.From == wire.Client, k.root.Child("closeReason").Named()}
		k.checkCloseReason()
	}
	k.reportDiagnostics(echoed)
	return echoed.Pair(k.m)
}

func (k *checker) checkCloseReason() {
	const finished = 0
	reason := k.root.Child("closeReason")
	if reason.IntOr(finished) == finished {
		return
	}
	name := reason.Named()
	text := "the conversation is closed with reason " + meaning.Number(reason)
	if name != "" {
		text = "the conversation is closed with the reason: " + english.SpellOut(name)
	}
	if words := k.root.Child("diagnosticInformation"); words.Exists() {
		text += " (" + quoted(k.m.Text(words)) + ")"
	}
	f := finding.ClosedAbnormally.New("%s", text)
	_, why, _ := strings.Cut(text, " is closed ")
	f = f.Plainly(finding.Plain{Text: "The " + cmp.Or(k.m.From.String(), "peer") + " broke off the session " + why})
	f.Advice = cmp.Or(k.adviseOnClose(name), f.Advice)
	isRoutine := name == "shutdown" || name == "unspecified" || name == "lackOfActivity"
	if isRoutine && len(k.pending.Requests) == 0 {
		f = f.As(finding.Note) // Nothing was under way, and software ends idle connections like this.
	}
	k.m.Report(f, reason)
}

func (k *checker) adviseOnClose(reason string) string {
	switch {
	case k.reportedImport && !k.lastClose.byClient:
		return "The server may not take an import in Segments. Send the records with Update instead."
	case reason == "securityViolation" && k.anonymous:
		return "Init had no credentials. " + adviceOnAccount
	case reason == "securityViolation":
		return "Check the user name and password, and what the account may do."
	case reason == "protocolError":
		return "Look at the message before the Close, which the peer could not accept."
	case reason == "lackOfActivity", reason == "shutdown":
		return "Connect again when there is more to ask."
	case reason == "costLimit", reason == "resources":
		return "Ask the server's operator which limit was reached."
	}
	return ""
}
