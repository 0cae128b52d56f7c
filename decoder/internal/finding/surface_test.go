package finding

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// namesFlag matches the flags and commands of berlens, but for tap, which the page cannot stand in for.
var namesFlag = regexp.MustCompile(
	`--(type|schema|external|charset|input|protocols|redact|der|limit|format|no-guess)\b` +
		`|berlens (decode|encode|diff|serve)\b|[Ee]xport as iso2709`)

func TestNoKindNamesAFlagOnThePage(t *testing.T) {
	for _, group := range Table() {
		for _, kind := range group.Kinds {
			advice := ForPage(kind.Remedy)
			if namesFlag.MatchString(advice+kind.Title()) || !strings.HasSuffix(advice, ".") {
				t.Errorf("%s: %q", kind.Code, advice)
			}
		}
	}
}

// Most advice is written where a finding is made, so this reads every string of the codec.
func TestEveryFlagInTheSourceHasWordsForThePage(t *testing.T) {
	notAdvice := regexp.MustCompile(`_test\.go$|/gen/|/kinds_|/surface\.go$|/compare/text\.go$`)
	var all []string
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || notAdvice.MatchString(filepath.ToSlash(path)) {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err == nil {
			all = append(all, stringsOf(file)...)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range all {
		if namesFlag.MatchString(ForPage(text)) {
			t.Errorf("%q needs a row in pageAdvice", text)
		}
	}
	for _, group := range Table() {
		for _, kind := range group.Kinds {
			all = append(all, kind.Remedy)
		}
	}
	for _, row := range pageAdvice {
		if !strings.Contains(strings.Join(all, "\n"), row[0]) {
			t.Errorf("no advice says %q any more", row[0])
		}
	}
}

// stringsOf returns the string literals of a file, with those that + joins as one.
func stringsOf(file *ast.File) (all []string) {
	ast.Inspect(file, func(n ast.Node) bool {
		text := literalText(n)
		if text != "" {
			all = append(all, text)
		}
		return text == ""
	})
	return all
}

func literalText(n ast.Node) (text string) {
	switch n := n.(type) {
	case *ast.BasicLit:
		text, _ = strconv.Unquote(n.Value)
	case *ast.BinaryExpr:
		text = literalText(n.X) + literalText(n.Y)
	}
	return text
}
