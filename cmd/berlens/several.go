package main

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder"
)

// decodeSeveral decodes each file that can be opened, and returns the worst exit status.
func decodeSeveral(d *decoder.Decoder, names []string, options decoder.PrintOptions) (int, error) {
	if i := slices.Index(names, "-"); i >= 0 && slices.Contains(names[i+1:], "-") {
		return 0, errors.New("standard input can be read only once; give - once")
	}
	status := exitSound
	var readable []string
	for _, name := range names {
		if err := checkInput(name); err != nil {
			printError(err)
			status = exitUnable
			continue
		}
		readable = append(readable, name)
	}
	var inputs []decoder.NamedInput
	for _, files := range groupDumps(readable) {
		inputs = append(inputs, decoder.NamedInput{Files: files, Reader: &fileChain{names: files}})
	}
	tallies, err := d.PrintAll(os.Stdout, inputs, options)
	for _, tally := range tallies {
		status = max(status, exitStatus(tally))
	}
	return status, err
}

// A dumpName is that of a file from yaz-client -d PREFIX, which writes each PDU to PREFIX.001.raw and so on.
type dumpName struct {
	prefix string
	number int
}

func parseDumpName(name string) (dumpName, bool) {
	stem, isRaw := strings.CutSuffix(name, ".raw")
	dot := strings.LastIndexByte(stem, '.')
	digits := stem[dot+1:]
	number, err := strconv.Atoi(digits)
	if !isRaw || dot < 0 || len(digits) < 3 || err != nil {
		return dumpName{}, false
	}
	return dumpName{stem[:dot], number}, true
}

// groupDumps returns the files of each input. The files of one dump make one conversation, so that its requests and
// responses are paired. A gap in their numbers ends it, or what is missing would be blamed on client or server.
func groupDumps(names []string) (groups [][]string) {
	var next dumpName // The file that would continue the last group.
	for _, name := range inDumpOrder(names) {
		dump, isDump := parseDumpName(name)
		isDump = isDump && holdsOneValue(name)
		if isDump && len(groups) > 0 && dump == next {
			groups[len(groups)-1] = append(groups[len(groups)-1], name)
		} else {
			groups = append(groups, []string{name})
		}
		next = dumpName{number: -1}
		if isDump {
			next = dumpName{dump.prefix, dump.number + 1}
		}
	}
	return groups
}

// inDumpOrder sorts neighbouring files of one dump by number. A shell puts dump.1000.raw before dump.101.raw.
func inDumpOrder(names []string) (sorted []string) {
	for len(names) > 0 {
		first, isDump := parseDumpName(names[0])
		end := 1
		for isDump && end < len(names) {
			dump, ok := parseDumpName(names[end])
			if !ok || dump.prefix != first.prefix {
				break
			}
			end++
		}
		sorted = append(sorted, slices.SortedStableFunc(slices.Values(names[:end]), compareDumpNumbers)...)
		names = names[end:]
	}
	return sorted
}

func compareDumpNumbers(a, b string) int {
	first, _ := parseDumpName(a)
	second, _ := parseDumpName(b)
	return cmp.Compare(first.number, second.number)
}

// holdsOneValue reports whether a file is one whole BER value. Any other would derail the files that follow it.
func holdsOneValue(name string) bool {
	const maxSize = 64 << 20
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() || info.Size() > maxSize {
		return false
	}
	content, err := os.ReadFile(name)
	return err == nil && decoder.IsOneValue(content)
}
