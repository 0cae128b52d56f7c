// Package registry names the numbers that Z39.50 leaves to its registries
// (attributes, diagnostics, tags and variants) and says what fields are for.
//
// The tables are embedded text, each read on its first use. Sets and schemas
// are given as dotted object identifiers. All functions are safe for concurrent use.
package registry

import (
	"iter"
	"strconv"
	"strings"
)

// z3950 is the arc under which every registered set lies. The tables leave it out.
const z3950 = "1.2.840.10003."

// rows yields the columns of each line that is not a comment. Columns that a line lacks are empty.
func rows(table string) iter.Seq[[4]string] {
	return func(yield func([4]string) bool) {
		for line := range strings.Lines(table) {
			if line[0] == '#' {
				continue
			}
			var row [4]string
			line = strings.TrimRight(line, "\r\n")
			for i := range row {
				row[i], line, _ = strings.Cut(line, "\t")
			}
			if !yield(row) {
				return
			}
		}
	}
}

// maxRows is the size to give a table's map, so that it need not grow.
func maxRows(table string) int { return strings.Count(table, "\n") }

// number reads a numeric column, whose form the tests have checked. An empty one is 0.
func number(column string) int64 {
	if column == "" { // ParseInt would make an error of it.
		return 0
	}
	n, _ := strconv.ParseInt(column, 10, 64)
	return n
}
