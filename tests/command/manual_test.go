package command_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/berlens/berlens/internal/testkit"
)

// A block is the language and the lines of a fenced example.
var block = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

// runElsewhere names the tests that run the blocks of other languages than console. A text block is a picture.
var runElsewhere = map[string]string{
	"sh":   "tests/interop/manual_test.go",
	"js":   "tests/npm/package.test.js",
	"go":   "server/server_test.go",
	"text": "",
}

var refusal = regexp.MustCompile(`(?m)^(berlens: |sh: |Usage:)`)

var link = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)

func manual(t *testing.T) map[string]string {
	top, _ := filepath.Glob("../../*.md")
	below, _ := filepath.Glob("../../docs/*.md")
	pages := map[string]string{}
	for _, path := range append(top, below...) {
		pages[path] = string(testkit.ReadFile(t, path))
	}
	return pages
}

// replay runs the lines of a console block that start with "$ ", and returns each with what it prints.
func replay(t *testing.T, bin, lines string) string {
	folder := t.TempDir() // An example may write files.
	for _, name := range []string{"testdata", "decoder"} {
		if err := os.Symlink(filepath.Join(testkit.Root(), name), filepath.Join(folder, name)); err != nil {
			t.Fatal(err)
		}
	}
	var screen strings.Builder
	for line := range strings.Lines(lines) {
		typed, isTyped := strings.CutPrefix(line, "$ ")
		if !isTyped {
			continue
		}
		shell := exec.Command("sh", "-c", typed)
		shell.Dir = folder
		shell.Env = append(os.Environ(), "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
		out, _ := shell.CombinedOutput()
		if refusal.Match(out) {
			t.Errorf("the example %s fails: %.200s", typed, out)
		}
		screen.WriteString(line + string(out))
	}
	return screen.String()
}

func TestTheManualShowsWhatTheCommandPrints(t *testing.T) {
	bin, examples := build(t), 0
	for path, text := range manual(t) {
		current := block.ReplaceAllStringFunc(text, func(example string) string {
			parts := block.FindStringSubmatch(example)
			if parts[1] != "console" {
				return example
			}
			examples++
			return "```console\n" + replay(t, bin, parts[2]) + "```"
		})
		if current != text && *update {
			if err := os.WriteFile(path, []byte(current), 0o644); err != nil {
				t.Fatal(err)
			}
		} else if current != text {
			t.Errorf("an example in %s is out of date; run make docs", filepath.Base(path))
		}
	}
	if examples == 0 {
		t.Error("no example was found")
	}
}

func TestEveryExampleIsOfAKindThatIsRun(t *testing.T) {
	goExample := string(testkit.ReadFile(t, filepath.Join(testkit.Root(), runElsewhere["go"])))
	words := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	for path, text := range manual(t) {
		for _, parts := range block.FindAllStringSubmatch(text, -1) {
			language, lines := parts[1], parts[2]
			_, isKnown := runElsewhere[language]
			switch {
			case !isKnown && language != "console",
				language == "js" && filepath.Base(path) != "javascript.md",
				language == "go" && !strings.Contains(words(goExample), words(lines)):
				t.Errorf("no test runs this example in %s:\n%s", filepath.Base(path), parts[0])
			}
		}
	}
}

// anchorOf returns the fragment that leads to a heading.
func anchorOf(heading string) string {
	plain := regexp.MustCompile(`[^a-z0-9 -]`).ReplaceAllString(strings.ToLower(heading), "")
	return strings.ReplaceAll(strings.TrimSpace(plain), " ", "-")
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	for path, text := range manual(t) {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			target, anchor := path, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			content, err := os.ReadFile(target)
			isThere := func(line string) bool { return strings.HasPrefix(line, "#") && anchorOf(line) == anchor }
			if err != nil || anchor != "" && !slices.ContainsFunc(strings.Split(string(content), "\n"), isThere) {
				t.Errorf("%s has the link %s, which leads nowhere", filepath.Base(path), match[0])
			}
		}
	}
}
