// Package apdu knows Z39.50's messages by their bytes: their tags, how they start, and who sends them.
package apdu

import (
	"sync"

	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/schema"
)

// Wire is Z39.50 as a [wire.Protocol].
type Wire struct{ wire.BER }

// Name returns "z3950".
func (Wire) Name() string { return "z3950" }

// Title returns "Z39.50".
func (Wire) Title() string { return "Z39.50" }

// Sender returns the side that sends the PDU at prefix. Either may send a Close.
func (Wire) Sender(prefix []byte) wire.Side { return TagAt(prefix).Sender() }

// Origin is where the CHOICE of the PDUs is written.
const Origin = "Z39-50-APDU-1995.PDU"

// Type returns the ASN.1 type of a message.
var Type = sync.OnceValue(func() *schema.Type { return schema.MustType(Origin) })

// A Tag is the number of a PDU's tag, which is context-specific and constructed. 0 stands for no PDU.
type Tag uint8

// The tags. The numbers from 37 to 42 are reserved.
const (
	InitRequest             Tag = 20
	InitResponse            Tag = 21
	SearchRequest           Tag = 22
	SearchResponse          Tag = 23
	PresentRequest          Tag = 24
	PresentResponse         Tag = 25
	DeleteRequest           Tag = 26
	DeleteResponse          Tag = 27
	AccessControlRequest    Tag = 28
	AccessControlResponse   Tag = 29
	ResourceControlRequest  Tag = 30
	ResourceControlResponse Tag = 31
	TriggerRequest          Tag = 32
	ReportRequest           Tag = 33
	ReportResponse          Tag = 34
	ScanRequest             Tag = 35
	ScanResponse            Tag = 36
	SortRequest             Tag = 43
	SortResponse            Tag = 44
	Segment                 Tag = 45
	ServicesRequest         Tag = 46
	ServicesResponse        Tag = 47
	Close                   Tag = 48
	DuplicateRequest        Tag = 49
	DuplicateResponse       Tag = 50

	FirstTag = InitRequest
	LastTag  = DuplicateResponse
)

// Sender returns the side that sends such a PDU, if only one does.
func (t Tag) Sender() wire.Side {
	switch t {
	case InitRequest, SearchRequest, PresentRequest, DeleteRequest, AccessControlResponse, ResourceControlResponse,
		TriggerRequest, ReportRequest, ScanRequest, SortRequest, ServicesRequest, DuplicateRequest:
		return wire.Client
	case InitResponse, SearchResponse, PresentResponse, DeleteResponse, AccessControlRequest, ResourceControlRequest,
		ReportResponse, ScanResponse, SortResponse, Segment, ServicesResponse, DuplicateResponse:
		return wire.Server
	}
	return wire.Unknown
}

// The first byte of a PDU's tag (X.690 8.1.2). Numbers from 31 on follow in a second byte.
const (
	contextConstructed = 0xa0
	classAndForm       = 0xe0
	longForm           = 0x1f
)

// TagAt returns the tag that data starts with if it lies in the range of the PDUs, or else 0.
func TagAt(data []byte) Tag {
	if len(data) == 0 || data[0]&classAndForm != contextConstructed {
		return 0
	}
	tag := Tag(data[0] & longForm)
	if tag == longForm {
		if len(data) < 2 || data[1] < longForm {
			return 0
		}
		tag = Tag(data[1])
	}
	if tag < FirstTag || tag > LastTag {
		return 0
	}
	return tag
}

// TagOf returns the tag of a node that is the root of a PDU, or else 0.
// It goes by the type's origin, since users may bring their own edition of the module.
func TagOf(n tree.Node) Tag {
	if !n.IsNamedByChoice() {
		return 0
	}
	return tagOfAlternative(n.Steps()[0])
}

func tagOfAlternative(alternative *schema.Field) Tag {
	tags := alternative.Type.Tags
	if alternative.Owner.Origin != Origin || len(tags) == 0 || tags[0].Number() > uint64(LastTag) {
		return 0
	}
	if tag := Tag(tags[0].Number()); tag == Close || tag.Sender() != wire.Unknown {
		return tag
	}
	return 0
}

// MayCarry is false if no node below the root of a PDU is a PDU too.
func MayCarry(t *tree.Tree) bool {
	for i, step := range t.Steps {
		if i > 0 && step.Owner.Origin == Origin { // The first step is the root's own.
			return true
		}
	}
	return false
}

// CarriedTag returns the tag of a node that is a PDU in an EXTERNAL, or else 0.
func CarriedTag(n tree.Node) Tag {
	for _, step := range n.Steps() {
		if step.Owner.Origin == Origin {
			return tagOfAlternative(step)
		}
	}
	return 0
}
