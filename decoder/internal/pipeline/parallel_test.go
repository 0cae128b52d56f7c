package pipeline_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/decoder/internal/capture"
	"github.com/berlens/berlens/decoder/internal/pipeline"
	"github.com/berlens/berlens/decoder/internal/protocol/z3950/apdu"
	"github.com/berlens/berlens/decoder/internal/wire"
	"github.com/berlens/berlens/internal/testkit/codec"
)

func useProcessors(t *testing.T, count int) {
	usual := runtime.GOMAXPROCS(count)
	t.Cleanup(func() { runtime.GOMAXPROCS(usual) })
}

// printed returns all that Print gives.
func printed(d *decoder.Decoder, input []byte, format string, parallel bool) string {
	var out, findings strings.Builder
	o := decoder.PrintOptions{Format: format, Findings: &findings, Parallel: parallel}
	tally, err := d.Print(&out, bytes.NewReader(input), o)
	return fmt.Sprintf("%s\n%s\n%+v %v", &out, &findings, tally, err)
}

func expectSameOutput(t *testing.T, name string, input []byte, o decoder.Options, formats ...string) {
	t.Helper()
	d := codec.New(t, o)
	for _, format := range formats {
		want := printed(d, input, format, false)
		for _, processors := range []int{1, 2, 8} {
			useProcessors(t, processors)
			got := printed(d, input, format, true)
			if got == want {
				continue
			}
			at := 0
			for at < min(len(got), len(want)) && got[at] == want[at] {
				at++
			}
			at = max(at-60, 0)
			const text = "%s as %s on %d processors:\n got %.200q\nwant %.200q"
			t.Errorf(text, name, format, processors, got[at:], want[at:])
		}
	}
}

func TestFixturesGiveTheSameOutputOnAnyNumberOfProcessors(t *testing.T) {
	pipeline.StartWorkersEarly(t, 2)
	all := fixtures(t)
	if len(all) < 50 {
		t.Fatalf("only %d fixtures were found", len(all))
	}
	for name, input := range all {
		expectSameOutput(t, name, input, decoder.Options{}, "text", "json")
	}
}

func TestABusyCaptureGivesTheSameOutputOnAnyNumberOfProcessors(t *testing.T) {
	input := busyCapture(t)
	expectSameOutput(t, "the capture", input, decoder.Options{}, decoder.Formats()...)
	pipeline.StartWorkersEarly(t, 5)
	expectSameOutput(t, "redacted", input, decoder.Options{Redact: true, Protocols: []string{"all"}}, "text", "json")
}

func TestEvidenceOfCharacterSetsIsTakenInOrder(t *testing.T) {
	pipeline.StartWorkersEarly(t, 7)
	expectSameOutput(t, "the records", changingRecords(), decoder.Options{}, "summary", "marcxml", "iso2709")
}

func TestLargeMessagesGiveTheSameOutputOnAnyNumberOfProcessors(t *testing.T) {
	pipeline.StartWorkersEarly(t, 64)
	expectSameOutput(t, "large messages", largeMessages(t), everyProtocol, "text", "json")
	pipeline.StartWorkersEarly(t, 1)
	input := compressedResponses()
	options := decoder.Options{Limits: []string{"expansion=2000"}}
	if out := codec.Print(t, input, "summary", options); bytes.Count(out, []byte("7 hits")) != 3 {
		t.Fatalf("the responses are not read:\n%s", out)
	}
	expectSameOutput(t, "compressed responses", input, options, "summary")
}

