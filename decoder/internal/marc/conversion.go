package marc

import (
	"bytes"

	"golang.org/x/text/unicode/norm"

	"github.com/berlens/berlens/decoder/internal/charset"
)

// Conversion says what every export does to the record's characters, or returns "".
// The words complete "The record is" and "The records are".
func (r *Record) Conversion() string {
	switch {
	case r.set != charset.UTF8:
		return "converted from " + r.setName + " to UTF-8"
	case r.isMarkedOtherwise():
		return "marked as UTF-8, which the original does not say"
	case !r.ascii && !bytes.Equal(norm.NFC.Bytes(r.data), r.data):
		return "written with each letter and its accents as one character (NFC)"
	}
	return ""
}

// Misfit warns that the user's character set garbles every export, in words like those of Conversion; or it is "".
func (r *Record) Misfit() string { return r.misfit }

// isMarkedOtherwise reports whether an export changes the place where the record names its set.
func (r *Record) isMarkedOtherwise() bool {
	if r.flavour != unimarc {
		return r.leaderByte(leaderCoding) != 'a'
	}
	claim := r.unimarcClaim()
	return claim.source != "" && claim.set != charset.UTF8
}
