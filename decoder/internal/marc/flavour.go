package marc

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/finding"
)

// A flavour is a family of formats that give tags the same meaning.
type flavour struct {
	name    string
	titles  string // Tags, best first, each with the code of its subfield.
	authors string
}

var (
	marc21       = &flavour{name: "MARC 21", titles: "245a 240a 130a 222a", authors: "100a 110a 111a 700a 710a"}
	unimarc      = &flavour{name: "UNIMARC", titles: "200a 500a", authors: "700a 710a 720a 701a 711a 200f"}
	danMARC      = &flavour{name: "danMARC2", titles: "245a", authors: "100a 110a 700a 245e"}
	mab          = &flavour{name: "MAB2", titles: "331a 310a 304a", authors: "100a 100p 200a 200k 359a"}
	otherFlavour = &flavour{name: "MARC", titles: "245a"}
)

// syntaxFlavour returns the family that a record syntax of Z39.50 belongs to, and its own name.
func syntaxFlavour(oid string) (*flavour, string) {
	arc, ok := strings.CutPrefix(oid, "1.2.840.10003.5.")
	if !ok {
		return nil, ""
	}
	switch arc {
	case "1":
		return unimarc, unimarc.name
	case "10", "10.1", "10.2", "10.3", "10.4", "10.5", "32":
		return marc21, marc21.name
	case "11":
		return marc21, "UKMARC"
	case "12":
		return marc21, "NORMARC"
	case "14":
		return danMARC, danMARC.name
	case "16":
		return mab, mab.name
	case "17":
		return marc21, "CAN/MARC"
	case "21":
		return marc21, "IBERMARC"
	case "28":
		return unimarc, "RUSMARC"
	case "29":
		return marc21, "HUNMARC"
	}
	return nil, ""
}

// chooseFlavour goes by the fields, and by the record syntax only where they do not tell.
func (r *Record) chooseFlavour() {
	found, certain := r.flavourOfFields()
	stated, name := syntaxFlavour(r.options.Syntax)
	r.flavourIsSure = certain || stated == found || found == marc21 && r.hasMARC21EntryMap() && stated == nil
	if stated != nil && (stated == found || !certain) {
		r.flavour, r.flavourName = stated, name
		return
	}
	r.flavour, r.flavourName = found, found.name
	if stated != nil {
		f := finding.MARCFlavour.New("The record syntax says %s, but the fields are those of %s.", name, found.name)
		r.report(f, "leader", r.leader)
	}
}

// A clue is a kind of field that speaks for MARC 21 or for UNIMARC. Each counts once in a record.
type clue uint8

const (
	noClue clue = iota
	marc21FixedData
	marc21Title
	marc21Other
	unimarcCodedData
	unimarcTitle
	unimarcOther
	clueKinds
)

// clueWeights are positive for MARC 21, and negative for UNIMARC.
var clueWeights = [clueKinds]int{
	marc21FixedData: 3, marc21Title: 2, marc21Other: 1,
	unimarcCodedData: -3, unimarcTitle: -2, unimarcOther: -1,
}

const certainWeight = 3

func (r *Record) clueOf(f *field) clue {
	switch string(r.bytes(f.tag)) {
	case "008":
		return marc21FixedData
	case "245":
		return marc21Title
	case "040", "260", "264", "650":
		return marc21Other
	case "100": // It is a name in MARC 21, and coded data that starts with a date in UNIMARC.
		const minSize, dateDigits = 20, 6
		if data := r.bytes(r.subfield(f, 'a')); len(data) >= minSize && allDigits(data[:dateDigits]) {
			return unimarcCodedData
		}
	case "200":
		return unimarcTitle
	case "101", "801":
		return unimarcOther
	}
	return noClue
}

func (r *Record) flavourOfFields() (found *flavour, certain bool) {
	if r.form == mab2 || isMABLeader(r.bytes(r.leader)) {
		return mab, true
	}
	if r.layout.codeSize == 0 && r.layout.indicators == 0 { // ISO 2709 allows this, but no MARC does.
		return otherFlavour, false
	}
	if r.hasSubfieldsInControlFields() {
		if r.find("331") != nil { // This is MAB2 in the layout of MARC.
			return mab, false
		}
		return danMARC, true
	}
	weight := 0
	var seen [clueKinds]bool
	for i := range r.fields {
		c := r.clueOf(&r.fields[i])
		if !seen[c] {
			seen[c] = true
			weight += clueWeights[c]
		}
	}
	switch {
	case weight < 0:
		return unimarc, weight <= -certainWeight
	case weight > 0 || r.hasMARC21EntryMap():
		return marc21, weight >= certainWeight
	}
	return otherFlavour, false
}

func (r *Record) hasMARC21EntryMap() bool {
	return r.leaderByte(leaderLengthDigits) == '4' && r.leaderByte(leaderUndefined) == '0'
}

// hasSubfieldsInControlFields reports whether they are the rule in 001 to 008, and not one damaged field.
func (r *Record) hasSubfieldsInControlFields() bool {
	with, without := 0, 0
	var last *field
	for i := range r.fields {
		f := &r.fields[i]
		if f.plain {
			continue
		}
		switch tag := r.bytes(f.tag); {
		case !isControlTag(tag) || tag[2] == '9':
		case f.control:
			without++
		default:
			with, last = with+1, f
		}
	}
	if with == 1 && without == 0 { // danMARC has zeros for indicators, and MAB2 its title in 331.
		items := r.itemsOf(last)
		return len(items) > 0 && string(r.bytes(items[0].value)) == "0" || r.find("331") != nil
	}
	return with > without
}

// isAuthority reports whether the record establishes a heading instead of describing a resource.
//
//go:noinline
func (r *Record) isAuthority() bool {
	kind := r.leaderByte(leaderType)
	return r.flavour == marc21 && kind == 'z' || r.flavour == unimarc && 'x' <= kind && kind <= 'z'
}
