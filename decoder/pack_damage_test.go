package decoder_test

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
)

const packSignature = "\x89berlens\n"

// The files were made by version 1, and are never made anew: links that hold such bytes must keep opening.
func TestPacksOfVersion1KeepOpening(t *testing.T) {
	for name, wants := range map[string][]string{
		"lost-segment": {"as pcap", "error[tcp-gap]", "this message is shown with"},
		"unanswered":   {"warning[no-response]", "closes the connection"},
		"transcript":   {"as yaz-client-transcript", "warning[init-refused] at line 4", "bad credentials"},
		"alone":        {"presentResponse", "warning[record-syntax"},
	} {
		out := string(codec.Print(t, testkit.Fixture(t, "packs/"+name+".berlens"), "text", asOnThePage))
		for _, want := range wants {
			if !strings.Contains(out, want) || strings.Contains(out, "link or pack") {
				t.Errorf("%s lacks %q:\n%.2000s", name, want, out)
			}
		}
	}
	s := open(t, testkit.Fixture(t, "packs/transcript.berlens"), asOnThePage)
	if got := linesOfNode(t, s, 1, "implementationName"); got != "Name   : demo" {
		t.Errorf("the name is on %q", got)
	}
}

// tryPack asks of a pack all that the page and the command would.
func tryPack(t testing.TB, packed []byte) *decoder.Session {
	s := open(t, packed, asOnThePage)
	for _, format := range []string{"json", "text", "markdown", "summary"} {
		var out bytes.Buffer
		if err := s.Write(&out, format, true); err != nil || bytes.IndexByte(out.Bytes(), 0x1b) >= 0 {
			t.Fatalf("%s of %q: %v in %q", format, packed, err, out.Bytes())
		}
	}
	parsed[any](t)(s.Verdict(), nil)
	for i := range min(s.Len(), 8) {
		_, _ = s.Outline(i, true)
		if lines, _ := s.Lines(i, true); lines != nil {
			parsed[any](t)(lines, nil)
		}
	}
	s.Save(io.Discard, true)
	open(t, pack(t, s, min(s.Len()-1, 0), true), asOnThePage)
	return s
}

func TestADamagedPackSaysSo(t *testing.T) {
	says := func(packed []byte, want string) {
		t.Helper()
		if findings := tryPack(t, packed).Findings(0, 100); !bytes.Contains(findings, []byte(want)) {
			t.Fatalf("%q gives %s, want %q", packed, findings, want)
		}
	}
	random := testkit.Random(15)
	for _, name := range testkit.Fixtures(t, "packs/*.berlens") {
		packed := testkit.Fixture(t, name)
		for range 60 {
			at := len(packSignature) + random.IntN(len(packed)-len(packSignature))
			says(packed[:at], "this link or pack stops before its end")
			changed := slices.Clone(packed)
			changed[at] ^= 1 << random.IntN(8)
			says(changed, "this link or pack ")
		}
		says(append(slices.Clone(packed), 0), "this link or pack is damaged, so what is shown may be wrong")
	}
	says([]byte(packSignature+"\x02"), "is of version 2, which is not known here")
	says([]byte(packSignature+"\x01i\xff\xff\xff\xff\x7f"), "is damaged, or holds a message past the limit")
}

// Each run of letters in turn starts with an escape for the terminal, and then with markup.
func TestTheTextOfAPackStaysText(t *testing.T) {
	isLetter := func(c byte) bool { return 'a' <= c && c <= 'z' }
	for _, name := range testkit.Fixtures(t, "packs/*.berlens") {
		packed := testkit.Fixture(t, name)
		for at := len(packSignature) + 1; at < len(packed)-3; at++ {
			if !isLetter(packed[at]) || isLetter(packed[at-1]) || packed[at-1] == ' ' || !isLetter(packed[at+2]) {
				continue
			}
			changed := slices.Clone(packed)
			changed[at] = 0x1b
			tryPack(t, changed)
			copy(changed[at:], "<b>")
			report := string(codec.Print(t, changed, "markdown", asOnThePage))
			report = regexp.MustCompile(`(?m)^    .*`).ReplaceAllString(report, "") // Blocks of code.
			for i, part := range strings.Split(report, "`") {
				if i%2 == 0 && strings.Contains(strings.ReplaceAll(part, `\<`, ""), "<b>") {
					t.Fatalf("%s, changed at %d:\n%s", name, at, part)
				}
			}
		}
	}
}

func FuzzPack(f *testing.F) {
	for _, name := range testkit.Fixtures(f, "packs/*.berlens") {
		f.Add(testkit.Fixture(f, name)[len(packSignature):])
	}
	f.Fuzz(func(t *testing.T, rest []byte) { tryPack(t, append([]byte(packSignature), rest...)) })
}
