package decoder_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

func TestASavedCaptureKeepsGapsAndEnds(t *testing.T) {
	diagnosis := func(name string, input []byte) (lines []string) {
		for _, f := range decode(t, input, asOnThePage).Findings {
			switch f.Code {
			case "no-response", "truncated":
				lines = append(lines, f.Text)
			case "capture-truncated": // The saved file is whole, and stops inside the same message.
				if _, size, isInside := strings.Cut(f.Text, "inside this message"); isInside {
					size, _, _ = strings.Cut(size, " (")
					lines = append(lines, "the input ends inside this message"+size)
				}
			case "stream-http": // Its bytes are not saved.
				if name == "captures/http-on-port-210.pcap" {
					lines = append(lines, "tcp-gap")
				}
			case "tcp-gap", "capture-snaplen", "connection-refused", "connection-unanswered":
				lines = append(lines, f.Code)
			}
		}
		return lines
	}
	for name, input := range everyInput(t) {
		var saved bytes.Buffer
		if open(t, input, asOnThePage).Save(&saved, false) != "pcap" || !strings.Contains(name, ".pcap") {
			continue
		}
		if got, want := diagnosis(name, saved.Bytes()), diagnosis(name, input); !slices.Equal(got, want) {
			t.Errorf("%s is saved with %q, want %q", name, got, want)
		}
	}
}
