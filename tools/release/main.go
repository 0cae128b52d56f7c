// Release builds what is published, in dist/release/: archives of the command with the page inside,
// the site, the offline file, the npm tarball, licence notices and checksums.
//
// Run it from the root of the repository, after make dist. The same sources and toolchain give the same bytes.
//
//	go run ./tools/release [-o FOLDER] [OS/ARCH...]
package main

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/berlens/berlens/decoder"
	"github.com/berlens/berlens/tools/internal/notices"
)

const prefix = "berlens-" + decoder.Version

var allPlatforms = []string{
	"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64",
}

func main() {
	out := flag.String("o", "dist/release", "the folder to write into")
	flag.Parse()
	platforms := flag.Args()
	if len(platforms) == 0 {
		platforms = allPlatforms
	}
	if err := release(*out, platforms); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(out string, platforms []string) error {
	terms, err := notices.Of("./cmd/berlens", platforms...)
	if err != nil {
		return err
	}
	documents, err := read("LICENSE", "README.md", "SECURITY.md", "CONTRIBUTING.md", "docs/*.md")
	if err != nil {
		return err
	}
	licence, noticesFile := documents[0], file{name: notices.FileName, content: terms}
	documents = append(documents, noticesFile)
	products, err := webProducts(licence, noticesFile)
	if err != nil {
		return err
	}
	for _, platform := range platforms {
		program, err := compile(platform)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		name := prefix + "-" + strings.ReplaceAll(platform, "/", "-")
		pack, extension := tarball, ".tar.gz"
		if strings.HasPrefix(platform, "windows/") {
			pack, extension = zipped, ".zip"
		}
		archive, err := pack(name, append([]file{program}, documents...))
		if err != nil {
			return err
		}
		products = append(products, file{name: name + extension, content: archive})
	}
	return publish(out, products)
}

// webProducts returns what does not depend on a platform.
func webProducts(licence, terms file) ([]file, error) {
	offline, errOffline := os.ReadFile("dist/berlens.html")
	site, errSite := readFolder("dist/site")
	module, errModule := readFolder("dist/npm")
	if err := errors.Join(errOffline, errSite, errModule); err != nil {
		return nil, fmt.Errorf("%w; make dist builds it", err)
	}
	siteArchive, errSite := zipped(prefix+"-site", append(site, licence, terms))
	moduleArchive, errModule := tarball("package", module) // The folder that npm expects.
	return []file{
		{name: prefix + ".html", content: offline}, {name: prefix + "-site.zip", content: siteArchive},
		{name: prefix + ".tgz", content: moduleArchive}, terms,
	}, errors.Join(errSite, errModule)
}

// compile builds the command. go:embed reaches only below its own package, so an overlay puts the page there.
func compile(platform string) (program file, err error) {
	work, err := os.MkdirTemp("", "berlens-release-")
	if err != nil {
		return program, err
	}
	defer os.RemoveAll(work)
	overlay, _ := json.Marshal(map[string]map[string]string{"Replace": {
		"cmd/berlens/site/index.html":   "dist/site/index.html",
		"cmd/berlens/site/berlens.wasm": "dist/site/berlens.wasm",
	}})
	overlayPath, programPath := filepath.Join(work, "overlay.json"), filepath.Join(work, "program")
	if err := os.WriteFile(overlayPath, overlay, 0o644); err != nil {
		return program, err
	}
	system, processor, _ := strings.Cut(platform, "/")
	build := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w", "-tags=page",
		"-overlay", overlayPath, "-o", programPath, "./cmd/berlens")
	build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	build.Stderr = os.Stderr
	if err := build.Run(); err != nil {
		return program, err
	}
	program = file{name: "berlens", executable: true}
	if system == "windows" {
		program.name += ".exe"
	}
	program.content, err = os.ReadFile(programPath)
	return program, err
}

// publish writes the products, and their checksums as sha256sum -c reads them.
func publish(out string, products []file) error {
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums []byte
	for _, product := range products {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(product.content), product.name)
	}
	for _, product := range append(products, file{name: "SHA256SUMS", content: sums}) {
		path := filepath.Join(out, product.name)
		if err := os.WriteFile(path, product.content, 0o644); err != nil {
			return err
		}
		fmt.Println(path)
	}
	return nil
}
