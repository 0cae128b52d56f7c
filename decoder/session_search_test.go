package decoder_test

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
)

type matches struct {
	Matches, Counts []int
	Spellings       []string
	Bytes           string
}

func filterText(t testing.TB, s *decoder.Session, text string) matches {
	return parsed[matches](t)(s.Filter(decoder.Filter{Stream: -1, Text: text}, 0, time.Hour), nil)
}

func TestSearchIgnoresAccentsBothWays(t *testing.T) {
	for _, c := range []struct{ title, sought, spellings string }{
		{"Gödel, GODEL, Go\u0308del", "godel", "Gödel|GODEL"},
		{"Godel", "GÖDEL", "Godel"},
		{"Gödel", "go\u0308del", "Gödel"},
		{"Søren Łódź Đinh", "soren lodz dinh", "Søren Łódź Đinh"},
		{"Soren Lodz Dinh", "Søren Łódź Đinh", "Soren Lodz Dinh"},
		{"Straße, STRASSE", "strasse", "Straße|STRASSE"},
		{"Straße", "tras", "traß"},
		{"Cæsar, Caesar", "CÆS", "Cæs|Caes"},
		{"Việt", "viet", "Việt"},
		{"İzmir", "izmir", "İzmir"},
		{"T\ufe20S\ufe21arʹ", "tsar", "T\ufe20S\ufe21arʹ"},
		{"Οδός", "ΟΔΟΣ", "Οδός"},
		{"がく", "かく", ""},
		{"Gödel", "\u0308", ""},
	} {
		got := filterText(t, open(t, []byte(titled(utf8Leader, c.title)), decoder.Options{}), c.sought)
		if strings.Join(got.Spellings, "|") != c.spellings || (len(got.Matches) > 0) != (c.spellings != "") {
			t.Errorf("%q in %q: %+v", c.sought, c.title, got)
		}
	}
}

func pathsOf(t *testing.T, s *decoder.Session, index int, text string) (paths []string) {
	for _, id := range parsed[[]int](t)(s.Search(index, text)) {
		paths = append(paths, parsed[details](t)(s.Details(index, id, s.Redacts())).Path)
	}
	return paths
}

func TestSearchFindsBytes(t *testing.T) {
	// A Close, with the diagnostic information "face".
	s := open(t, testkit.Hex(t, "bf 30 0b 9f 81 53 01 00 83 04 66 61 63 65"), decoder.Options{})
	for _, c := range []struct{ sought, bytes, paths string }{
		{"9f 81", "9f81", "close.closeReason"},
		{"9F81", "9f81", "close.closeReason"},
		{"0x9f, 0x81", "9f81", "close.closeReason"},
		{`\x9f\x81`, "9f81", "close.closeReason"},
		{"00:83", "0083", "close"},
		{"0x83", "83", "close.diagnosticInformation"},
		{"face", "face", "close.diagnosticInformation"},
		{"83", "", ""},
		{"9f 8", "", ""},
	} {
		got, paths := filterText(t, s, c.sought), pathsOf(t, s, 0, c.sought)
		if got.Bytes != c.bytes || strings.Join(paths, " ") != c.paths || len(got.Matches) != len(paths) {
			t.Errorf("%q: %+v at %q", c.sought, got, paths)
		}
	}
}

func TestSearchNeverFindsAMaskedSecret(t *testing.T) {
	input := captured(t, `{"initRequest":{"protocolVersion":{"value":"e0","length":3},`+
		`"options":{"value":"c0","length":2},"preferredMessageSize":1,"exceptionalRecordSize":1,`+
		`"idAuthentication":{"idPass":{"userId":"ann","password":"sésame"}}}}`)
	for _, sought := range []string{"sesame", "61 6d 65", "07 73"} {
		if got := filterText(t, open(t, input, decoder.Options{}), sought); len(got.Matches) != 1 {
			t.Errorf("%q is not found in the clear", sought)
		}
	}
	s := open(t, input, decoder.Options{Redact: true})
	for _, sought := range []string{"sesame", "61 6d 65", "2a 2a", "07 73"} {
		if got := filterText(t, s, sought); len(got.Matches)+len(got.Spellings)+len(pathsOf(t, s, 0, sought)) > 0 {
			t.Errorf("%q is found: %+v", sought, got)
		}
	}
}

