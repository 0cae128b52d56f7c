package main

import (
	"encoding/json"
	"errors"
	"os"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// readPage reads index.html and the manual, and bundles the sources under site/.
func readPage() (p page, err error) {
	template, err := os.ReadFile("index.html")
	if err != nil {
		return p, err
	}
	p.template = string(template)
	p.manual, err = readManual()
	if err != nil {
		return p, err
	}
	worker, err := bundle("site/codec/worker.ts", nil)
	if err != nil {
		return p, err
	}
	quoted, err := json.Marshal(worker)
	if err != nil {
		return p, err
	}
	p.script, err = bundle("site/main.ts", map[string]string{"WORKER_SOURCE": string(quoted)})
	if err != nil {
		return p, err
	}
	p.style, err = bundle("site/style/main.css", nil)
	return p, err
}

// bundle returns a script or a style sheet with all that it imports, minified.
func bundle(entry string, define map[string]string) (string, error) {
	result := api.Build(api.BuildOptions{
		EntryPoints:       []string{entry},
		Bundle:            true,
		Format:            api.FormatIIFE,
		Target:            api.ES2022,
		Define:            define,
		Loader:            map[string]api.Loader{".pcap": api.LoaderBinary, ".der": api.LoaderBinary},
		MinifyWhitespace:  true,
		MinifyIdentifiers: true,
		MinifySyntax:      true,
	})
	if len(result.Errors) > 0 {
		return "", errors.New(strings.Join(api.FormatMessages(result.Errors, api.FormatMessagesOptions{}), ""))
	}
	return string(result.OutputFiles[0].Contents), nil
}
