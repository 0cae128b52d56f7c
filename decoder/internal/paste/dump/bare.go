package dump

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/paste/chars"
	"github.com/berlens/berlens/decoder/internal/paste/reading"
	"github.com/berlens/berlens/decoder/internal/paste/shape"
)

// A bareRow is a line that may be a row without an offset.
type bareRow struct {
	at   int
	text string
}

// ReadBare reads the dumps without offsets that are not plain hex: od -An in any type, and hexyl --no-position.
// Nothing confirms their format but the bytes, so those must be sound or start a message.
func ReadBare(src *reading.Source) *reading.Reading {
	const maxTypes = 3 // od prints a line for each type that it is given.
	const minBytes = 7 // Fewer are sound by chance: as a word, the number 5 is a NULL.
	rows := findBareRows(src.Text)
	var best *reading.Reading
	for types := min(maxTypes, len(rows)); types > 0; types-- {
		for _, format := range bareFormats(rows[:types]) {
			r := readBareAs(format, src, rows, types)
			if r == nil || len(r.Data) < minBytes || !r.Judge.StartsValue(r.Data) && !format.isCharacters() {
				continue
			}
			if r.Shape == shape.Sound {
				return r
			}
			if best == nil && len(r.Data) >= usualRowBytes && r.Judge.StartsMessage(r.Data) {
				best = r
			}
		}
	}
	return best
}

// findBareRows returns the lines from the first that looks like a row to the last that does.
func findBareRows(text string) (rows []bareRow) {
	const maxTitleLines = 20
	titles, end := 0, 0
	for at, line := range chars.Lines(text) {
		isRow := isBareRow(line)
		if !isRow && len(rows) == 0 {
			titles++
			if titles > maxTitleLines {
				return nil
			}
			continue
		}
		rows = append(reading.WithRoom(rows, 1), bareRow{at, line})
		if isRow || isStar(line) {
			end = len(rows)
		}
	}
	return rows[:end]
}

// isBareRow reports whether a line starts with cells: numbers, or characters as od -c writes them.
func isBareRow(line string) bool {
	const sampleLength, sampleCells = 128, 4
	if isHexylRow(line) {
		return true
	}
	count := 0
	for cell := range strings.FieldsSeq(chars.Head(withoutOdText(line), sampleLength)) {
		if count == sampleCells {
			break
		}
		count++
		_, isCharacter := parseCharacterCell(cell)
		if !isCharacter && !chars.HexDigit.All(strings.TrimPrefix(cell, "-")) {
			return false
		}
	}
	return count > 0 && !isStar(line) && !chars.HasAnyPrefix(line, "$", "%", "#")
}

func isHexylRow(line string) bool {
	body, hasBorder := strings.CutPrefix(chars.Blank.TrimLeft(line), "| ")
	return hasBorder && chars.StartsWithHexWord(body) && strings.HasSuffix(strings.TrimSpace(body), "|") &&
		len(chars.FirstWord(body)) == 2 && chars.At(body, 3) != '|' && chars.At(body, 4) != ' '
}

// bareFormats returns the formats that the first of some lines could have, if all of them show the same bytes.
func bareFormats(lines []bareRow) []cellFormat {
	const maxLength = 1024
	first := lines[0].text
	if len(first) > maxLength {
		return nil
	}
	if isHexylRow(first) && len(lines) == 1 {
		return []cellFormat{hexPairs}
	}
	return slices.DeleteFunc(cellFormats(first, odStyle), func(f cellFormat) bool {
		if len(lines) == 1 {
			return f.isPlainHex(first)
		}
		data := f.read(nil, first, false).data
		return slices.ContainsFunc(lines[1:], func(w bareRow) bool { return !f.isRepeatedIn(w.text, data) })
	})
}

// isPlainHex reports whether the reader of plain hex does justice to such a row.
func (f cellFormat) isPlainHex(row string) bool {
	isOdWord := f.size == 8 && f.littleEndian
	hasHexylText := !isOnlyASCII(row) && f.read(nil, row, false).hasText
	return f.radix == 16 && !isOdWord && !hasHexylText && withoutOdText(row) == row
}

