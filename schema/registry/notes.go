package registry

import (
	_ "embed"
	"strings"
	"sync"
)

//go:embed notes.tsv
var noteTable string

var notes = sync.OnceValue(func() map[member]wording { return readWordings(noteTable) })

// A member is a name within a structure, or within every structure of a module.
type member struct{ origin, name string }

type wording struct {
	text      string
	condition int64 // For a form of diag-1, the nearest Bib-1 condition.
}

func readWordings(table string) map[member]wording {
	all, origin := make(map[member]wording, maxRows(table)), ""
	for row := range rows(table) {
		if row[1] == "" {
			origin = strings.TrimSuffix(row[0], ".*")
			continue
		}
		all[member{origin, row[0]}] = wording{row[1], number(row[2])}
	}
	return all
}

// Note says in one line what a field or alternative is for, or returns "". The origin and
// field are a schema.Field's Owner.Origin and Name. There are notes for the PDUs,
// EXTERNAL, DateTime, OPAC records and diag-1.
func Note(origin, field string) string {
	if note, ok := notes()[member{origin, field}]; ok {
		return note.text
	}
	module, _, _ := strings.Cut(origin, ".")
	if note, ok := notes()[member{module, field}]; ok {
		return note.text
	}
	if words := Diag1Words(origin, field); words != "" {
		return words + "."
	}
	return ""
}
