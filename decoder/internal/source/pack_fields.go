package source

import (
	"encoding/binary"
	"math"
	"strings"
	"time"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
)

// packFields reads the fields of one entry. A pack may have been made by anyone, so every field is held to its range.
// After the first that is not sound, all are zero.
type packFields struct {
	rest    []byte
	damaged bool
}

func (f *packFields) require(condition bool) {
	if !condition {
		f.rest, f.damaged = nil, true
	}
}

func (f *packFields) wide() int64 {
	n, size := binary.Varint(f.rest)
	f.require(size > 0)
	if f.damaged {
		return 0
	}
	f.rest = f.rest[size:]
	return n
}

// after reads a distance from base, which must lead to a number from low to high.
func (f *packFields) after(base, low, high int) int {
	n := int64(base) + f.wide()
	f.require(int64(low) <= n && n <= int64(high))
	if f.damaged {
		return 0
	}
	return int(n)
}

func (f *packFields) upTo(high int) int { return f.after(0, 0, high) }

// maxPackNumber leaves room to add two of them in 32 bits.
const maxPackNumber = math.MaxInt32 / 2

func (f *packFields) number() int { return f.upTo(maxPackNumber) }
func (f *packFields) isSet() bool { return f.upTo(1) == 1 }

// count reads how many items of at least that size follow.
func (f *packFields) count(itemSize int) int {
	n := f.number()
	f.require(n <= len(f.rest)/itemSize)
	if f.damaged {
		return 0
	}
	return n
}

func (f *packFields) bytes() []byte {
	size := f.count(1)
	data := f.rest[:size:size]
	f.rest = f.rest[size:]
	return data
}

func (f *packFields) text() string { return string(f.bytes()) }

// word reads a name that the formats print as it is.
func (f *packFields) word() string {
	const maxSize, characters = 200, "abcdefghijklmnopqrstuvwxyz0123456789-_."
	word := f.text()
	f.require(len(word) <= maxSize && strings.Trim(strings.ToLower(word), characters) == "")
	return word
}

func (f *packFields) charset() *charset.Charset {
	name := f.text()
	if name == "" {
		return nil
	}
	set := charset.Lookup(name)
	f.require(set != nil)
	return set
}

// time reads a time, and moves the seconds of the one before on to it.
func (f *packFields) time(seconds *int64) time.Time {
	*seconds += f.wide()
	return time.Unix(*seconds, int64(f.upTo(int(time.Second-1)))).UTC()
}

// code reads the code of a finding that is known.
func (f *packFields) code() string {
	code := f.text()
	for _, group := range finding.Table() {
		for _, kind := range group.Kinds {
			if kind.Code == code {
				return kind.Code
			}
		}
	}
	f.require(false)
	return ""
}

// finding reads one that may refer to so many streams and messages.
func (f *packFields) finding(streams, messages int) finding.Finding {
	const placeSize = 4
	found := finding.Finding{Message: finding.None}
	found.Code, found.Text, found.Advice, found.Path = f.code(), f.text(), f.text(), f.text()
	found.Severity = finding.Severity(f.after(0, int(finding.Note), int(finding.Error)))
	found.Stream = f.after(0, finding.None, streams-1)
	found.Offset, found.Length = f.after(0, finding.None, math.MaxInt), f.number()
	found.Frame, found.Line, found.Column = f.number(), f.number(), f.number()
	for range f.count(placeSize) {
		place := finding.Place{Path: f.text(), Message: f.upTo(messages - 1), Offset: f.number(), Length: f.number()}
		found.Related = append(found.Related, place)
	}
	if f.isSet() {
		found.Plain = f.plain()
	}
	return found
}

func (f *packFields) plain() *finding.Plain {
	const itemSize = 3
	p := &finding.Plain{Title: f.text(), Text: f.text(), Advice: f.text(), Operation: f.text()}
	p.Role, p.Bearing = finding.Role(f.upTo(int(finding.Effect))), finding.Bearing(f.upTo(int(finding.Caveat)))
	for range f.count(itemSize) {
		p.Remedies = append(p.Remedies, finding.Remedy{Label: f.text(), Action: f.word(), Value: f.text()})
	}
	for range f.count(itemSize) {
		p.Readings = append(p.Readings, finding.Reading{Label: f.text(), Text: f.text(), Right: f.isSet()})
	}
	return p
}
