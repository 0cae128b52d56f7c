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

func TestSeveralFiles(t *testing.T) {
	program, folder := filepath.Join(build(t), "berlens"), t.TempDir()
	berlens := func(args ...string) result {
		var stdout, stderr bytes.Buffer
		command := exec.Command(program, args...)
		command.Dir, command.Stdout, command.Stderr = folder, &stdout, &stderr
		_ = command.Run() // The status tells.
		return result{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
	}
	write := func(name string, content []byte) {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	capture := testkit.Fixture(t, "conversations/search-marc.pcap")
	write("a.pcap", capture)
	write("b.pcap", testkit.Fixture(t, "faults/healthy.pcap"))
	write("c.mrc", []byte(berlens("a.pcap", "--format=iso2709").stdout))
	write("cut.hex", []byte("bf30059f815301"))
	write("prose.txt", []byte("Why does my search not work?"))

	// The numbers pass 999, where a shell's order is not theirs.
	conversation, _ := decoder.Decode(capture, decoder.Options{})
	var dump []string
	for i, message := range conversation.Messages {
		dump = append(dump, fmt.Sprintf("dump.%03d.raw", 997+i))
		write(dump[i], message.Bytes())
	}

	t.Run("a dump is one conversation", func(t *testing.T) {
		got := berlens(append(slices.Sorted(slices.Values(dump)), "--format=json")...)
		d := parseJSON[document](t, got.stdout)
		if got.status != 0 || !slices.Equal(d.Files, dump) || len(d.Messages) != len(dump) {
			t.Fatalf("status %d, %+v", got.status, d)
		}
		if answer := d.Messages[3]; answer.Name != "searchResponse" || answer.Request == nil || *answer.Request != 2 {
			t.Errorf("the fourth message is %+v", answer)
		}
	})

	t.Run("a gap or a cut file ends a dump", func(t *testing.T) {
		init := conversation.Messages[0].Bytes()
		for i, content := range [][]byte{init, init[:9], init, conversation.Messages[1].Bytes(), nil, init} {
			write(fmt.Sprintf("x.%03d.raw", i+1), content)
		}
		got := berlens("x.001.raw", "x.002.raw", "x.003.raw", "x.004.raw", "x.006.raw", "--format=json")
		var counts []int
		for _, d := range parseJSON[[]document](t, got.stdout) {
			counts = append(counts, len(d.Files), len(d.Messages))
		}
		if want := []int{1, 1, 1, 1, 2, 2, 1, 1}; !slices.Equal(counts, want) {
			t.Errorf("files and messages: %v, want %v", counts, want)
		}
	})

	t.Run("json has each file's own document", func(t *testing.T) {
		names := []string{"a.pcap", "cut.hex", "prose.txt", "c.mrc"}
		documents := parseJSON[[]json.RawMessage](t, berlens(append(names, "--format=json")...).stdout)
		for i, name := range names {
			got := strings.Replace(string(documents[i]), `"files":["`+name+`"],`, "", 1) + "\n"
			if got == string(documents[i])+"\n" || got != berlens(name, "--format=json").stdout {
				t.Errorf("%s: %.200s", name, documents[i])
			}
		}
	})

	t.Run("text has each file's own output under its name", func(t *testing.T) {
		for _, format := range []string{"--format=text", "--format=summary"} {
			want := "==> a.pcap <==\n" + berlens("a.pcap", format).stdout +
				"\n==> cut.hex <==\n" + berlens("cut.hex", format).stdout
			if got := berlens("a.pcap", "cut.hex", format).stdout; got != want {
				t.Errorf("%s: %s", format, got)
			}
		}
		report := berlens("a.pcap", "cut.hex", "--format=markdown").stdout
		if !strings.HasPrefix(report, "# berlens report on `a.pcap`\n") ||
			!strings.Contains(report, "\n\n# berlens report on `cut.hex`\n") {
			t.Error(report)
		}
	})

	t.Run("an export is one file, and findings name theirs", func(t *testing.T) {
		got := berlens("a.pcap", "cut.hex", "c.mrc", "--format=marcxml")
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
			want := berlens("a.pcap", format).stdout + berlens("c.mrc", format).stdout
			if berlens("a.pcap", "c.mrc", format).stdout != want {
				t.Errorf("%s is not that of each file in turn", format)
			}
		}
	})

	t.Run("one script replays every conversation", func(t *testing.T) {
		script := berlens(slices.Concat(dump, []string{"a.pcap", "b.pcap", "--format=yaz-client"})...).stdout
		if strings.Count(script, "\nopen ") != 3 || strings.Index(script, "\nquit\n") != len(script)-len("\nquit\n") {
			t.Error(script)
		}
	})

	t.Run("the worst status counts, and the other files are read", func(t *testing.T) {
		for other, want := range map[string]int{"b.pcap": 0, "cut.hex": 1, "prose.txt": 2, "missing.pcap": 2} {
			got := berlens(other, "a.pcap", "--format=summary")
			if got.status != want || !strings.Contains(got.stdout, "==> a.pcap <==\n#1 ") {
				t.Errorf("%s: status %d, want %d; %s", other, got.status, want, got.stdout)
			}
		}
	})
}
