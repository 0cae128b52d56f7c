package z3950

import (
	"slices"
	"sync"

	"github.com/berlens/berlens/decoder/internal/ber"
	"github.com/berlens/berlens/decoder/internal/bind"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Recognise binds data as a PDU, or as a DateTime or a record whose shape leaves no doubt.
// Among other PDUs, the tag of one is enough.
func (Protocol) Recognise(b *bind.Binder, into *tree.Tree, data []byte, amongPDUs bool) *schema.Type {
	h, err := ber.ReadHeader(data)
	if err != nil || !h.Constructed {
		return nil
	}
	tag := tree.TagOf(h)
	pduType := apdu.Type()
	pdu := pduType.Alternative(tag)
	if pdu == nil {
		return recogniseLoneValue(b, into, data, tag)
	}
	score := b.Bind(into, data, pduType)
	isEmpty := h.Length == 0 && score.Errors == 0
	if amongPDUs || isEmpty || mostlyFits(score) || hasRequiredFields(into.Root()) {
		return pduType
	}
	b.Bind(into, data, bind.Open)
	f := finding.NotRecognised.New("%s is the tag of %s, but the fields are not those of one", tag, pdu.Name)
	b.Report(f.Offer("Read as a Z39.50 PDU", "type", "PDU"), 0, h.Size)
	return bind.Open
}

func mostlyFits(score bind.Score) bool {
	return score.Matched > score.Errors || score.Matched == score.Errors && score.Matched >= 2
}

// hasRequiredFields reports whether a PDU requires some fields, and has them all.
func hasRequiredFields(pdu tree.Node) bool {
	isRequired := func(f *schema.Field) bool { return !f.Optional }
	return pdu.Base() != nil && slices.ContainsFunc(pdu.Base().Fields, isRequired) && pdu.HasRequiredFields()
}

// A loneType can be told by its shape outside a PDU.
type loneType struct {
	*schema.Type
	minFields int
	// isPlausible looks at the values of a tree whose shape fits. It is nil if the shape is enough.
	isPlausible func(root tree.Node, fields int) bool
}

const minDateFields = 2

var loneTypes = sync.OnceValue(func() []loneType {
	return []loneType{
		{describe.DateTimeType(), minDateFields, isPlausibleDate},
		{schema.MustType("RecordSyntax-generic.GenericRecord"), 4, nil},
		{schema.MustType("RecordSyntax-opac.OPACRecord"), 3, isPlausibleOPAC},
		{schema.MustType("RecordSyntax-explain.Explain-Record"), 8, nil},
		{schema.MustType("RecordSyntax-ESTaskPackage.TaskPackage"), 5, isPlausibleTask},
		{schema.MustType("Z39-50-APDU-1995.NamePlusRecord"), 3, isPlausibleRecord},
	}
})

// recogniseLoneValue binds data as the lone type that it fits, unless it fits none or several.
func recogniseLoneValue(b *bind.Binder, into *tree.Tree, data []byte, tag schema.Tag) *schema.Type {
	var found *schema.Type
	for _, lone := range loneTypes() {
		if !lone.Accepts(tag) || !lone.leavesNoDoubt(b, into, data) {
			continue
		}
		if found != nil {
			return nil
		}
		found = lone.Type
	}
	if found != nil {
		b.Bind(into, data, found)
	}
	return found
}

func (t loneType) leavesNoDoubt(b *bind.Binder, into *tree.Tree, data []byte) bool {
	score := b.Try(into, data, t.Type)
	if score.Errors > score.Errata || score.Cut || score.Matched < t.minFields {
		return false
	}
	return t.isPlausible == nil || t.isPlausible(into.Root(), score.Matched)
}

func isPlausibleDate(root tree.Node, fields int) bool {
	maxYear := int64(1_000_000)
	if fields == minDateFields { // A lone number says little.
		maxYear = 10_000
	}
	year := root.Child("date").Child("year").IntOr(0)
	hour := root.Child("time").Child("hour").IntOr(0)
	return -maxYear < year && year < maxYear && 0 <= hour && hour < 100
}

func isPlausibleOPAC(root tree.Node, _ int) bool {
	return root.Child("bibliographicRecord").Syntax().Carries != ""
}

func isPlausibleRecord(root tree.Node, _ int) bool {
	return root.Child("record").Syntax().Carries != ""
}

func isPlausibleTask(root tree.Node, _ int) bool {
	return schema.DescribeOID(root.Child("packageType").OID().Dotted) != ""
}