// isRepeatedIn reports whether a line shows data in another format.
func (f cellFormat) isRepeatedIn(line string, data []byte) bool {
	const minBytes = 4
	return len(data) >= minBytes && slices.ContainsFunc(cellFormats(line, odStyle), func(other cellFormat) bool {
		isOther := other.radix != f.radix || other.size != f.size
		return isOther && bytes.HasPrefix(other.read(nil, line, false).data, data)
	})
}

func isOnlyASCII(s string) bool { return len(s) == utf8.RuneCountInString(s) }

// readBareAs reads the first of every so many rows, and returns nil unless all of those are in this format.
func readBareAs(format cellFormat, src *reading.Source, rows []bareRow, types int) *reading.Reading {
	r := src.NewReading("od")
	if isHexylRow(rows[0].text) {
		r.Kind = kindHexyl
	} else if format.radix == 10 && format.size == 1 {
		r.Kind = reading.KindArray // Any program may have printed it.
	}
	b := bareReader{Reading: &r, format: format, margin: marginOf(format, rows[0].text)}
	r.Begin(rows[0].at)
	count := 0
	for _, w := range rows {
		if isStar(w.text) {
			f := finding.InputElided.New("* stands for repeated lines, and without offsets their number is unknown")
			r.Report(w.at, f.Advise("Make the dump again with -v."))
			r.Last().Cut = true
			break
		}
		if count%types == 0 && !b.add(w) {
			return nil
		}
		count++
		r.Last().End = w.at + len(w.text)
	}
	r.Data = shape.TrimPadding(r.Data, format.size)
	return r.Done()
}

// marginOf returns how many columns stand before the first cell of od -c, which may be fewer than none
// if the line was trimmed. Other cells need no fixed columns.
func marginOf(format cellFormat, first string) int {
	if !format.isCharacters() {
		return 0
	}
	return chars.Blank.Find(first, chars.Blank.Skip(first, 0)) - characterCellWidth
}

// A bareReader collects the rows of a dump without offsets.
type bareReader struct {
	*reading.Reading
	format        cellFormat
	margin        int
	width, latest int // The bytes of the first row, and of the last so far.
}

// add appends the bytes of a row, and reports whether it is in the format.
func (b *bareReader) add(w bareRow) bool {
	if b.latest < b.width {
		if !b.format.isCharacters() {
			return false // Only the last row is short.
		}
		b.Data = append(b.Data, strings.Repeat(" ", b.width-b.latest)...) // They were trimmed.
	}
	body := b.bodyOf(w)
	cells := b.format.read(nil, body, false)
	rest := strings.Trim(withoutOdText(body[min(cells.end, len(body)):]), panelMarks)
	if cells.damagedAt >= 0 || rest != "" && !cells.hasText || b.width > 0 && len(cells.data) > b.width {
		return false
	}
	if b.format.isCharacters() && !cells.hasText { // Spaces at the end are cells too.
		size := min(len(body)/characterCellWidth, cmp.Or(b.width, usualRowBytes))
		cells.data = append(cells.data, strings.Repeat(" ", max(size-len(cells.data), 0))...)
	}
	if b.width == 0 {
		b.width = len(cells.data)
	}
	b.Data = append(reading.WithRoom(b.Data, len(cells.data)), cells.data...)
	b.latest = len(cells.data)
	return b.width > 0
}

func (b *bareReader) bodyOf(w bareRow) string {
	switch {
	case b.Kind == kindHexyl:
		return strings.TrimLeft(w.text, panelMarks)
	case !b.format.isCharacters():
		return w.text
	case len(w.text) > usualRowBytes*characterCellWidth && strings.TrimSpace(w.text) == "<":
		return "" // A row of spaces, whose > was taken for mail quoting.
	case b.margin < 0 && b.width == 0:
		return strings.Repeat(" ", -b.margin) + w.text
	}
	return w.text[min(max(b.margin, 0), len(w.text)):]
}
