package finding

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/berlens/berlens/internal/testkit"
)

var update = flag.Bool("update", false, "rewrite docs/findings.md")

const manualHead = `# Findings

<!-- Generated from decoder/internal/finding/kinds_*.go by: make docs -->

A finding has a code that never changes, a severity, a place, and advice.

| Severity | Meaning |
|---|---|
| error | The bytes break BER, the schema, the protocol's rules or the record's format, or are missing. |
| warning | Valid, but probably the trouble that you are looking for. |
| note | Worth knowing. Healthy traffic has nothing worse. |

The tables give each code's usual severity. A check that rests on a message being absent, such as ` +
	"`no-response`\nor `before-init`" +
	`, runs only where none can have been missed: not on a pasted excerpt, and not after a gap.

## The verdict

The verdict gives the cause in a sentence or two; its wording may change. It takes the first that applies of: a forced
character set or type that does not fit; a refusal; a request that went wrong, or the fault just before it; missing
input; a broken rule; garbled text; a refusal after which the same peers succeeded; any other warning.

Without a warning or an error it says what was checked. It is an all-clear only if all of the input was understood:
no line, record syntax, encrypted traffic or unknown TCP traffic was left unread, no value is of an unknown type, and no
character set was in doubt. Nor is it one if the last request has no answer, or the last search found nothing.
`

func TestTheManualListsEveryCodeOnce(t *testing.T) {
	manual, seen := manualHead, map[string]bool{}
	cell := strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`, `\`, `\\`).Replace
	for _, group := range Table() {
		manual += "\n## " + group.Title + "\n\n| Code | Title | Severity | Cause | Remedy |\n|---|---|---|---|---|\n"
		for _, kind := range group.Kinds {
			if seen[kind.Code] || kind.Cause == "" || kind.Remedy == "" {
				t.Errorf("%s is declared twice, or lacks its cause or remedy", kind.Code)
			}
			if kindWords()[kind.Code] == nil || kindWords()[kind.Code].Role == 0 {
				t.Errorf("%s needs a row with a role in words.tsv", kind.Code)
			}
			seen[kind.Code] = true
			cause, remedy := cell(kind.Cause), cell(kind.Remedy)
			manual += fmt.Sprintf("| `%s` | %s | %s | %s | %s |\n",
				kind.Code, kind.Title(), kind.Severity, cause, remedy)
		}
	}
	if len(seen) != len(kindWords()) {
		t.Errorf("there are %d kinds, but words.tsv has %d", len(seen), len(kindWords()))
	}
	const path = "../../../docs/findings.md"
	if *update {
		if err := os.WriteFile(path, []byte(manual), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if string(testkit.ReadFile(t, path)) != manual {
		t.Error("docs/findings.md is out of date; run make docs")
	}
}