// shownWords returns a piece of some name, label or value of a message.
func shownWords(t testing.TB, s *decoder.Session, index int, random *rand.Rand) string {
	ids := []int{random.IntN(nodeCount(t, s, index))}
	var words []string
	head := parsed[[]map[string]any](t)(s.Nodes(index, ids, s.Redacts()))[0]
	for _, key := range []string{"name", "choice", "label", "display"} {
		if text, _ := head[key].(string); text != "" {
			words = append(words, text)
		}
	}
	chars := []rune(words[random.IntN(len(words))])
	chars = chars[random.IntN(len(chars)/2+1):]
	return string(chars[:min(len(chars), 4+random.IntN(20))])
}

// checkFilter holds the filter, which takes short cuts, to the search of one message, which takes none.
func checkFilter(t *testing.T, name string, input []byte, random *rand.Rand, tries int) {
	s := open(t, input, decoder.Options{Redact: true, Protocols: []string{"all"}})
	for try := 0; try < tries && s.Len() > 0; try++ {
		index := random.IntN(s.Len())
		sought := shownWords(t, s, index, random)
		found, got := filterText(t, s, sought), 0
		if at := slices.Index(found.Matches, index); at >= 0 {
			got = found.Counts[at]
		}
		want := len(parsed[[]int](t)(s.Search(index, sought)))
		if isInSummaryAlone := want == 0 && got == 1; got != want && !isInSummaryAlone {
			t.Errorf("%s, message %d: the filter counts %d of %q, the search %d", name, index, got, sought, want)
		}
	}
}

func TestTheFilterLosesNoMatch(t *testing.T) {
	random, inputs := testkit.Random(15), recordFixtures(t)
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		if len(inputs[name]) > 20_000 {
			continue
		}
		checkFilter(t, name, inputs[name], random, 30)
		for range 4 {
			const odd = "\x1b\x1d\x1e\x1f\x01\xe8\xc3&<>9 "
			damaged := bytes.Clone(inputs[name])
			damaged[random.IntN(len(damaged))] = odd[random.IntN(len(odd))]
			checkFilter(t, name+", damaged", damaged, random, 15)
		}
	}
}

func TestARepeatedMessageIsSearchedAgainInAnotherCharacterSet(t *testing.T) {
	doubtful := titled(marc8Leader, south)
	s := open(t, []byte(doubtful+titled(marc8Leader, russian)+titled(marc8Leader, russian)+doubtful), decoder.Options{})
	if got := filterText(t, s, "юг"); !slices.Equal(got.Matches, []int{3}) || got.Counts[0] != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestAWordCountsOnceThoughItsRecordAndFieldRepeatIt(t *testing.T) {
	s := open(t, []byte(titled(marc8Leader, "The weir")), decoder.Options{})
	if got := filterText(t, s, "weir"); !slices.Equal(got.Counts, []int{1}) {
		t.Errorf("got %+v", got)
	}
}

func BenchmarkSearch(b *testing.B) {
	input := testkit.Fixture(b, "conversations/record-syntaxes.pcap")
	s := open(b, input, decoder.Options{})
	b.Run("filter", func(b *testing.B) {
		for b.Loop() {
			s.Filter(decoder.Filter{Stream: -1, Text: "no such text"}, 0, time.Hour)
		}
	})
	b.Run("every tree", func(b *testing.B) {
		for b.Loop() {
			for index := range s.Len() {
				_, _ = s.Search(index, "no such text")
			}
		}
	})
}
