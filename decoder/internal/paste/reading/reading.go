// Package reading holds what every reader of pasted text takes and fills: a [Source] and a [Reading].
//
// A reader opens a part with [Reading.Begin], appends its bytes to Data, and reports what is amiss.
// It returns the result of [Reading.Done], or of [Reading.Settled] if it marks parts as doubtful.
package reading

import (
	"strings"
	"time"

	"github.com/berlens/berlens/decoder/internal/paste/shape"
	"github.com/berlens/berlens/decoder/internal/wire"
)

// The kinds of reading that more than one package tests for. A dump's kind is the name of its tool.
const (
	KindArray     = "array"
	KindBase64    = "base64"
	KindDump      = "dump" // By an unknown tool.
	KindFollow    = "wireshark-follow"
	KindHex       = "hex"
	KindNgrep     = "ngrep"
	KindPEM       = "pem"
	KindPercent   = "percent"
	KindSocat     = "socat"
	KindStrace    = "strace"
	KindString    = "string"
	KindWireshark = "wireshark"
)

// MaxInvented bounds the bytes that repeats and gaps may add, so that a short text cannot claim much memory.
const MaxInvented = 4 << 20

// A Reading is one way to take a text: the bytes, where each part came from, and what was amiss.
type Reading struct {
	Kind           string
	Text           string // What the places refer to.
	Judge          *shape.Judge
	Data           []byte
	Parts          []Part
	Times          []time.Time // Of the parts, if they are packets whose reader knows their times.
	Shape          shape.Shape // Done sets it.
	Weak           bool        // It rests on one line that only may be of its form.
	Client, Server string      // Address and port, where the text names them.

	remarks  []remark
	unlisted int // Remarks past MaxRemarks.
}

// A Part is a stretch of text that yielded bytes.
type Part struct {
	At, End  int // In the text.
	Start    int // In the data; the part reaches to the next one's start.
	From     wire.Side
	Doubtful bool // It may be prose that only looks like bytes.
	Cut      bool // The text left out what followed.
}

// Begin opens a part, to which the bytes that are appended next belong.
func (r *Reading) Begin(at int) *Part {
	r.Parts = append(WithRoom(r.Parts, 1), Part{At: at, End: at, Start: len(r.Data)})
	return r.Last()
}

// WithRoom doubles a list that has no room for n more items. append grows a long one by only a quarter,
// and the copies that it leaves behind in a text of megabytes would fill a Worker's memory.
func WithRoom[T any](list []T, n int) []T {
	if len(list)+n <= cap(list) {
		return list
	}
	return append(make([]T, 0, 2*len(list)+n), list...)
}

// Last returns the part that is open.
func (r *Reading) Last() *Part { return &r.Parts[len(r.Parts)-1] }

// BytesOf returns the bytes of part i.
func (r *Reading) BytesOf(i int) []byte {
	end := len(r.Data)
	if i+1 < len(r.Parts) {
		end = r.Parts[i+1].Start
	}
	return r.Data[r.Parts[i].Start:end:end]
}

// LastBytes returns the bytes of the part that is open.
func (r *Reading) LastBytes() []byte { return r.BytesOf(len(r.Parts) - 1) }

// LabelOf returns the text between part i and the one before it. The text is r.Text or has the same indexes.
func (r *Reading) LabelOf(text string, i int) string {
	from := 0
	if i > 0 {
		from = min(r.Parts[i-1].End, r.Parts[i].At)
	}
	return text[from:r.Parts[i].At]
}

// Confirm says that the parts from first on are certainly bytes, and who sent them.
func (r *Reading) Confirm(first int, from wire.Side) {
	for i := first; i < len(r.Parts); i++ {
		r.Parts[i].From = from
		r.Parts[i].Doubtful = false
	}
}

// Done returns r with its shape, or nil if it has no bytes.
func (r *Reading) Done() *Reading {
	if len(r.Data) == 0 {
		return nil
	}
	r.Shape = r.Judge.Shape(r.Data)
	// One side's message may interrupt the other's.
	if r.Shape == shape.Started && r.HasSides() && r.isSoundFrom(wire.Client) && r.isSoundFrom(wire.Server) {
		r.Shape = shape.Sound
	}
	return r
}

func (r *Reading) isSoundFrom(side wire.Side) bool {
	var sent []byte
	for i, p := range r.Parts {
		if p.From == side {
			sent = append(sent, r.BytesOf(i)...)
		}
	}
	return r.Judge.Shape(sent) == shape.Sound
}

// Covered returns how many bytes of the text the reading accounts for.
func (r *Reading) Covered() (n int) {
	for _, p := range r.Parts {
		n += p.End - p.At
	}
	return n
}

// IsMarked reports whether r, which may be nil, rests on a heading or a call that names its form.
func (r *Reading) IsMarked() bool {
	return r != nil && (r.Kind == KindStrace || r.Kind == KindFollow || r.Kind == KindSocat || r.Kind == KindNgrep)
}

// Beats reports whether r is likelier than another reading of the same text.
func (r *Reading) Beats(other *Reading) bool {
	const fewBytes = 8 // So few have a good shape by chance.
	mine, theirs := r.Covered(), other.Covered()
	switch {
	case mine > 8*theirs && len(other.Data) < fewBytes, theirs > 8*mine && len(r.Data) < fewBytes:
		return mine > theirs
	case (r.Shape >= shape.Started) != (other.Shape >= shape.Started):
		return r.Shape > other.Shape
	case mine > 2*theirs, theirs > 2*mine:
		return mine > theirs
	case other.Kind == KindHex && r.isBase64WithoutEvidence():
		return false // All hex is Base64 too, and damaged hex is far likelier.
	}
	return r.Shape > other.Shape
}

func (r *Reading) isBase64WithoutEvidence() bool {
	return r.Kind == KindBase64 && r.Shape < shape.Started && !strings.ContainsAny(r.Text, "=+/")
}
