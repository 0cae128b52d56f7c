package capture

import (
	"fmt"
	"time"

	"github.com/berlens/berlens/decoder/internal/capture/framing"
	"github.com/berlens/berlens/decoder/internal/capture/packet"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// A suspect is a server at which connections failed or spoke a foreign protocol. Unless a known one is
// expected there, only the whole capture tells whether that is the user's trouble or other traffic.
type suspect struct {
	finding  finding.Finding
	stream   Stream // The first such connection.
	end      End
	server   packet.Endpoint
	name     string // Of the protocol spoken there, if any.
	weak     bool   // One SYN, just before the capture ends.
	reported bool
	more     int // Later connections with the same outcome.
}

type suspectKey struct {
	server packet.Endpoint
	kind   *finding.Kind
}

type suspects struct {
	list     []*suspect
	byKey    map[suspectKey]*suspect
	unlisted int
}

const (
	maxSuspects = 100 // Of those where a protocol is expected, and again of the others.
	maxGuesses  = 10  // Findings about servers where none is.
)

// refused ends an attempt to connect that was turned down.
func (a *Analyzer) refused(c *connection, reason string) {
	c.Client().Peer().TCP.Refuse()
	a.suspect(c, finding.ConnectionRefused, func() string {
		return fmt.Sprintf("the connection to %s was refused: %s", c.Server(), reason)
	})
	a.finish(c, Reset)
}

func (a *Analyzer) unanswered(c *connection) {
	a.suspect(c, finding.ConnectionUnanswered, func() string {
		attempts := c.TCP.Attempts()
		text := fmt.Sprintf("%s did not answer the attempt to connect: the client sent %s",
			c.Server(), english.Count(attempts, "SYN"))
		if took := c.TCP.Latest.Since(c.TCP.Began.Time); attempts > 1 && took > 0 {
			text += " over " + took.Round(time.Millisecond).String()
		}
		return text
	})
}

// suspect notes the outcome of a connection, and reports it at once where a protocol was expected.
func (a *Analyzer) suspect(c *connection, kind *finding.Kind, describe func() string) {
	all, server := &a.suspects, c.Server()
	key := suspectKey{server, kind}
	if earlier := all.byKey[key]; earlier != nil {
		earlier.more++
		return
	}
	expected := c.Expected() || a.framer.Expects(server)
	room := maxSuspects
	if expected || a.framer.IsUsualPort(server.Port) {
		room = 2 * maxSuspects
	}
	if len(all.list) >= room {
		if expected {
			all.unlisted++
		}
		return
	}
	s := a.newSuspect(c, kind, describe())
	all.list = append(all.list, s)
	all.byKey[key] = s
	// A client that fails over IPv6 usually tries IPv4 next.
	mayRetry := !c.Foreign() && !server.IsIPv4()
	if expected && !s.weak && !mayRetry && !a.servesBoth(s) {
		s.reported = true
		c.Report(s.finding, s.finding.Frame)
		return
	}
	s.stream = c.Stream()
}

func (a *Analyzer) newSuspect(c *connection, kind *finding.Kind, text string) *suspect {
	s := &suspect{
		finding: kind.New("%s", text),
		end:     End{How: CaptureEnded, Time: a.now.When(), Frame: a.now.Frame},
		server:  c.Server(),
		name:    c.Name(),
	}
	s.finding.Frame = a.now.Frame
	switch kind {
	case finding.ConnectionRefused:
		s.end.How, s.end.By = Reset, wire.Server
		s.finding.Plain = failedToConnect(c, "refused the connection")
	case finding.ConnectionUnanswered:
		s.finding.Plain = failedToConnect(c, "did not answer the attempt to connect")
		s.finding.Frame, s.end.Frame = c.TCP.Began.Frame, c.TCP.Latest.Frame
		s.weak = c.TCP.Attempts() == 1 && a.now.Since(c.TCP.Began.Time) < time.Second
	}
	return s
}

func failedToConnect(c *connection, how string) *finding.Plain {
	return &finding.Plain{Text: "The server at " + c.Server().String() + " " + how, Operation: finding.Connecting}
}

// reportSuspects reports those that were held back, now that it is known what else the capture holds.
func (a *Analyzer) reportSuspects() {
	guesses := 0
	for _, s := range a.suspects.list {
		if s.reported {
			a.reportRepeats(s)
			continue
		}
		severity, guess := a.weigh(s), !a.framer.Expects(s.server)
		if severity == otherTraffic || guess && guesses == maxGuesses {
			continue
		}
		if guess {
			guesses++
		}
		a.reportLate(s, severity)
	}
	if unlisted := a.suspects.unlisted; unlisted > 0 {
		const text = "past the limit of %d servers with failed connections, %s are not listed"
		a.sink.Finding(finding.Limit.New(text, 2*maxSuspects, english.Count(unlisted, "more connection")))
	}
}

// reportRepeats adds to a suspect that was reported at once.
func (a *Analyzer) reportRepeats(s *suspect) {
	if s.more == 0 {
		return
	}
	f := s.finding.As(finding.Note)
	f.Text = fmt.Sprintf("%s to %s went the same way", english.Count(s.more, "later connection"), s.server)
	f.Frame, f.Stream = 0, finding.None
	a.sink.Finding(f)
}

func (a *Analyzer) reportLate(s *suspect, severity finding.Severity) {
	f := s.finding.As(severity)
	if s.more > 0 {
		f.Text += fmt.Sprintf("; %s went the same way", english.Count(s.more, "later connection"))
	}
	if severity == finding.Note {
		a.sink.Finding(f)
	} else {
		a.framer.ReportEnded(s.stream, f, s.end)
	}
}

// otherTraffic is the severity of a suspect that is not worth a finding.
const otherTraffic finding.Severity = 0

// weigh returns how much a suspect matters.
func (a *Analyzer) weigh(s *suspect) finding.Severity {
	failed := s.name == ""
	otherService := packet.ServiceName(false, s.server.Port) != "" && s.name != framing.SRUName
	if a.framer.Messages() == 0 {
		if otherService || s.name == framing.SSHName {
			return finding.Note
		}
		return finding.Warning
	}
	switch {
	case s.weak:
		return otherTraffic
	case a.servesBoth(s), failed && !s.server.IsIPv4() && a.framer.HasServedOverIPv4(s.server.Port):
		return finding.Note
	case a.framer.Expects(s.server):
		return finding.Warning
	case s.name == framing.SRUName, failed && !otherService:
		return finding.Note
	}
	return otherTraffic
}

// servesBoth reports whether HTTP went to a port that speaks one of the protocols too, as those of YAZ and Zebra do.
func (a *Analyzer) servesBoth(s *suspect) bool {
	return s.finding.Code == finding.StreamHTTP.Code && a.framer.HasServed(s.server)
}
