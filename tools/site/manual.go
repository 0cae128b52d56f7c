package main

import (
	"bytes"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// heldPages are the pages under docs/ that Help holds, so that they work offline. It links to the others.
var heldPages = []string{"tasks.md", "page.md"}

const repositoryURL = "https://github.com/berlens/berlens/blob/main/"

// readManual returns the held pages as HTML, an article for each.
func readManual() (string, error) {
	var html bytes.Buffer
	for _, name := range heldPages {
		source, err := os.ReadFile(path.Join("docs", name))
		if err != nil {
			return "", err
		}
		if err := renderPage(&html, name, source); err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	return html.String(), nil
}

func renderPage(html *bytes.Buffer, name string, source []byte) error {
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.Table),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()),
	)
	document := markdown.Parser().Parse(text.NewReader(source))
	err := ast.Walk(document, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			fitIntoHelp(n, name)
		}
		return ast.WalkContinue, nil
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(html, `<article id="%s">`, anchor(name, ""))
	defer html.WriteString("</article>")
	return markdown.Renderer().Render(html, source, document)
}

// fitIntoHelp puts a heading beneath the dialog's own, and makes a link lead somewhere from there.
func fitIntoHelp(n ast.Node, page string) {
	switch n := n.(type) {
	case *ast.Heading:
		n.Level = min(n.Level+2, 6)
		id, _ := n.AttributeString("id")
		n.SetAttributeString("id", []byte(anchor(page, fmt.Sprintf("%s", id))))
	case *ast.Link:
		n.Destination = []byte(destination(string(n.Destination), page))
	}
}

func destination(link, page string) string {
	if strings.Contains(link, "://") {
		return link
	}
	target, heading, _ := strings.Cut(link, "#")
	if target == "" {
		target = page
	}
	if slices.Contains(heldPages, target) {
		return "#" + anchor(target, heading)
	}
	return repositoryURL + path.Join("docs", link)
}

// anchor returns an id that no other page and no part of index.html has.
func anchor(page, heading string) string {
	return strings.TrimSuffix("manual-"+strings.TrimSuffix(page, ".md")+"-"+heading, "-")
}
