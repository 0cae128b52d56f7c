package meaning

import (
	"math"
	"strconv"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/quote"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Number returns an INTEGER in decimal, or "" if there is none.
func Number(n tree.Node) string {
	var scratch [20]byte
	return string(AppendNumber(scratch[:0], n))
}

// AppendNumber appends what [Number] returns.
func AppendNumber(dst []byte, n tree.Node) []byte {
	value, ok := n.Int()
	switch {
	case !ok:
		return dst
	case value == math.MinInt64 || value == math.MaxInt64: // It may have been clamped.
		return ber.AppendInteger(dst, n.Bytes())
	}
	return strconv.AppendInt(dst, value, 10)
}

// appendInteger appends a number, as in "7" or "finished (0)".
func appendInteger(dst []byte, n tree.Node) []byte {
	name := n.Named()
	if name == "" {
		return AppendNumber(dst, n)
	}
	dst = append(dst, name...)
	dst = append(dst, " ("...)
	dst = AppendNumber(dst, n)
	return append(dst, ')')
}

// appendOID appends an OID with its title, or else with the branch that it lies in.
func (r *Reader) appendOID(dst []byte, oid *tree.OID) []byte {
	return appendRemark(append(dst, oid.Dotted...), r.describeOID(oid))
}

func (r *Reader) describeOID(oid *tree.OID) string {
	if oid.Title != oid.Dotted {
		return oid.Title
	}
	if r.Catalog != nil && r.Catalog.OIDName(oid.Dotted) != "" {
		return r.Catalog.OIDName(oid.Dotted)
	}
	if branch := schema.DescribeOID(oid.Dotted); branch != "" {
		return branch
	}
	for _, namer := range r.OIDNamers {
		if name := namer.OIDName(oid.Dotted); name != "" {
			return name
		}
	}
	return ""
}

// appendRemark appends words in brackets, if there are any.
func appendRemark(dst []byte, remark string) []byte {
	if remark == "" {
		return dst
	}
	dst = append(dst, " ("...)
	dst = append(dst, remark...)
	return append(dst, ')')
}

// appendBytes appends the first bytes in hex, and their count if that is not all.
func appendBytes(dst, contents []byte) []byte {
	const maxShown = 32
	for i := range min(len(contents), maxShown) {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = quote.AppendHex(dst, contents[i:i+1])
	}
	if len(contents) > maxShown {
		dst = append(dst, " …"...)
		dst = appendRemark(dst, english.Count(len(contents), "byte"))
	}
	return dst
}

// Longer bit strings are shown as hex.
const (
	maxPlainBits = 64
	maxNamedBits = 1024
)

func appendBits(dst []byte, n tree.Node) []byte {
	start, count := len(dst), n.BitCount()
	switch named := n.Base().Names != nil; {
	case named && count <= maxNamedBits:
		dst = appendBitNames(dst, n)
	case count <= maxPlainBits:
		dst = appendBinary(dst, n)
	default:
		dst = appendBytes(dst, n.Bytes())
		dst = appendRemark(dst, english.Count(count, "bit"))
	}
	if len(dst) == start {
		return append(dst, "(none)"...)
	}
	return dst
}

func appendBinary(dst []byte, n tree.Node) []byte {
	for i := range n.BitCount() {
		digit := byte('0')
		if n.Bit(i) {
			digit = '1'
		}
		dst = append(dst, digit)
	}
	return dst
}

// appendBitNames lists the bits that are set.
func appendBitNames(dst []byte, n tree.Node) []byte {
	start := len(dst)
	for i := range n.BitCount() {
		if !n.Bit(i) {
			continue
		}
		if len(dst) > start {
			dst = append(dst, ", "...)
		}
		if name := n.Base().NameOf(int64(i)); name != "" {
			dst = append(dst, name...)
		} else {
			dst = append(dst, "bit "...)
			dst = strconv.AppendInt(dst, int64(i), 10)
		}
	}
	return dst
}
