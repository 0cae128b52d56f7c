package command_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/internal/testkit"
)

type result struct {
	stdout, stderr string
	status         int
}

type document struct {
	Files    []string
	Messages []struct {
		Name    string
		Request *int
	}
	Findings []struct{ Code, Severity string }
}

func parseJSON[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %.300s", err, text)
	}
	return value
}

// A folder holds input files, and runs the command among them.
type folder struct {
	program, path string
	conversation  *decoder.Document // That of a.pcap.
	dump          []string          // Its messages as files, in their order.
}

func (f folder) berlens(args ...string) result {
	var stdout, stderr bytes.Buffer
	command := exec.Command(f.program, args...)
	command.Dir, command.Stdout, command.Stderr = f.path, &stdout, &stderr
	_ = command.Run() // The status tells.
	return result{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

func (f folder) write(t *testing.T, name string, content []byte) {
	if err := os.WriteFile(filepath.Join(f.path, name), content, 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestSeveralFiles(t *testing.T) {
	f := folder{program: filepath.Join(build(t), "berlens"), path: t.TempDir()}
	capture := testkit.Fixture(t, "conversations/search-marc.pcap")
	f.write(t, "a.pcap", capture)
	f.write(t, "b.pcap", testkit.Fixture(t, "faults/healthy.pcap"))
	f.write(t, "c.mrc", []byte(f.berlens("a.pcap", "--format=iso2709").stdout))
	f.write(t, "cut.hex", []byte("bf30059f815301"))
	f.write(t, "prose.txt", []byte("Why does my search not work?"))

	// The numbers pass 999, where a shell's order is not theirs.
	f.conversation, _ = decoder.Decode(capture, decoder.Options{})
	for i, message := range f.conversation.Messages {
		f.dump = append(f.dump, fmt.Sprintf("dump.%03d.raw", 997+i))
		f.write(t, f.dump[i], message.Bytes())
	}

	t.Run("a dump is one conversation", f.aDumpIsOneConversation)
	t.Run("a gap or a cut file ends a dump", f.aGapOrACutFileEndsADump)
	t.Run("json has each file's own document", f.jsonHasEachFilesDocument)
	t.Run("text has each file's own output under its name", f.textNamesEachFile)
	t.Run("an export is one file, and findings name theirs", f.anExportIsOneFile)
	t.Run("one script replays every conversation", f.oneScriptReplaysAll)
	t.Run("the worst status counts, and the other files are read", f.theWorstStatusCounts)
}

func (f folder) aDumpIsOneConversation(t *testing.T) {
	got := f.berlens(append(slices.Sorted(slices.Values(f.dump)), "--format=json")...)
	d := parseJSON[document](t, got.stdout)
	if got.status != 0 || !slices.Equal(d.Files, f.dump) || len(d.Messages) != len(f.dump) {
		t.Fatalf("status %d, %+v", got.status, d)
	}
	if answer := d.Messages[3]; answer.Name != "searchResponse" || answer.Request == nil || *answer.Request != 2 {
		t.Errorf("the fourth message is %+v", answer)
	}
}

func (f folder) aGapOrACutFileEndsADump(t *testing.T) {
	init := f.conversation.Messages[0].Bytes()
	for i, content := range [][]byte{init, init[:9], init, f.conversation.Messages[1].Bytes(), nil, init} {
		f.write(t, fmt.Sprintf("x.%03d.raw", i+1), content)
	}
	got := f.berlens("x.001.raw", "x.002.raw", "x.003.raw", "x.004.raw", "x.006.raw", "--format=json")
	var counts []int
	for _, d := range parseJSON[[]document](t, got.stdout) {
		counts = append(counts, len(d.Files), len(d.Messages))
	}
	if want := []int{1, 1, 1, 1, 2, 2, 1, 1}; !slices.Equal(counts, want) {
		t.Errorf("files and messages: %v, want %v", counts, want)
	}
}

func (f folder) jsonHasEachFilesDocument(t *testing.T) {
	names := []string{"a.pcap", "cut.hex", "prose.txt", "c.mrc"}
	documents := parseJSON[[]json.RawMessage](t, f.berlens(append(names, "--format=json")...).stdout)
	for i, name := range names {
		got := strings.Replace(string(documents[i]), `"files":["`+name+`"],`, "", 1) + "\n"
		if got == string(documents[i])+"\n" || got != f.berlens(name, "--format=json").stdout {
			t.Errorf("%s: %.200s", name, documents[i])
		}
	}
}

func (f folder) textNamesEachFile(t *testing.T) {
	for _, format := range []string{"--format=text", "--format=summary"} {
		want := "==> a.pcap <==\n" + f.berlens("a.pcap", format).stdout +
			"\n==> cut.hex <==\n" + f.berlens("cut.hex", format).stdout
		if got := f.berlens("a.pcap", "cut.hex", format).stdout; got != want {
			t.Errorf("%s: %s", format, got)
		}
	}
	report := f.berlens("a.pcap", "cut.hex", "--format=markdown").stdout
	if !strings.HasPrefix(report, "# berlens report on `a.pcap`\n") ||
		!strings.Contains(report, "\n\n# berlens report on `cut.hex`\n") {
		t.Error(report)
	}
}

func (f folder) anExportIsOneFile(t *testing.T) {
	got := f.berlens("a.pcap", "cut.hex", "c.mrc", "--format=marcxml")
	var collection struct {
		Records []struct{} `xml:"record"`
	}
	err := xml.Unmarshal([]byte(got.stdout), &collection)
	if err != nil || len(collection.Records) != 20 || strings.Count(got.stdout, "collection") != 2 {
		t.Errorf("%d records, %v", len(collection.Records), err)
	}
	if !strings.Contains("\n"+got.stderr, "\ncut.hex: error[truncated]") {
		t.Error(got.stderr)
	}
	for _, format := range []string{"--format=iso2709", "--format=marcjson", "--format=value"} {
		want := f.berlens("a.pcap", format).stdout + f.berlens("c.mrc", format).stdout
		if f.berlens("a.pcap", "c.mrc", format).stdout != want {
			t.Errorf("%s is not that of each file in turn", format)
		}
	}
}

func (f folder) oneScriptReplaysAll(t *testing.T) {
	script := f.berlens(slices.Concat(f.dump, []string{"a.pcap", "b.pcap", "--format=yaz-client"})...).stdout
	if strings.Count(script, "\nopen ") != 3 || strings.Index(script, "\nquit\n") != len(script)-len("\nquit\n") {
		t.Error(script)
	}
}

func (f folder) theWorstStatusCounts(t *testing.T) {
	for other, want := range map[string]int{"b.pcap": 0, "cut.hex": 1, "prose.txt": 2, "missing.pcap": 2} {
		got := f.berlens(other, "a.pcap", "--format=summary")
		if got.status != want || !strings.Contains(got.stdout, "==> a.pcap <==\n#1 ") {
			t.Errorf("%s: status %d, want %d; %s", other, got.status, want, got.stdout)
		}
	}
}
