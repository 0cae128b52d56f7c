package apdulog

import (
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/jsonvalue"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
	"github.com/berlens/berlens/schema"
)

// nodesPerLine says how many of the limit's nodes a line counts as, since it takes that much more memory.
const nodesPerLine = 5

// A reader gathers the entries of one PDU at a time, or of one piece without a heading.
type reader struct {
	out      reconstruct.Output
	limits   limit.Limits
	sessions sessions

	pdu      *schema.Field // Nil in a piece.
	pduLine  int
	entries  []entry
	size     int // Of the entries' text.
	depth    int // Of the braces that are open in the PDU, without its own.
	step     int // By which a level is indented, or -1 until that is seen.
	tooLarge bool
	cutPDU   *schema.Field // The last PDU, if it broke off.

	inString bool
	str      openString
	margin   string // The quotation marks before the line on which the string starts.
	lineEnd  string // The CR or blanks with which the text's own lines end.
}

// A textLine is a line in each way in which it may be needed.
type textLine struct {
	raw      string
	clean    string // As an entry.
	verbatim string // As part of a string, in which ">" and CR may be data.
	number   int
}

func newReader(out reconstruct.Output) *reader {
	return &reader{out: out, limits: out.Limits(), sessions: sessions{out: out, stream: finding.None}}
}

func (r *reader) Line(raw string, number int) bool {
	line := textLine{raw: raw, clean: reconstruct.CleanLine(raw), number: number}
	if r.inString {
		line.verbatim = r.withoutMargin(raw)
		r.endString(r.str.add(line))
		return true
	}
	if pdu := headingOf(line.clean); pdu != nil {
		r.flush()
		r.pdu, r.pduLine, r.tooLarge, r.step = pdu, number, false, -1
		r.lineEnd = endOf(raw)
		return true
	}
	e := parseEntry(line.clean)
	e.line = number
	switch {
	case e.kind == nothing:
		r.interrupt(line.clean)
		return false
	case r.pdu == nil && len(r.entries) == 0 && !startsPiece(e):
		return false
	case e.kind == characters || e.kind == octets:
		r.startString(e, line)
	default:
		r.lineEnd = endOf(raw)
		r.add(e)
	}
	return true
}

func endOf(line string) string { return line[len(strings.TrimRight(line, " \t\r")):] }

func startsPiece(e entry) bool {
	return e.name != "" || e.kind == octets || e.kind == oid || e.kind == opening && e.indent > 0
}

// interrupt takes a line that is no entry. Unless it is blank or from a server's log, it may stand for lines left out.
func (r *reader) interrupt(line string) {
	line = strings.TrimSpace(line)
	if line == "" || consistsOf(line[:1], "0123456789") && strings.Contains(line, " [") {
		return
	}
	r.flush()
	if strings.Contains(line, "...") || strings.Contains(line, "…") || strings.Contains(line, "snip") {
		r.sessions.lost()
	}
}

func (r *reader) End() {
	for r.inString {
		r.endString(changed)
	}
	r.flush()
}

func (r *reader) startString(e entry, line textLine) {
	r.margin = line.raw[:len(line.raw)-len(strings.TrimLeft(line.raw, "> "))]
	r.margin = r.margin[:strings.LastIndex(r.margin, ">")+1]
	returns := line.raw[len(strings.TrimRight(line.raw, "\r")):] // Cleaning took them off.
	e.text = strings.TrimSuffix(e.text+returns, r.lineEnd)
	r.inString = true
	r.endString(r.str.start(e))
}

func (r *reader) withoutMargin(raw string) string {
	raw = strings.TrimSuffix(raw, r.lineEnd)
	if rest, quoted := strings.CutPrefix(raw, r.margin); quoted && r.margin != "" {
		return strings.TrimPrefix(rest, " ")
	}
	return raw
}

