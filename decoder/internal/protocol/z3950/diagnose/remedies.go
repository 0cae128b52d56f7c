package diagnose

import (
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/english"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/describe"
)

// A remedy is one thing that the registry's advice suggests.
type remedy struct {
	// trait is what a request has once it follows the remedy, as [appendTraits] spells it. After "!" stands the start
	// of a trait that it then lacks. A remedy without a trait is always left to try.
	trait string
	words string
}

// maxRemedies is the length of the longest list.
const maxRemedies = 5

const syntaxTrait = "preferredRecordSyntax=1.2.840.10003.5."

// remedies lists, for the conditions of Bib-1 whose advice names values, what that advice suggests.
var remedies = []struct {
	conditions []int64
	list       []remedy
}{
	{[]int64{114, 116, 232, 1073}, []remedy{
		{"1=4", "Title (1=4)"}, {"1=1003", "Author (1=1003)"}, {"1=21", "Subject heading (1=21)"},
		{"1=7", "ISBN (1=7)"}, {"1=1016", "Any (1=1016)"},
	}},
	{[]int64{117}, []remedy{{"2=3", "Equal (2=3)"}, {"!2=", "leaving type 2 out"}}},
	{[]int64{119}, []remedy{{"3=3", "Any position in field (3=3)"}, {"!3=", "leaving type 3 out"}}},
	{[]int64{118}, []remedy{{"4=2", "Word (4=2)"}, {"4=1", "Phrase (4=1)"}, {"!4=", "leaving type 4 out"}}},
	{[]int64{120}, []remedy{
		{"5=1", "Right truncation (5=1)"}, {"5=100", "Do not truncate (5=100)"}, {"!5=", "leaving type 5 out"},
	}},
	{[]int64{127}, []remedy{
		{"4=101", "Structure 4=101 for a name"}, {"4=5", "Structure 4=5 for a date"}, {"", "the term as a plain word"},
	}},
	{[]int64{9}, []remedy{{"5=100", "Do not truncate (5=100)"}, {"", "a longer word"}}},
	{[]int64{122}, []remedy{{"6=1", "Incomplete subfield (6=1)"}, {"!6=", "leaving type 6 out"}}},
	{[]int64{8}, []remedy{{"6=2", "Complete subfield (6=2)"}, {"one term", "fewer terms"}}},
	{[]int64{121, 1051}, []remedy{{"attributeSet=" + describe.Bib1, "Bib-1, " + describe.Bib1}}},
	{[]int64{3, 123}, []remedy{{"!several attributes", "one term with only a Use attribute"}, {"", "another index"}}},
	{[]int64{108}, []remedy{{"one term", "a query of one term"}, {"", "a plain word without punctuation"}}},
	{[]int64{107}, []remedy{{"type-1", "a type-1 (RPN) query"}}},
	{[]int64{229}, []remedy{{"!special term", "the term as general, an OCTET STRING"}}},
	{[]int64{110}, []remedy{{"!prox", "a phrase in place of proximity"}, {"", "a search of its own for each term"}}},
	{[]int64{131}, []remedy{{"relationType=2", "lessThanOrEqual (2)"}, {"", "a phrase in place of proximity"}}},
	{[]int64{132}, []remedy{{"proximityUnitCode=2", "the unit word (2)"}, {"", "a phrase in place of proximity"}}},
	{[]int64{202}, []remedy{{"distance=1", "a distance of 1"}, {"", "a phrase in place of proximity"}}},
	{[]int64{23, 111}, []remedy{{"one database", "one database at a time"}, {"", "checking the database's name"}}},
	{[]int64{22, 128}, []remedy{{"resultSetName=default", `the name "default"`}, {"", `a short name such as "1"`}}},
	{[]int64{21}, []remedy{{"replaceIndicator=true", "replaceIndicator true"}, {"", "a new name"}}},
	{[]int64{106, 227, 238, 239, 1070, 1071}, []remedy{
		{syntaxTrait + "10", "MARC 21"}, {syntaxTrait + "1", "UNIMARC"},
		{syntaxTrait + "109.10", "XML"}, {syntaxTrait + "101", "SUTRS"},
	}},
	{[]int64{24, 25}, []remedy{
		{"element set=F", "F for full records"}, {"element set=B", "B for brief records"},
		{"!element set=", "leaving the name out"},
	}},
	{[]int64{26}, []remedy{{"genericElementSetName", "one generic name"}, {"!element set=", "leaving the name out"}}},
	{[]int64{217}, []remedy{{"!maxSegmentCount=", "leaving maxSegmentCount out"}, {"", "fewer records at a time"}}},
	{[]int64{17}, []remedy{
		{"element set=B", "the brief element set, B"}, {"", "a larger exceptionalRecordSize in Init"},
	}},
	{[]int64{1005, 1006}, []remedy{{"!piggyback", "a search that asks for no records"}, {"", "fetching with Present"}}},
	{[]int64{205, 206}, []remedy{{"stepSize=0", "stepSize 0"}, {"!stepSize=", "leaving stepSize out"}}},
	{[]int64{240}, []remedy{{"stepSize=0", "stepSize 0"}, {"", "asking for fewer terms"}}},
	{[]int64{233}, []remedy{
		{"preferredPositionInResponse=1", "preferredPositionInResponse 1"},
		{"!preferredPositionInResponse=", "leaving preferredPositionInResponse out"},
	}},
	{[]int64{207}, []remedy{
		{"1=4", "sorting by Title (1=4)"}, {"", "another key that the server's documentation lists"},
		{"", "having the client sort the records itself"},
	}},
	{[]int64{211, 237}, []remedy{{"one key", "one key"}, {"", "sorting in the client"}}},
	{[]int64{213, 216}, []remedy{{"null", "missingValueAction null"}, {"!missingValueAction", "leaving it out"}}},
	{[]int64{214}, []remedy{{"sortRelation=0", "ascending (0)"}, {"sortRelation=1", "descending (1)"}}},
	{[]int64{215}, []remedy{{"caseSensitivity=0", "caseSensitive (0)"}, {"caseSensitivity=1", "caseInsensitive (1)"}}},
	{[]int64{225, 226, 1047}, []remedy{
		{"waitAction=2", "waitAction waitIfPossible (2)"}, {"waitAction=3", "waitAction dontWait (3)"},
	}},
	{[]int64{1040}, []remedy{{"function=1", "create (1), which a new task needs"}}},
	{[]int64{1044}, []remedy{
		{"action=1", "recordInsert"}, {"action=2", "recordReplace"}, {"action=5", "specialUpdate"},
	}},
	{[]int64{1049}, []remedy{{"waitAction=4", "waitAction dontReturnPackage (4)"}, {"", "larger sizes in Init"}}},
	{[]int64{1041}, []remedy{{"!retentionTime", "leaving retentionTime out"}, {"", "another retentionTime"}}},
	{[]int64{1066}, []remedy{{"!schema", "leaving the schema out"}, {"", "naming a schema that the database uses"}}},
	{[]int64{1060}, []remedy{{"levelOfMatch=100", "levelOfMatch 100"}, {"", "leaving the criterion out"}}},
	{[]int64{1063}, []remedy{{"numberOfEntries=1", "numberOfEntries 1"}}},
}

