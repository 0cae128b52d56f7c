//go:build unix

package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/berlens/berlens/decoder"
)

const rounds = 5

// medians runs us and a peer in turn, so that both meet the same machine, and returns the median of each figure.
func medians(ours, theirs func() []float64) (us, them []float64) {
	var ourRuns, theirRuns [][]float64
	for range rounds {
		ourRuns = append(ourRuns, ours())
		theirRuns = append(theirRuns, theirs())
	}
	return medianOfEach(ourRuns), medianOfEach(theirRuns)
}

func medianOfEach(runs [][]float64) (figures []float64) {
	for figure := range runs[0] {
		var values []float64
		for _, run := range runs {
			values = append(values, run[figure])
		}
		slices.Sort(values)
		figures = append(figures, values[len(values)/2])
	}
	return figures
}

func process(args ...string) func() []float64 {
	return func() []float64 {
		c := measure(nil, args...)
		return []float64{c.seconds, c.megabytes}
	}
}

func reporting(args ...string) func() []float64 {
	return func() []float64 { return numbers(nil, args...) }
}

func seconds(s float64) string { return fmt.Sprintf("%.3f s", s) }

func milliseconds(s float64) string { return fmt.Sprintf("%.2f ms", s*1000) }

func ratio(us, them float64) string { return fmt.Sprintf("%.1f×", them/us) }

func sameCount(what string, us, them float64) {
	if us != them {
		log.Fatalf("we read %v %s, and the peer %v", us, what, them)
	}
}

func comparePeers(folder string) {
	captures := []input{mixedCapture(folder, "20M"), recordsCapture(folder)}
	head("Work", "Input", "berlens", "Peer", "The peer takes", "Ratio")
	for _, c := range []struct{ format, options string }{
		{"summary", "-Y z3950"},
		{"text", "-Y z3950 -O z3950"},
		{"json", "-Y z3950 -T json -J z3950"},
	} {
		for _, capture := range captures {
			compareTshark(c.format, capture, c.options)
		}
	}
	for _, capture := range captures {
		compareLibyaz(capture, filepath.Join(folder, "pdus"))
	}
	compareWiregasm(captures)
	compareTshark("summary", ldapCapture(folder), "-Y ldap")
	compareTshark("summary", sruCapture(folder), "-Y http")
	compareMarcdump(recordFile(folder))
	compareSocat(folder)
}

func compareProcesses(format string, in input, peer string, theirs ...string) {
	ourFigures, theirFigures := medians(process(command, "decode", "--format", format, in.path), process(theirs...))
	us, them := costOf(ourFigures), costOf(theirFigures)
	row("`--format "+format+"`", in.name, us, "`"+peer+"`", them, ratio(us.seconds, them.seconds))
}

func compareTshark(format string, capture input, options string) {
	theirs := append([]string{"tshark", "-r", capture.path}, strings.Fields(options)...)
	compareProcesses(format, capture, "tshark "+options, theirs...)
}

func compareMarcdump(records input) {
	const peer = "yaz-marcdump -f marc8 -t utf8 -o marcxml"
	compareProcesses("marcxml", records, peer, append(strings.Fields(peer), records.path)...)
}

func compareLibyaz(capture input, pdus string) {
	const elapsed, count = 0, 1 // The figures that both report.
	us, them := medians(parsing(capture.path, pdus), reporting("bin/bench/apdu", pdus))
	sameCount("PDUs", us[count], them[count])
	timeRow("PDUs to trees in Go, one thread", capture.name, us[elapsed], "libyaz's `z_APDU`", them[elapsed])
}

func compareWiregasm(captures []input) {
	const start, opening, packets, smallPDU = 0, 1, 2, 3 // The figures that the scripts report; the last is only ours.
	var us, them []float64
	for _, capture := range captures {
		ours := reporting("node", "tests/bench/wasm.js", capture.path)
		theirs := reporting("node", "tests/bench/peers/wiregasm.js", capture.path)
		us, them = medians(ours, theirs)
		sameCount("packets", us[packets], them[packets])
		timeRow("The wasm in Node, opening a capture", capture.name, us[opening], "Wiregasm's `load`", them[opening])
	}
	timeRow("The wasm in Node, from start to a tree", "An xxd dump", us[start], "Wiregasm's start", them[start])
	row("The wasm in Node, warm", "One small PDU", milliseconds(us[smallPDU]), "", "", "")
}

func timeRow(work, in string, us float64, peer string, them float64) {
	row(work, in, seconds(us), peer, seconds(them), ratio(us, them))
}

// parsing writes the capture's PDUs to a file for libyaz, and returns a function that parses the same bytes.
func parsing(capture, path string) func() []float64 {
	d, input := must(decoder.New(decoder.Options{})), must(os.Open(capture))
	defer input.Close()
	var framed []byte
	messages := d.Read(input).Messages
	for i, m := range messages {
		framed = binary.NativeEndian.AppendUint32(framed, uint32(len(m.Bytes())))
		framed = append(framed, m.Bytes()...)
		messages[i] = nil // Lets its tree go.
	}
	must(0, os.WriteFile(path, framed, 0o600))
	return func() []float64 {
		parser, sound, start := d.Parser(), 0, time.Now()
		for rest := framed; len(rest) > 0; {
			end := 4 + binary.NativeEndian.Uint32(rest)
			if _, findings := parser.Parse(rest[4:end]); len(findings) == 0 {
				sound++
			}
			rest = rest[end:]
		}
		return []float64{time.Since(start).Seconds(), float64(sound)}
	}
}

func measureStreaming(folder string) {
	small, large := mixedCapture(folder, "20M").path, mixedCapture(folder, "200M").path
	head("Format", "20 MB", "200 MB", "Growth", "200 MB from a pipe")
	for _, format := range decoder.Formats() {
		smalls, _ := medians(process(command, "decode", "--format", format, small), func() []float64 { return nil })
		one, ten := costOf(smalls), measure(nil, command, "decode", "--format", format, large)
		file := must(os.Open(large))
		piped := measure(struct{ io.Reader }{file}, command, "decode", "--format", format, "-")
		_ = file.Close()
		row("`"+format+"`", one, ten, ratio(one.seconds, ten.seconds), piped)
	}
}
