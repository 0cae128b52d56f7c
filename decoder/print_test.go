package decoder_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
	"github.com/berlens/berlens/internal/testkit/codec"
)

func TestALivePipeShowsMessagesAsTheyCome(t *testing.T) {
	for _, parallel := range []bool{false, true} {
		input, feed := io.Pipe()
		output, sink := io.Pipe()
		d := codec.New(t, decoder.Options{})
		done := make(chan error)
		go func() {
			_, err := d.Print(sink, input, decoder.PrintOptions{Format: "summary", Parallel: parallel})
			done <- err
		}()
		file := captured(t, opened)
		go func() { _, _ = feed.Write(file) }()
		if line, _ := bufio.NewReader(output).ReadString('\n'); !strings.Contains(line, "Init") {
			t.Errorf("the first line is %q", line)
		}
		_ = output.Close()
		_ = feed.Close()
		<-done
	}
}

func TestPrintStopsAtAnErrorOfWriting(t *testing.T) {
	output, sink := io.Pipe()
	_ = output.Close()
	const count = 100_000
	input := bytes.Repeat(codec.Encode(t, finish), count)
	d := codec.New(t, decoder.Options{})
	for _, parallel := range []bool{false, true} {
		tally, err := d.Print(sink, bytes.NewReader(input), decoder.PrintOptions{Parallel: parallel})
		if err != io.ErrClosedPipe || tally.Messages == count {
			t.Errorf("%v after %d messages", err, tally.Messages)
		}
	}
}

// The format writes the parts of a record straight from its outline, and a session from the nodes of a tree.
func TestJSONHasTheMessagesOfASession(t *testing.T) {
	records := 0
	for name := range inputFixtures(t) {
		input := testkit.Fixture(t, name)
		for _, o := range []decoder.Options{{}, {Limits: []string{"record=300"}}, {Limits: []string{"nodes=200"}}} {
			document, s := codec.Print(t, input, "json", o), open(t, input, o)
			records += bytes.Count(document, []byte(`"name":"leader"`))
			for i, got := range parsed[struct{ Messages []json.RawMessage }](t)(document, nil).Messages {
				if want, err := s.Message(i, false); err != nil || !bytes.Equal(got, want) {
					t.Errorf("%s with %v: message %d differs (%v)", name, o.Limits, i, err)
				}
			}
		}
	}
	if records == 0 {
		t.Error("no record was compared")
	}
}
