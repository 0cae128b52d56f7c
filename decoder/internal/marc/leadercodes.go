package marc

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
)

// A codedPosition is a position of the leader with the codes that a format defines for it.
type codedPosition struct {
	at        int
	name      string
	defined   string
	customary string // Obsolete codes and those of large systems, which are worth no finding.
}

const (
	statusName   = "record status"
	typeName     = "type of record"
	levelName    = "bibliographic level"
	encodingName = "encoding level"
	formName     = "descriptive cataloguing form"

	oclcLevels = "EIJKLM"

	// blankSigns are what manuals and library systems write for a blank, and the fill character.
	blankSigns = `#^-_\|`
)

var (
	marc21Coding = codedPosition{leaderCoding, "character coding scheme", " a", ""}

	marc21Bibliographic = []codedPosition{
		{leaderStatus, statusName, "acdnp", ""},
		{leaderType, typeName, "acdefgijkmoprt", "bhn"},
		{leaderLevel, levelName, "abcdims", "p"},
		{8, "type of control", " a", ""},
		marc21Coding,
		{17, encodingName, " 1234578uz", "06" + oclcLevels},
		{18, formName, " acinu", "pr"},
		{19, "multipart resource record level", " abc", "r2"},
	}
	marc21Authority = []codedPosition{
		{leaderStatus, statusName, "acdnosx", ""},
		marc21Coding,
		{17, encodingName, "no", ""},
		{18, "punctuation policy", " ciu", ""},
	}
	marc21Holdings = []codedPosition{
		{leaderStatus, statusName, "cdn", ""},
		marc21Coding,
		{17, encodingName, "12345muz", ""},
		{18, "item information", "in", ""},
	}
	marc21Classification = []codedPosition{
		{leaderStatus, statusName, "acdn", ""},
		marc21Coding,
		{17, encodingName, "no", ""},
	}
	marc21Community = []codedPosition{
		{leaderStatus, statusName, "cdn", ""},
		{leaderLevel, "kind of data", "nopqz", ""},
		marc21Coding,
	}
	unimarcBibliographic = []codedPosition{
		{leaderStatus, statusName, "cdnop", ""},
		{leaderType, typeName, "abcdefgijklmr", ""},
		{leaderLevel, levelName, "acims", ""},
		{8, "hierarchical level", " 012", ""},
		{17, encodingName, " 123", ""},
		{18, formName, " inx", ""},
	}
	unimarcAuthority = []codedPosition{{leaderStatus, statusName, "cdn", ""}}
)

// codedPositions returns the positions of the leader whose codes are known for this kind of record.
func (r *Record) codedPositions() []codedPosition {
	switch {
	case r.flavour == unimarc && (r.isAuthority() || r.isHoldings()):
		return unimarcAuthority
	case r.flavour == unimarc:
		return unimarcBibliographic
	case r.isAuthority():
		return marc21Authority
	case r.isHoldings():
		return marc21Holdings
	case r.leaderByte(leaderType) == 'w':
		return marc21Classification
	case r.leaderByte(leaderType) == 'q':
		return marc21Community
	}
	return marc21Bibliographic
}

// checkLeaderCodes names every position that holds a code which the format does not define.
func (r *Record) checkLeaderCodes() {
	if r.leader.size() != leaderSize || !isPrintable(r.bytes(r.leader)) {
		return // That has been said, and the positions may have moved.
	}
	var faults []string
	var first span
	severity := finding.Note
	positions := r.codedPositions()
	for i := range positions {
		p := &positions[i]
		code := r.leaderByte(p.at)
		if code == '^' { // Aleph writes every blank so.
			code = ' '
		}
		if isOneOf(code, p.defined) || isOneOf(code, p.customary) {
			continue
		}
		if faults == nil {
			first = span{r.leader.start + p.at, r.leader.start + p.at + 1}
		}
		faults = append(faults, fmt.Sprintf("%02d (%s) is %s, where %s has %s",
			p.at, p.name, spellCode(code), r.flavourName, spellCodes(p.defined)))
		severity = max(severity, p.severityOf(code))
	}
	if faults != nil {
		f := finding.MARCLeader.New("Leader/%s.", strings.Join(faults, "; leader/")).As(severity)
		r.report(f.Advise("Correct the code at its source. A system may refuse the record, or file it as "+
			"the wrong kind of material."), "leader", first)
	}
}

// severityOf is a warning for the positions by which systems load and file a record. The others are
// often left blank, or used for local codes.
func (p codedPosition) severityOf(code byte) finding.Severity {
	if p.at <= leaderLevel || p.at == leaderCoding && !isOneOf(code, blankSigns) {
		return finding.Warning
	}
	return finding.Note
}

// isOneOf is for sets so short that a loop is faster than a call.
func isOneOf(b byte, set string) bool {
	for i := range len(set) {
		if set[i] == b {
			return true
		}
	}
	return false
}

func spellCode(code byte) string {
	if code == ' ' {
		return "blank"
	}
	return fmt.Sprintf("%q", string(code))
}

// spellCodes writes " ac" as "blank, a or c".
func spellCodes(codes string) string {
	names := strings.Split(codes, "")
	if names[0] == " " {
		names[0] = "blank"
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// AlignLeader puts the codes of a leader that has lost or gained blanks back in their places.
// It goes by the "22" of the counts and the "45" of the entry map.
func AlignLeader(text []byte) (leader [leaderSize]byte) {
	copy(leader[:], "00000     2200000   450 ")
	text = bytes.TrimSpace(text)
	if len(text) >= leaderLengthEnd && allDigits(text[:leaderLengthEnd]) {
		text = text[copy(leader[:leaderLengthEnd], text):]
	} else {
		text = bytes.TrimLeft(text, "0123456789 ")
	}
	codes, rest, found := bytes.Cut(text, []byte("22"))
	if !found || len(codes) > leaderSize/2 {
		copy(leader[leaderStatus:leaderLevel+1], text)
		return leader
	}
	codes = codes[copy(leader[leaderStatus:leaderLevel+1], codes):]
	if bytes.HasSuffix(codes, []byte("a")) {
		leader[leaderCoding], codes = 'a', codes[:len(codes)-1]
	}
	copy(leader[leaderLevel+1:leaderCoding], bytes.TrimSpace(codes))

	if at := bytes.LastIndex(rest, []byte("45")); at >= 0 && len(rest)-at <= len("4500") {
		copy(leader[leaderLengthDigits:], rest[at:])
		rest = rest[:at]
	}
	if size := leaderBaseEnd - leaderBase; len(rest) >= size && allDigits(rest[:size]) {
		rest = rest[copy(leader[leaderBase:leaderBaseEnd], rest):]
	}
	levels := leader[leaderBaseEnd:leaderLengthDigits]
	if len(rest) != len(levels) {
		rest = bytes.TrimSpace(rest)
		if len(rest) > 0 && isOneOf(rest[0], "acin") { // A cataloguing form, after a blank encoding level.
			levels = levels[1:]
		}
	}
	copy(levels, rest)
	return leader
}
