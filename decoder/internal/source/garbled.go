package source

import (
	"strings"

	"github.com/berlens/berlens/decoder/internal/charset"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// garbledForm is a title or a few, pasted alone from a program that showed them in the wrong character set.
func garbledForm() reconstruct.Form {
	return reconstruct.Form{
		Kind:     "garbled-text",
		Title:    "garbled text",
		Fallback: true,
		Score:    scoreGarbled,
		Open:     func(out reconstruct.Output) reconstruct.Reader { return garbledReader{out} },
	}
}

func scoreGarbled(lines []string, whole bool) int {
	const maxLines = 40
	if !whole || len(lines) > maxLines {
		return 0
	}
	garbled, others := 0, 0
	for _, line := range lines {
		if _, ok := repairLine(line); ok {
			garbled++
		} else if strings.TrimSpace(line) != "" {
			others++
		}
	}
	if garbled == 0 || others > 5*garbled {
		return 0
	}
	return 1 // Any other form knows more about the text.
}

// repairLine leaves alone a line that may hold a password, since the finding shows the text.
func repairLine(line string) (charset.Repair, bool) {
	const maxSize = 4 << 10
	lower := strings.ToLower(line)
	for _, word := range [...]string{"passw", "pass=", "pwd", "auth ", "authentication", "authorization", "://"} {
		if strings.Contains(lower, word) {
			return charset.Repair{}, false
		}
	}
	if len(line) > maxSize {
		return charset.Repair{}, false
	}
	return charset.Ungarble(strings.TrimLeft(line, " \t"))
}

type garbledReader struct{ out reconstruct.Output }

func (g garbledReader) Line(text string, number int) bool {
	repair, ok := repairLine(text)
	if !ok {
		return true // It is not garbled, which is all that is asked.
	}
	how := repair.Actual.Name() + " that was read as " + repair.Assumed.Name()
	if repair.Times == 2 {
		how += ", twice over"
	} else if repair.Times > 2 {
		how += ", several times over"
	}
	if strings.Contains(repair.Text, "\ufffd") {
		how += "; some bytes were lost on the way"
	}
	f := finding.InputGarbled.New("the text should read “%s”: it is %s", strings.TrimSpace(repair.Text), how)
	if repair.Times > 1 {
		f = f.Advise("Text that was already garbled has been stored or converted again. Load the record anew "+
			"from its source, and have every program on the way read it as %s.", repair.Actual.Name())
	} else {
		f = f.Advise("Set the program that showed or imported it to %s. If it is set so, the record was garbled "+
			"before it came: open the record here to see.", repair.Actual.Name())
	}
	f = f.Plainly(finding.Plain{
		Text: f.Text,
		Readings: []finding.Reading{
			{Label: "As " + repair.Assumed.Name() + ", as it was pasted", Text: strings.TrimSpace(text)},
			{Label: "As " + repair.Actual.Name(), Text: strings.TrimSpace(repair.Text), Right: true},
		},
	})
	g.out.Finding(f.AtLine(number, 0))
	return true
}

func (garbledReader) End() {}
