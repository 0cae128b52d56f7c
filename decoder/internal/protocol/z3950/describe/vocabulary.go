package describe

import (
	"sync"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/meaning"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/tree"
	"github.com/berlens/berlens/schema"
)

// Vocabulary is the [meaning.Vocabulary] of Z39.50.
type Vocabulary struct{}

// senses says what is special about each type.
type senses struct {
	byChoice, byStructure         []senseRow
	byExtension                   []extensionRow
	init, scanTerm, attributeList meaning.Sense
}

type senseRow struct {
	base  *schema.Base
	sense meaning.Sense
}

type extensionRow struct {
	extension *Extension
	sense     meaning.Sense
}

var allSenses = sync.OnceValue(func() *senses {
	known := Known()
	whole := meaning.Diff{Detail: meaning.Whole}
	return &senses{
		byChoice: []senseRow{
			{known.Query, meaning.Sense{
				Meaning:  queryMeaning,
				Display:  appendQuery,
				Notation: queryNotation,
				IsText:   isWholeQuery,
				Card:     queryCard,
				Diff:     meaning.Diff{Detail: meaning.WholeThenFields, Line: appendQueryLine},
			}},
			{known.RPN, meaning.Sense{Diff: meaning.Diff{Line: appendStructureLine}}},
			{known.Operator, meaning.Sense{Display: appendProximity}},
			{known.Term, meaning.Sense{IsText: isWholeTerm}},
			{known.Fragment, meaning.Sense{IsFragment: true}},
		},
		byStructure: []senseRow{
			{known.AttributeElement, meaning.Sense{
				Display: appendAttributeWords,
				Folded:  always,
				Diff:    meaning.Diff{Detail: meaning.Whole, Key: attributeKey, Label: AttributePQF},
			}},
			{known.TermInfo, meaning.Sense{Display: appendTermInfo, ListCard: termsCard, Folded: always, Diff: whole}},
			{known.SortKeySpec, meaning.Sense{Meaning: sortMeaning, Folded: always, Diff: whole}},
			{known.DefaultDiag, meaning.Sense{
				Meaning: diagnosticMeaning,
				Display: appendDiagnostic,
				Card:    diagnosticCard,
				Diff:    whole,
			}},
			{known.IntUnit, meaning.Sense{Meaning: quantity, Folded: always, Diff: whole}},
			{known.Unit, meaning.Sense{Meaning: quantity}},
		},
		byExtension: []extensionRow{
			{facetTermType, meaning.Sense{Display: appendFacet, ListCard: termsCard, Folded: always, Diff: whole}},
			{diag1Type, meaning.Sense{Meaning: diag1Meaning, Card: diagnosticCard}},
			{dateTimeType, meaning.Sense{Meaning: DateTime, Card: dateCard, Folded: always, Diff: whole}},
			{taggedElementType, meaning.Sense{Display: appendTaggedElement, Folded: hasTextContent}},
			{tripleType, meaning.Sense{Display: appendVariant, Folded: always}},
			{holdingsType, meaning.Sense{Display: appendHolding, ListCard: holdingsCard}},
		},
		init: meaning.Sense{Card: initCard},
		scanTerm: meaning.Sense{
			Meaning: scanTermMeaning,
			Card:    queryCard,
			Diff:    meaning.Diff{Detail: meaning.WholeThenFields, Line: appendScanTermLine},
		},
		attributeList: meaning.Sense{Diff: meaning.Diff{Unordered: true}},
	}
})

func always(tree.Node) bool { return true }

func findSense(rows []senseRow, base *schema.Base) *meaning.Sense {
	for i := range rows {
		if rows[i].base == base {
			return &rows[i].sense
		}
	}
	return nil
}

// Sense goes by a node's structure first, and then by the CHOICEs that led to it.
func (Vocabulary) Sense(n tree.Node) *meaning.Sense {
	kind := n.Kind()
	if kind != schema.Sequence && kind != schema.SequenceOf && n.Entry().StepCount == 0 {
		return nil // As for most nodes.
	}
	all := allSenses()
	switch kind {
	case schema.Sequence:
		if sense := all.ofSequence(n); sense != nil {
			return sense
		}
	case schema.SequenceOf:
		if item := n.Base().Element; item != nil && item.Base == Known().AttributeElement {
			return &all.attributeList
		}
	}
	for _, step := range n.Steps() {
		if sense := findSense(all.byChoice, step.Owner); sense != nil {
			return sense
		}
	}
	return nil
}

func (all *senses) ofSequence(n tree.Node) *meaning.Sense {
	if tag := apdu.TagOf(n); tag == apdu.InitRequest || tag == apdu.InitResponse {
		return &all.init
	}
	if n.FieldName() == "termListAndStartPoint" {
		return &all.scanTerm
	}
	base := n.Base()
	if sense := findSense(all.byStructure, base); sense != nil {
		return sense
	}
	for i := range all.byExtension {
		if row := &all.byExtension[i]; row.extension.Is(base) {
			return &row.sense
		}
	}
	return nil
}

// Examine notes diagnostics, and checks CQL, dates and holdings.
func (Vocabulary) Examine(r *meaning.Reader, n tree.Node) []finding.Finding {
	switch known, base := Known(), n.Base(); {
	case base == known.DefaultDiag:
		r.Diagnostics = append(r.Diagnostics, n)
	case diag1Type.Is(base):
		if isExplicitDiag1(n) {
			r.Diagnostics = append(r.Diagnostics, n)
		}
	case base == known.SearchRequest:
		return examineCQL(r, n.Child("query"))
	case opacRecordType.Is(base):
		return examineOPAC(n)
	case dateTimeType.Is(base):
		_, faults := explainDateTime(r, n)
		return meaning.PinByPath(faults, n)
	}
	return nil
}
