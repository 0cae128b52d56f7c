package main

import (
	"bytes"
	"strings"
	"testing"
)

func TestManualFitsIntoHelp(t *testing.T) {
	source := "# The page\n\n## Keys\n\n[here](#keys), [there](limits.md#fixed), [up](../SECURITY.md), <b>raw</b>\n"
	var html bytes.Buffer
	if err := renderPage(&html, "page.md", []byte(source)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`<article id="manual-page">`,
		`<h4 id="manual-page-keys">Keys</h4>`,
		`href="#manual-page-keys"`,
		`href="` + repositoryURL + `docs/limits.md#fixed"`,
		`href="` + repositoryURL + `SECURITY.md"`,
	} {
		if !strings.Contains(html.String(), want) {
			t.Errorf("%s is not in %s", want, &html)
		}
	}
	if strings.Contains(html.String(), "<b>") {
		t.Errorf("markup passed: %s", &html)
	}
}
