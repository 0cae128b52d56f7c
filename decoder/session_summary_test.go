package decoder_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
)

// A session words most summaries only when they are asked for, and a document all of them while it reads.
func TestASessionHasTheSummariesOfTheDocument(t *testing.T) {
	random := testkit.Random(5)
	for _, name := range testkit.Fixtures(t, "conversations/*.pcap") {
		input := testkit.Fixture(t, name)
		damaged := bytes.Clone(input)
		for range 8 {
			damaged[len(damaged)/8+random.IntN(len(damaged)/2)] ^= 1 << random.IntN(8)
		}
		compareSummaries(t, name, input, decoder.Options{})
		compareSummaries(t, name+", redacted", input, decoder.Options{Redact: true})
		compareSummaries(t, name+", damaged", damaged, decoder.Options{})
	}
}

func compareSummaries(t *testing.T, name string, input []byte, o decoder.Options) {
	s := open(t, input, o)
	for i, m := range codec.Read(t, input, o).Messages {
		row := parsed[[]struct{ Name, Summary string }](t)(s.Rows([]int{i}))[0]
		if row.Name != m.Name || row.Summary != m.Summary {
			t.Errorf("%s, message %d: the session has %+v, and the document %s: %s", name, i, row, m.Name, m.Summary)
		}
	}
}

func TestSearchFindsWordsThatOnlyASummaryHas(t *testing.T) {
	search := codec.Search("default", `"@attr 1=4 walden"`, "books")
	input := codec.Encode(t, search+"\n"+codec.Hits(23)+"\n"+search+"\n"+codec.Hits(23))
	got := filterText(t, open(t, input, decoder.Options{}), "23 hits")
	if !slices.Equal(got.Matches, []int{1, 3}) || !slices.Equal(got.Counts, []int{1, 1}) {
		t.Errorf("got %+v, want one hit in each of the messages 1 and 3", got)
	}
}