// untriedRemedies returns advice without the remedies that were refused, now or earlier on the connection.
// It returns "" if none was, so that the registry's advice stands.
func (k *checker) untriedRemedies(c *complaint) string {
	list := remediesFor(c.Bib1)
	if list == nil || !c.request.Exists() {
		return ""
	}
	wanted := initialsOf(list)
	traits := appendTraits(make([]string, 0, 16), c, &wanted)
	left := make([]string, 0, maxRemedies)
	for _, r := range list {
		tried := refusedRemedy{c.Blames, r.trait}
		switch {
		case slices.Contains(k.refusedRemedies, tried):
		case r.isFollowedBy(traits):
			if strings.Contains(r.trait, "=") { // A value stays refused, but a shape may suit the next request.
				k.refusedRemedies = append(k.refusedRemedies, tried)
			}
		default:
			left = append(left, r.words)
		}
	}
	switch len(left) {
	case len(list):
		return ""
	case 0:
		return "The server has refused what usually helps here, so ask its operator what it supports."
	}
	return "Try " + english.List(left, "or") + "."
}

// A refusedRemedy is one that a request followed, and whose part the server blamed nonetheless.
type refusedRemedy struct{ blames, trait string }

func remediesFor(condition int64) []remedy {
	for i := range remedies {
		if slices.Contains(remedies[i].conditions, condition) {
			return remedies[i].list
		}
	}
	return nil
}

func (r remedy) isFollowedBy(traits []string) bool {
	if start, isLack := strings.CutPrefix(r.trait, "!"); isLack {
		return !slices.ContainsFunc(traits, func(trait string) bool { return strings.HasPrefix(trait, start) })
	}
	return r.trait != "" && slices.Contains(traits, r.trait)
}
