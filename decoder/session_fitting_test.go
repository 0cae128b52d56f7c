package decoder_test

import (
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/schema"
)

func TestTheOneTypeThatFitsIsChosen(t *testing.T) {
	const (
		loan      = "Loan ::= [APPLICATION 9] SEQUENCE { id INTEGER, note UTF8String OPTIONAL } "
		fine      = "Fine ::= [APPLICATION 9] SEQUENCE { amount INTEGER } "
		hold      = "Hold ::= [APPLICATION 10] SEQUENCE { id INTEGER } "
		event     = "Event ::= CHOICE { loan Loan, hold Hold } "
		aLoan     = "69 03 02 01 07 "
		aLongLoan = "69 06 02 01 07 0c 01 41 "
		aHold     = "6a 03 02 01 07 "
		damaged   = "69 03 01 01 00 "
	)
	loans := strings.Repeat(aLoan, 500)
	for _, c := range []struct{ name, types, messages, want string }{
		{"one of two", loan + hold, aLoan, "M.Loan"},
		{"an alias", "Alias ::= Loan " + loan, aLoan, "M.Loan"},
		{"a CHOICE around it", event + loan + hold, aLoan, "M.Loan"},
		{"one message that needs the CHOICE", event + loan + hold, loans + aHold + loans, "M.Event"},
		{"one that names less", "Bag ::= [APPLICATION 9] SEQUENCE OF ANY " + loan, aLoan, "M.Loan"},
		{"two that differ", loan + fine, aLoan, ""},
		{"a later message decides", loan + fine, aLoan + aLoan + aLongLoan, "M.Loan"},
		{"none", hold, aLoan, ""},
		{"only half fit", loan, aLoan + aHold, ""},
		{"one damaged among many", loan, damaged + loans, "M.Loan"},
		{"named already", "Bye ::= [48] SEQUENCE { why [211] INTEGER }", "bf 30 05 9f 81 53 01 00", ""},
	} {
		module := schema.File{Text: "M DEFINITIONS IMPLICIT TAGS ::= BEGIN " + c.types + " END"}
		s := open(t, testkit.Hex(t, c.messages), decoder.Options{Schema: []schema.File{module}})
		if got := s.FittingType(); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestTheTypesOfTheSampleModules(t *testing.T) {
	for name, want := range map[string]string{
		"containing":           "T",
		"optional-open-type":   "T",
		"parameterised-object": "T",
		"parameterised-type":   "Cert",
		"table-constraint":     "T",
		"undefined-type":       "T",
		"whole-rfc":            "T",
		"choice-value-1988":    "", // Two unrelated types take an INTEGER.
		"extensible-choice":    "", // The message takes an alternative that the module lacks.
	} {
		o := decoder.Options{Schema: []schema.File{{Text: string(testkit.Fixture(t, "modules/"+name+".asn"))}}}
		_, got, _ := strings.Cut(open(t, testkit.Fixture(t, "modules/"+name+".hex"), o).FittingType(), ".")
		if got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
