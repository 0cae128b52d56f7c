package reconstruct

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/paste/clean"
)

// CleanLine takes off the line break, a byte-order mark, a terminal's colours and a mail's quotation marks.
func CleanLine(line string) string {
	line = strings.TrimPrefix(strings.TrimRight(line, "\r\n"), clean.UTF8Mark)
	for strings.HasPrefix(line, ">") {
		line = strings.TrimPrefix(line[1:], " ")
	}
	if !strings.Contains(line, "\x1b[") { // Other escapes are those of MARC-8.
		return line
	}
	// Readline ends its commands to the terminal with a carriage return, which script and PuTTY keep in their logs.
	return strings.TrimPrefix(clean.WithoutColours(line), "\r")
}

// ShownLine takes off what a terminal or an editor would not show of a line.
func ShownLine(line string) string {
	line = strings.TrimPrefix(strings.TrimRight(line, "\r\n"), clean.UTF8Mark)
	if !strings.Contains(line, "\x1b[") {
		return line
	}
	return CleanLine(line)
}
