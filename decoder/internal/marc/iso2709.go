package marc

import (
	"bytes"

	"github.com/berlens/berlens/decoder/internal/finding"
)

// readISO2709 reads the directory and fields in rest, which follows the leader.
func (r *Record) readISO2709(rest span, truncated bool) damage {
	if r.leader.size() < leaderSize {
		return damage{}
	}
	r.directory = span{rest.start, rest.start + r.pieceSize(rest)}
	d := r.locateFields(rest, truncated)
	r.chooseCounts(span{r.directory.end, rest.end})
	mayBePlain := r.layout.indicators == usualIndicators && r.layout.codeSize == 1 && !r.options.noFastPath
	for i := range r.entries {
		e := &r.entries[i]
		if mayBePlain && r.readPlainField(e) {
			continue
		}
		if e.found.size() > 0 && r.hasRoom(e.found.start) {
			tag, text := e.tag, r.withoutTerminator(e.found)
			r.readField(tag, e.found, text, r.isControlField(tag, text))
		}
	}
	if truncated {
		r.forgiveTruncation(rest.end)
	}
	r.checkLeader()
	return d
}

// locateFields finds the field of each entry: by the directory if some reading of it fits, else by the terminators.
func (r *Record) locateFields(rest span, truncated bool) damage {
	stated := r.statedEntryMap()
	if stated == usualLayout.entryMap && !r.options.noFastPath && r.readSoundDirectory(rest) {
		return damage{}
	}
	for _, m := range [...]entryMap{stated, usualLayout.entryMap, {5, 5, 0}, {4, 6, 0}, {5, 6, 0}, {6, 6, 0}} {
		r.layout.entryMap = m
		if r.followDirectory(rest) {
			return damage{}
		}
	}
	r.layout.entryMap = usualLayout.entryMap
	if r.followBaseAddress(rest) {
		return damage{
			kind: finding.MARCTerminator, path: "directory", at: r.directory.lastByte(),
			text: "The directory does not end with the field terminator 0x1E.",
		}
	}
	body := span{r.directory.end, rest.end}
	if truncated && body.size() == 0 { // It ends in the directory.
		r.readEntries()
		return damage{}
	}
	if odd := r.realignEntries(body); odd.size() > 0 {
		r.realigned = true
		if !r.followEntries(body) {
			r.followTerminators(body, truncated)
		}
		return r.describeOddEntry(odd)
	}
	if r.withoutTerminator(r.directory).size()%stated.size() == 0 {
		r.layout.entryMap = stated
	}
	r.readEntries()
	return r.blameSpareBytes(r.followTerminators(body, truncated))
}

// followBaseAddress ends the directory where the leader says, if that is before the first terminator and fits.
func (r *Record) followBaseAddress(rest span) bool {
	base, terminated := r.leader.start+statedBase(r.bytes(r.leader)), r.directory
	if base <= rest.start || base >= terminated.end {
		return false
	}
	r.directory.end = base
	if r.followDirectory(rest) {
		return true
	}
	r.directory = terminated
	return false
}

// chooseCounts honours leader/10 and 11, unless the fields plainly have the usual counts instead.
func (r *Record) chooseCounts(body span) {
	r.layout.indicators = r.leaderDigit(leaderIndicators, 0, usualIndicators)
	r.layout.codeSize = r.statedCodeSize()
	if r.leaderByte(leaderCodeCount) == '0' && bytes.IndexByte(r.bytes(body), delimiter) < 0 {
		r.layout.codeSize = 0
	}
	if r.layout.indicators == usualIndicators {
		return
	}
	votes := 0 // The first delimiter of a field comes right after its indicators.
	for _, e := range r.entries {
		switch bytes.IndexByte(r.bytes(e.found), delimiter) {
		case r.layout.indicators:
			votes--
		case usualIndicators:
			votes++
		}
	}
	if votes > 0 {
		r.layout.indicators = usualIndicators
	}
}

// isControlField goes by the tag, except that danMARC has subfields in 001 to 009,
// and that local fields such as FMT may have none.
func (r *Record) isControlField(tag, text span) bool {
	name, body := r.bytes(tag), r.bytes(text)
	if isControlTag(name) {
		return len(body) <= r.layout.indicators+1 || body[r.layout.indicators] != delimiter
	}
	return (len(name) != tagSize || !allDigits(name)) && bytes.IndexByte(body, delimiter) < 0
}

// forgiveTruncation withdraws the flaws that the last field has only because the record stops at end.
func (r *Record) forgiveTruncation(end int) {
	for _, kind := range [...]flaw{fewIndicators, missingCode} {
		if t := &r.flaws[kind]; t.count == 1 && t.at.end == end {
			t.count = 0
		}
	}
}