// In a bubble of synctest, waiting for output that is held back is a deadlock, and so is a goroutine that is left.
func TestWorkersShowEachMessageOfALivePipeAtOnce(t *testing.T) {
	pipeline.StartWorkersEarly(t, 64)
	useProcessors(t, 4)
	d, search := codec.New(t, decoder.Options{}), codec.Encode(t, codec.Search("1", `"fish"`, "Default"))
	synctest.Test(t, func(t *testing.T) {
		input, feed := io.Pipe()
		output, sink := io.Pipe()
		go func() {
			_, err := d.Print(sink, input, decoder.PrintOptions{Format: "summary", Parallel: true})
			sink.CloseWithError(err)
		}()
		call := capture.NewWriter(feed, []wire.Protocol{apdu.Wire{}}).Connect("", "", time.Now())
		lines := bufio.NewReader(output)
		for number := 1; number <= 20; number++ {
			call.Send(wire.Client, time.Now(), search)
			if line, _ := lines.ReadString('\n'); !strings.HasPrefix(line, fmt.Sprintf("#%d ", number)) {
				t.Errorf("line %d is %q", number, line)
			}
		}
		_ = feed.Close() // As an interrupt does.
		if _, err := io.Copy(io.Discard, lines); err != nil {
			t.Error(err)
		}
	})
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// failingAfter takes that many bytes, and then calls fail.
func failingAfter(size int, fail func() error) io.Writer {
	return writerFunc(func(p []byte) (int, error) {
		size -= len(p)
		if size < 0 {
			return 0, fail()
		}
		return len(p), nil
	})
}

func TestAnErrorOfWritingStopsEveryGoroutine(t *testing.T) {
	pipeline.StartWorkersEarly(t, 64)
	useProcessors(t, 8)
	d, input, errFull := codec.New(t, everyProtocol), largeMessages(t), errors.New("the disk is full")
	all := len(codec.Read(t, input, everyProtocol).Messages)
	for size := 0; size < 6<<20; size += 500_000 {
		synctest.Test(t, func(t *testing.T) {
			failures := 0
			w := failingAfter(size, func() error { failures++; return errFull })
			twice := io.MultiReader(bytes.NewReader(input), bytes.NewReader(input))
			tally, err := d.Print(w, twice, decoder.PrintOptions{Format: "json", Parallel: true})
			if err != errFull || failures != 1 || tally.Messages == 2*all {
				t.Errorf("after %d bytes: %v, %d times, with %d messages read", size, err, failures, tally.Messages)
			}
		})
	}
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("a fault") }

func TestAPanicReachesTheCaller(t *testing.T) {
	useProcessors(t, 8)
	d, input := codec.New(t, decoder.Options{}), closes(t, 60_000)
	expectPanic := func(w io.Writer, r io.Reader) {
		synctest.Test(t, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.HasPrefix(got, "a fault") {
					t.Errorf("recovered %s", got)
				}
			}()
			_, _ = d.Print(w, r, decoder.PrintOptions{Format: "value", Parallel: true})
		})
	}
	expectPanic(failingAfter(1<<20, func() error { panic("a fault") }), bytes.NewReader(input))
	expectPanic(io.Discard, io.MultiReader(bytes.NewReader(input), panickingReader{}))
}

func TestOnlyALongInputStartsWorkers(t *testing.T) {
	useProcessors(t, 8)
	for count, want := range map[int]bool{5000: false, 50_000: true} {
		started, stack := false, make([]byte, 8<<10)
		w := writerFunc(func(p []byte) (int, error) {
			started = started || bytes.Contains(stack[:runtime.Stack(stack, false)], []byte("(*worker)"))
			return len(p), nil
		})
		o := decoder.PrintOptions{Format: "summary", Parallel: true}
		_, err := codec.New(t, decoder.Options{}).Print(w, bytes.NewReader(closes(t, count)), o)
		if err != nil || started != want {
			t.Errorf("for %d messages, workers are started: %t (%v)", count, started, err)
		}
	}
}

// Repairs spend credit that all messages before them have earned, whichever worker read those.
func TestRepairsRunOutOfCreditAtTheSameMessage(t *testing.T) {
	pipeline.StartWorkersEarly(t, 3)
	search := func(size int) []byte {
		return codec.Encode(t, codec.Search("1", `"`+strings.Repeat("a", size)+`"`, "Default"))
	}
	const setName, withWrongLength = "\x91\x011", "\x91\x021"
	damaged := bytes.Replace(search(200_000), []byte(setName), []byte(withWrongLength), 1)
	input := slices.Concat(bytes.Repeat(damaged, 7), bytes.Repeat(search(20_000), 80), damaged)
	lines := strings.Split(string(codec.Print(t, input, "summary", decoder.Options{})), "\n")
	isRepaired := func(line int) bool { return strings.Contains(lines[line], "Default") }
	if !isRepaired(0) || isRepaired(6) || !isRepaired(87) {
		t.Fatalf("the credit does not run out and return:\n%s\n%s\n%s", lines[0], lines[6], lines[87])
	}
	expectSameOutput(t, "damaged searches", input, decoder.Options{}, "summary")
}
