package describe

import (
	"strings"
	"sync/atomic"

	"github.com/berlens/berlens/schema"
)

// An Extension is a built-in structure outside the module of the PDUs.
// Its own module is compiled only when a message needs it, which most never do.
type Extension struct {
	origin string
	base   atomic.Pointer[schema.Base]
}

const negotiationModule = "NegotiationRecordDefinition-charSetandLanguageNegotiation-3"

// The extensions that have a meaning of their own.
var (
	CharsetProposal = &Extension{origin: negotiationModule + ".OriginProposal"}
	CharsetResponse = &Extension{origin: negotiationModule + ".TargetResponse"}

	facetTermType     = &Extension{origin: "UserInfoFormat-facet-1.FacetTerm"}
	diag1Type         = &Extension{origin: "DiagnosticFormatDiag1.DiagnosticFormat.item"}
	dateTimeType      = &Extension{origin: "UserInfoFormat-dateTime.DateTime"}
	taggedElementType = &Extension{origin: "RecordSyntax-generic.TaggedElement"}
	tripleType        = &Extension{origin: "RecordSyntax-generic.Variant.triples.item"}
	opacRecordType    = &Extension{origin: "RecordSyntax-opac.OPACRecord"}
	holdingsType      = &Extension{origin: "RecordSyntax-opac.HoldingsAndCircData"}
	oclcType          = &Extension{origin: "UserInfoFormat-oclcUserInformation.OCLC-UserInformation"}
)

// Is reports whether base, which may be nil, is this structure. One of the same name in a user's module is not.
func (e *Extension) Is(base *schema.Base) bool {
	return base != nil && base.Origin == e.origin && base == e.Base()
}

// Base returns the structure.
func (e *Extension) Base() *schema.Base {
	if base := e.base.Load(); base != nil {
		return base
	}
	path := strings.Split(e.origin, ".")
	t := schema.MustType(path[0] + "." + path[1])
	for _, name := range path[2:] {
		if t.Kind.IsList() {
			t = t.Element
		} else {
			t = t.Field(name).Type
		}
	}
	e.base.Store(t.Base)
	return t.Base
}
