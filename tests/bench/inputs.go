//go:build unix

package main

import (
	"bytes"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// An input is a large file, with its name in the table.
type input struct{ name, path string }

// mixedRecordings hold queries, diagnostics, scans and few MARC records.
var mixedRecordings = []string{
	"testdata/conversations/queries.pcap",
	"testdata/conversations/diagnostics.pcap",
	"testdata/conversations/scan-sort-delete.pcap",
	"testdata/conversations/grs1-surrogates.pcap",
}

// recordsRecording is yaz-client fetching those records of yaz-ztest that tshark does not stop at.
const recordsRecording = "tests/bench/testdata/records.pcap"

func mixedCapture(folder, size string) input {
	return input{"Mixed", bigCapture(folder, "mixed", size, "210", mixedRecordings...)}
}

// recordsCapture has MARC in about half of its bytes.
func recordsCapture(folder string) input {
	recordings := slices.Concat(mixedRecordings, []string{recordsRecording})
	return input{"Records", bigCapture(folder, "records", "20M", "210", recordings...)}
}

func ldapCapture(folder string) input {
	return input{"LDAP", bigCapture(folder, "ldap", "20M", "389", "testdata/protocols/ldap.pcap")}
}

func sruCapture(folder string) input {
	recordings := []string{"testdata/sru/get-1.1.pcap", "testdata/sru/get-2.0.pcap", "testdata/sru/soap-1.2.pcap"}
	return input{"SRU", bigCapture(folder, "sru", "20M", "80", recordings...)}
}

// bigCapture repeats recordings. The comparison is fair only if tshark reads all of them, so that is checked.
func bigCapture(folder, name, size, port string, recordings ...string) string {
	write := func(size string) string {
		path := filepath.Join(folder, name+"-"+size+".pcap")
		if _, err := os.Stat(path); err != nil {
			args := []string{"run", "./tools/bigcapture", "-size", size, "-port", port, "-o", path}
			must(exec.Command("go", append(args, recordings...)...).Output())
		}
		return path
	}
	malformed := must(exec.Command("tshark", "-r", write("2M"), "-Y", "_ws.malformed").Output())
	if len(malformed) > 0 {
		log.Fatalf("tshark stops inside packets of the %s capture:\n%.500s", name, malformed)
	}
	return write(size)
}

// recordFile repeats 21 records in MARC-8 to 50 MB. Two of them have accents or other scripts.
func recordFile(folder string) input {
	const codingAt = 9
	fetched := must(exec.Command(command, "decode", "--format", "iso2709", recordsRecording).Output())
	for record := range bytes.SplitAfterSeq(fetched, []byte{0x1d}) {
		if len(record) > codingAt {
			record[codingAt] = ' ' // MARC-8, as they were sent. The export says UTF-8, but they are ASCII.
		}
	}
	books := must(os.ReadFile("decoder/internal/marc/testdata/books.marc8.mrc"))
	records := slices.Concat(fetched, books)
	path := filepath.Join(folder, "records.mrc")
	must(0, os.WriteFile(path, bytes.Repeat(records, 50<<20/len(records)+1), 0o600))
	return input{"50 MB of ISO 2709", path}
}
