package decoder_test

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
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
