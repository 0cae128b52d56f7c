package schema

import (
	_ "embed"
	"strings"
	"sync"
)

// An OID is an entry of the registry of object identifiers.
type OID struct {
	Dotted string
	// Class is what it identifies: "attribute-set", "record-syntax", "extended-service"...
	Class string
	// Name is spelt as YAZ spells it, and Title as people say it: "USmarc", "MARC 21".
	Name, Title string
	// Carries is what an EXTERNAL with this OID holds: "Module.Type", [CarriesISO2709], [CarriesText] or "".
	Carries string

	carried func() *Type // The built-in type that Carries names.
}

// What an EXTERNAL can carry besides an ASN.1 type.
const (
	CarriesISO2709 = "iso2709"
	CarriesText    = "text"
)

//go:embed oids.tsv
var oidTable string

var registry = sync.OnceValue(func() map[string]*OID {
	entries := make(map[string]*OID, strings.Count(oidTable, "\n"))
	for line := range strings.Lines(oidTable) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var columns [5]string
		line = strings.TrimRight(line, "\r\n")
		for i := range columns {
			columns[i], line, _ = strings.Cut(line, "\t")
		}
		oid := &OID{Dotted: columns[0], Class: columns[1], Name: columns[2], Title: columns[3], Carries: columns[4]}
		if strings.Contains(oid.Carries, ".") {
			oid.carried = sync.OnceValue(func() *Type { return MustType(oid.Carries) })
		}
		if oid.Title == "" {
			oid.Title = oid.Name
		}
		entries[oid.Dotted] = oid
	}
	return entries
})

// LookupOID returns the registry's entry for an OID in dotted form, or nil.
func LookupOID(dotted string) *OID { return registry()[dotted] }

// DescribeOID returns the title of an OID. For a Z39.50 OID that is not registered it says
// where the OID lies, as in "private, under record syntaxes"; for any other it returns "".
func DescribeOID(dotted string) string {
	if oid := LookupOID(dotted); oid != nil {
		return oid.Title
	}
	const root = "1.2.840.10003."
	class, rest, _ := strings.Cut(strings.TrimPrefix(dotted, root), ".")
	arc := LookupOID(root + class)
	switch {
	case arc == nil || !strings.HasPrefix(dotted, root):
		return ""
	case strings.HasPrefix(rest, "1000."): // Each implementor has a subtree there.
		return "private, under " + arc.Title
	}
	return "unregistered, under " + arc.Title
}

// aliases are the second names that YAZ has for some identifiers.
var aliases = map[string]string{"GILS-attset": "GILS", "text-XML": "XML"}

// FindOID returns the entry with that name or title, or nil if there is none or several. Case, spaces and
// hyphens do not matter, so that "bib1" is Bib-1. A class that is not empty limits the search.
func FindOID(name, class string) *OID {
	for alias, usual := range aliases {
		if sameName(name, alias) {
			name = usual
		}
	}
	var found *OID
	for _, oid := range registry() {
		inClass := oid.Class != "arc" && (class == "" || oid.Class == class)
		if !inClass || !oid.isCalled(name) {
			continue
		}
		if found != nil {
			return nil
		}
		found = oid
	}
	return found
}

func (o *OID) isCalled(name string) bool { return sameName(name, o.Name) || sameName(name, o.Title) }

func sameName(a, b string) bool {
	for {
		a, b = strings.TrimLeft(a, " -"), strings.TrimLeft(b, " -")
		if a == "" || b == "" {
			return a == b
		}
		if !strings.EqualFold(a[:1], b[:1]) {
			return false
		}
		a, b = a[1:], b[1:]
	}
}
