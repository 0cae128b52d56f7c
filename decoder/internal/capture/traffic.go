package capture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/capture/packet"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// A label is a kind of traffic: a name, and for some a port or a link type. Counting needs no string built.
type label struct {
	name   string
	number int // Or finding.None.
}

const (
	linkTypeName = "link type"
	maxLabels    = 64 // Past this, unknown ports are counted together.
)

// traffic counts the packets that hold no messages.
type traffic struct {
	counts             map[label]int
	snapped            int // TCP packets whose payload the snap length cut, in connections that may have held messages.
	snappedAtUsualPort bool
}

func (t *traffic) add(name string, packets int) {
	t.addLabel(label{name, finding.None}, packets)
}

func (t *traffic) addLabel(l label, packets int) {
	if packets > 0 {
		t.counts[l] += packets
	}
}

// addNumbered counts under a label with a number while there is room for one, and else under rest.
func (t *traffic) addNumbered(l label, rest string, packets int) {
	if len(t.counts) >= maxLabels && t.counts[l] == 0 {
		l = label{rest, finding.None}
	}
	t.addLabel(l, packets)
}

// addPort counts traffic between two ports under the service's name, or else under the lower port.
func (t *traffic) addPort(udp bool, x, y uint16, packets int) {
	x, y = min(x, y), max(x, y)
	switch name := cmp.Or(packet.ServiceName(udp, x), packet.ServiceName(udp, y)); {
	case name != "":
		t.add(name, packets)
	case udp:
		t.addNumbered(label{"UDP port", int(x)}, "other UDP", packets)
	default:
		t.addNumbered(label{"TCP port", int(x)}, "other TCP", packets)
	}
}

// addConnection counts the packets that an ended connection has had so far, unless it has messages.
func (t *traffic) addConnection(c *connection) {
	ends := c.Key().Ends
	switch {
	case c.HasMessages():
	case c.Foreign():
		t.add(c.Name(), c.packets)
	case !c.HasData():
		t.add("TCP without data", c.packets)
	case c.Client() != nil:
		t.addPort(false, c.Server().Port, c.Server().Port, c.packets)
	default:
		t.addPort(false, ends[0].Port, ends[1].Port, c.packets)
	}
	if c.snapped > 0 && c.MayHideMessages() {
		framer := c.analyzer.framer
		t.snapped += c.snapped
		if framer.IsUsualPort(ends[0].Port) || framer.IsUsualPort(ends[1].Port) {
			t.snappedAtUsualPort = true
		}
	}
	c.packets, c.snapped = 0, 0
}

// Traffic returns what the capture holds beside messages, the most frequent first.
// A TCP connection is counted when it ends, so the counts are complete after [Analyzer.Close].
func (a *Analyzer) Traffic() []Count {
	counts := make([]Count, 0, len(a.traffic.counts))
	for l, packets := range a.traffic.counts {
		if l.number != finding.None {
			l.name = fmt.Sprintf("%s %d", l.name, l.number)
		}
		counts = append(counts, Count{l.name, packets})
	}
	slices.SortFunc(counts, func(x, y Count) int {
		return cmp.Or(y.Packets-x.Packets, strings.Compare(x.What, y.What))
	})
	return counts
}

// reportContents speaks of packets that could not be read, and says what a capture without messages does hold.
func (a *Analyzer) reportContents() {
	counts := a.Traffic()
	unknownLinks := a.reportLinkTypes(counts)
	if a.framer.Messages() > 0 || a.framer.HasBare() {
		return
	}
	if a.Packets() == 0 {
		if !a.framer.CutOff {
			a.sink.Finding(finding.CaptureNoMessages.New("the capture holds no packets"))
		}
		return
	}
	title := a.framer.Title()
	if a.traffic.snapped > 0 && !a.framer.Troubled() {
		const text = "a snap length of %d cut the contents of %s, which may hide %s"
		snapped := english.Count(a.traffic.snapped, "TCP packet")
		f := finding.CaptureSnaplen.New(text, a.framer.SnapLength, snapped, title)
		if !a.traffic.snappedAtUsualPort { // Nothing speaks for it.
			f.Severity = finding.Warning
		}
		a.sink.Finding(a.framer.AdviseOnSnapLength(f))
	}
	const text = "no %s PDU or other BER message is in the capture's %s"
	f := finding.CaptureNoMessages.New(text, title, english.Count(a.Packets(), "packet"))
	if len(counts) > 0 {
		f.Text += "; it holds " + listCounts(counts)
		f.Plain = &finding.Plain{
			Text: "The capture holds no " + title + " and nothing else that can be read, only packets of " +
				listCounts(counts),
		}
	}
	if unknownLinks || a.framer.Troubled() || a.framer.CutOff { // Another finding has explained it.
		f.Severity = finding.Note
	}
	a.sink.Finding(f)
}

// reportLinkTypes names the link types that are not read, and reports whether there are any.
func (a *Analyzer) reportLinkTypes(counts []Count) bool {
	found := false
	for _, count := range counts {
		if !strings.HasPrefix(count.What, linkTypeName) {
			continue
		}
		found = true
		packets := english.Count(count.Packets, "packet")
		f := finding.CaptureLinkType.New("%s is not supported; it is that of %s", count.What, packets)
		if a.framer.Messages() > 0 {
			f.Severity = finding.Note
		}
		a.sink.Finding(f)
	}
	return found
}

func listCounts(counts []Count) string {
	const maxListed = 8
	var items []string
	for _, count := range counts[:min(len(counts), maxListed)] {
		items = append(items, fmt.Sprintf("%s (%d)", count.What, count.Packets))
	}
	text := strings.Join(items, ", ")
	if len(counts) > maxListed {
		text += " and " + english.Count(len(counts)-maxListed, "more kind")
	}
	return text
}

// MayHideMessages reports whether the traffic is encrypted, or is data over TCP that nothing names.
func (c Count) MayHideMessages() bool {
	return c.What == "TLS" || c.What == "other TCP" || strings.HasPrefix(c.What, "TCP port")
}
