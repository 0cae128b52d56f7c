package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strconv"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/tools/internal/notices"
)

var copied = map[string]string{
	"node.js": "wasm/npm/node.js", "development.jsx": "wasm/npm/development.jsx", "index.d.ts": "wasm/npm/index.d.ts",
	"README.md": "docs/javascript.md", "LICENSE": "LICENSE",
}

func npmPackage(wasm []byte) (_ files, err error) {
	f := files{"berlens.wasm": wasm}
	for name, source := range copied {
		f[name], err = os.ReadFile(source)
		if err != nil {
			return nil, err
		}
	}
	f["package.json"], err = manifest()
	if err != nil {
		return nil, err
	}
	for _, name := range []string{"api", "document", "session"} {
		source, err := os.ReadFile("wasm/src/" + name + ".ts")
		if err != nil {
			return nil, err
		}
		f[name+".d.ts"] = declarations(source)
	}
	f[notices.FileName], err = notices.Of("./wasm", "js/wasm")
	if err != nil {
		return nil, err
	}
	f["index.js"], err = bundle("wasm/src/index.ts", nil)
	return f, err
}

// manifest returns the repository's package.json as it reads from inside dist/npm, without what only a checkout needs.
func manifest() ([]byte, error) {
	text, err := os.ReadFile("package.json")
	if err != nil {
		return nil, err
	}
	var fields map[string]json.RawMessage // Raw, since the order of the conditions in "exports" matters.
	if err := json.Unmarshal(bytes.ReplaceAll(text, []byte("./dist/npm/"), []byte("./")), &fields); err != nil {
		return nil, fmt.Errorf("package.json: %w", err)
	}
	if version := string(fields["version"]); version != strconv.Quote(decoder.Version) {
		return nil, fmt.Errorf("package.json has version %s, but decoder/version.go has %q", version, decoder.Version)
	}
	for _, name := range []string{"private", "files", "scripts", "devDependencies"} {
		delete(fields, name)
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err = encoder.Encode(fields)
	return out.Bytes(), err
}

var (
	constant    = regexp.MustCompile(`(?ms)^export const (\w+) = (\{.*?\}) as const;`)
	class       = regexp.MustCompile(`(?m)^export class `)
	constructor = regexp.MustCompile(`(?ms)^(  constructor\(.*?\)) \{\n.*?^  \}`)
	defaulted   = regexp.MustCompile(`(?m)^(  constructor\(.*\b\w+): ([^,=]+) = \{\}\)`)
)

// declarations turns a source of types into a .d.ts file, by taking out the little code that
// it has. tests/npm gives the result to tsc, which fails on any code that is left.
func declarations(source []byte) []byte {
	source = constant.ReplaceAll(source, []byte("export declare const $1: Readonly<$2>;"))
	source = class.ReplaceAll(source, []byte("export declare class "))
	source = constructor.ReplaceAll(source, []byte("$1;"))
	return defaulted.ReplaceAll(source, []byte("$1?: $2)"))
}
