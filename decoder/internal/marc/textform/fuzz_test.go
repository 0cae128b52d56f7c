package textform

import (
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder/internal/encode"
	"github.com/berlens/berlens/decoder/internal/finding"
	"github.com/berlens/berlens/decoder/internal/limit"
	"github.com/berlens/berlens/decoder/internal/marc"
	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// A checkedOutput fails the test for a record whose structure is not sound, or a line that the text does not have.
type checkedOutput struct {
	reconstruct.Output
	t       *testing.T
	lines   int
	records []string
}

func (o *checkedOutput) Limits() limit.Limits { return limit.Limits{Message: 1 << 20} }

func (o *checkedOutput) Finding(f finding.Finding) { o.checkLine(max(f.Line, 1)) }

func (o *checkedOutput) checkLine(line int) {
	if line < 1 || line > o.lines {
		o.t.Errorf("line %d of %d", line, o.lines)
	}
}

func (o *checkedOutput) Record(data []byte, line int, marks ...encode.LineMark) {
	o.records = append(o.records, string(data))
	o.checkLine(line)
	for _, mark := range marks {
		o.checkLine(mark.Line)
		if mark.Offset > leaderSize && data[mark.Offset-1] != fieldTerminator {
			o.t.Errorf("no field starts at %d of %q", mark.Offset, data)
		}
	}
	for _, f := range marc.Parse(data, marc.Options{Transcribed: true}).Findings {
		switch f.Code {
		case finding.MARCLength.Code, finding.MARCTerminator.Code, finding.Truncated.Code:
			o.t.Errorf("%q: %s", data, f.Text)
		}
	}
}

// read hands a form the lines, each as two pieces if it is longer than size.
func read(t *testing.T, form reconstruct.Form, lines []string, size int) []string {
	out := &checkedOutput{t: t, lines: len(lines)}
	reader := form.Open(out)
	for i, line := range lines {
		reader.Line(line[:min(size, len(line))], i+1)
		if len(line) > size {
			reader.Line(line[size:], i+1)
		}
	}
	reader.End()
	return out.records
}

func FuzzForms(f *testing.F) {
	f.Add("00366nam  22001698a 4500\n001 1\n245 10 $a A river $c Ann\n260 1 $a B\n")
	f.Add("=LDR  00000nam  2200000 a 4500\n=245  1\\$a{acute}E{U+0416}{esc}(B\n")
	f.Add("000000001 LDR   L 00000nam^a2200000^a^4500\n000000001 24510 L $$aA$$$b\n")
	f.Add(`[{"leader":"00000nam a2200000 a 4500","fields":[{"001":"1"},{"245":{"ind1":"1","subfields":[{"a":"A"}]}}]}]`)
	f.Add("<r><l>00366nam a22001698a 4500</l><c001>1</c001>\n<d245 i1=\"1\"><s code=\"&amp;\">A</s></d245></r>")
	f.Fuzz(func(t *testing.T, text string) {
		lines := strings.Split(strings.ReplaceAll(text, "\r", ""), "\n")
		for _, form := range Forms() {
			if form.Score(lines, true) == 0 {
				continue
			}
			whole := read(t, form, lines, len(text))
			// A first piece is long enough to tell what its line starts with.
			const pieceSize = 64
			canBeCut := form.InPieces && !slices.ContainsFunc(lines, func(line string) bool {
				isUnclear := len(line) > pieceSize && !strings.ContainsAny(line[:pieceSize/2], `"<`)
				return isUnclear || strings.Contains(line, "<?")
			})
			if canBeCut && !slices.Equal(read(t, form, lines, pieceSize), whole) {
				t.Errorf("%s reads pieces in another way than lines", form.Kind)
			}
		}
	})
}

func (o *checkedOutput) Conceal(int, int, string) {}