// endString adds the open string if it has ended, and reads again the lines that prove not to be part of it.
func (r *reader) endString(end ending) {
	s := &r.str
	if end == notYet && len(s.data) <= r.limits.Message && len(s.lines) <= r.limits.Nodes/nodesPerLine {
		return
	}
	r.inString = false
	e := s.entry
	e.text, e.untold = "", end != whole
	e.lastLine = e.line + len(s.lines)
	var again []textLine
	switch {
	case end == whole:
		e.text = string(s.data)
	case end == notYet:
		r.exceed(e.line)
	case end == shortened:
		r.leaveOut(e, "YAZ shortens long values in its log")
		if e.kind == characters && len(s.data) <= maxJoinedLine {
			again = []textLine{{raw: string(s.data[maxCharacters:]), number: e.line + len(s.lines)}}
		}
	default:
		r.leaveOut(e, "it was cut or changed when the text was copied")
		again = slices.Clone(s.lines[s.resumption():])
		e.lastLine -= len(again)
	}
	if end != whole { // What is left out is not looked through for secrets.
		r.out.Conceal(e.line, e.lastLine, "")
	}
	r.add(e)
	for _, line := range again {
		r.Line(line.raw, line.number)
	}
}

func (r *reader) leaveOut(e entry, reason string) {
	if r.pdu == nil && e.kind == characters { // It may be any remark.
		return
	}
	f := finding.InputValueUntold.New("the value on this line is left out: %s", reason)
	r.out.Finding(f.AtLine(e.line, 0))
}

func (r *reader) add(e entry) {
	if r.tooLarge {
		return
	}
	if r.pdu != nil && !r.isInLine(e) {
		r.flush()
	}
	r.entries = append(r.entries, e)
	r.size += len(e.name) + len(e.text)
	switch e.kind {
	case opening:
		r.depth++
	case closing:
		r.depth--
	}
	switch {
	case r.depth < 0 && r.pdu != nil:
		r.flush()
	case r.depth > r.limits.Depth || r.size > r.limits.Message || len(r.entries) > r.limits.Nodes/nodesPerLine:
		r.exceed(e.line)
	}
	r.depth = max(r.depth, 0)
}

// isInLine reports whether e is indented as its place in the PDU demands. If not, lines are missing before it.
func (r *reader) isInLine(e entry) bool {
	if len(r.entries) == 0 {
		return true
	}
	depth, indent := r.depth, e.indent-r.entries[0].indent
	if e.kind == closing {
		depth--
	}
	if depth == 1 && r.step < 0 {
		r.step = max(indent, 0)
	}
	return depth < 0 && indent <= 0 || indent == depth*r.step || r.step == 0
}

// exceed keeps what was read of a PDU that is too large, and drops the rest.
func (r *reader) exceed(line int) {
	if r.tooLarge {
		return
	}
	f := finding.Limit.New("this message is too long or too deep for the limits; the rest of it is left out")
	r.out.Finding(f.AtLine(line, 0).Advise("Raise the limits nodes, message and depth with --limit."))
	r.flush()
	r.tooLarge = true
}

// flush passes on what the entries hold.
func (r *reader) flush() {
	switch {
	case r.pdu != nil:
		r.flushPDU()
	case len(r.entries) > 0:
		r.flushPiece()
	}
	clear(r.entries)
	r.pdu, r.entries, r.size, r.depth = nil, r.entries[:0], 0, 0
}

func (r *reader) flushPDU() {
	p := parser{entries: r.entries}
	fields := p.components(r.pdu.Type.Fields)
	r.cutPDU = nil
	if !p.close() {
		r.cutPDU = r.pdu
		f := finding.InputValueUntold.New("the %s that starts on this line breaks off before its end", r.pdu.Name)
		r.out.Finding(f.AtLine(r.pduLine, 0))
	}
	r.reportMisfits(p.misfits)
	fields.LastLine = p.lastLine()
	r.send(r.pdu, fields, r.pduLine, p.partial)
	if r.cutPDU != nil {
		r.sessions.lost()
	}
}

func (r *reader) send(pdu *schema.Field, fields jsonvalue.Value, line int, partial bool) {
	fields.Line = line
	r.sessions.send(pdu, reconstruct.Message{Value: fields.In(pdu.Name), Line: line, Partial: partial})
}

func (r *reader) reportMisfits(lines []int) {
	if len(lines) == 0 {
		return
	}
	for _, line := range lines {
		r.out.Conceal(line, line, "")
	}
	const text = "%s left out between lines %d and %d, since the text does not show what field is meant"
	f := finding.InputLinesSkipped.New(text, english.CountAs(len(lines), "line is", "lines are"),
		lines[0], lines[len(lines)-1])
	r.out.Finding(f.AtLine(lines[0], 0))
}
