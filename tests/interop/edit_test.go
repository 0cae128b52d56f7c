//go:build interop

package interop

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
)

func TestYAZReadsEditedRecords(t *testing.T) {
	const anyScript = "Gödel, Łódź, Phở Việt, Мир й Ёж Ґ, Ελλάδα, שלום, سلام, 中文, H₂O m² <&>"
	for _, c := range []struct{ file, form, charset, text string }{
		{"books.utf8.mrc", "marc", "utf-8", anyScript},
		{"books.marc8.mrc", "marc", "marc-8", anyScript},
		{"books.xml", "marcxml", "utf-8", anyScript},
		{"books.marc8.mrc", "marc", "windows-1251", "История"},
		{"books.marc8.mrc", "marc", "iso5426", "Forêt à Genève"},
		{"books.marc8.mrc", "marc", "gb18030", "中文"},
	} {
		input := testkit.ReadFile(t, "../../decoder/internal/marc/testdata/"+c.file)
		s := codec.New(t, decoder.Options{Charset: c.charset}).Open(bytes.NewReader(input))
		s.Step(time.Hour)
		id, _ := s.Locate(0, "marc.245.a", decoder.None, 0)
		edited, err := s.Edit(0, id, c.text)
		if err != nil {
			t.Fatal(c.charset, err)
		}
		dump := func(record []byte) []string {
			dir := t.TempDir()
			file := writeFile(t, dir, "record", record)
			yaz := command(t, dir, "yaz-marcdump", "-L", "1", "-i", c.form, "-f", c.charset, "-t", "utf-8", file)
			return strings.Split(norm.NFC.String(string(output(t, yaz, nil, 0))), "\n")[1:] // Without the leader.
		}
		want := dump(input)
		for i, line := range want {
			if strings.HasPrefix(line, "245") {
				want[i] = line[:len("245 10 $a ")] + c.text + line[strings.Index(line[len("245 10 $"):], " $")+8:]
			}
		}
		sameLists(t, c.file+" in "+c.charset, dump(edited), want)
	}
}
