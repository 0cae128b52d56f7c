package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strings"
)

// A page is index.html and what goes into it. The script and the style are inlined, so the only
// other file is the wasm, and the page names that by its hash: no cache can mix two builds.
type page struct {
	template, script, style, manual string
}

// forSite returns the page that fetches berlens.wasm from beside itself.
func (p page) forSite(wasm []byte) ([]byte, error) {
	sum := sha256.Sum256(wasm)
	attributes := fmt.Sprintf(` data-src="berlens.wasm?v=%x" data-integrity="%s"`, sum[:8], digest(string(wasm)))
	return p.fill("'self'", attributes, "")
}

// forOffline returns the page that holds the wasm, and may request nothing.
func (p page) forOffline(wasm []byte) ([]byte, error) {
	var packed bytes.Buffer
	writer, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	if err != nil {
		return nil, err
	}
	if _, err := writer.Write(wasm); err != nil {
		return nil, err
	}
	if err := writer.Close(); err != nil {
		return nil, err
	}
	return p.fill("'none'", "", base64.StdEncoding.EncodeToString(packed.Bytes()))
}

// headers returns the _headers file that Cloudflare and Netlify read.
func (p page) headers() []byte {
	return []byte(`/*
  Content-Security-Policy: ` + p.policy("'self'") + `; frame-ancestors 'none'
  X-Content-Type-Options: nosniff
  Referrer-Policy: no-referrer
  Cross-Origin-Opener-Policy: same-origin

/
  Cache-Control: no-cache

/index.html
  Cache-Control: no-cache

/berlens.wasm
  Cache-Control: public, max-age=31536000, immutable
`)
}

// policy returns the Content-Security-Policy. A worker made from a blob inherits it, which one
// fetched from a plain file server would not.
func (p page) policy(connect string) string {
	return fmt.Sprintf("default-src 'none'; script-src '%s' 'wasm-unsafe-eval'; style-src '%s'; "+
		"worker-src blob:; connect-src %s; img-src data:; base-uri 'none'; form-action 'none'",
		digest(p.script), digest(p.style), connect)
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

// fill replaces the template's marker comments.
func (p page) fill(connect, codecAttributes, codec string) ([]byte, error) {
	for _, inlined := range []string{p.script, p.style} {
		for _, breaker := range []string{"</script", "</style", "<!--"} {
			if strings.Contains(strings.ToLower(inlined), breaker) {
				return nil, fmt.Errorf("a bundle holds %q, which would break out of its element", breaker)
			}
		}
	}
	before, rest, _ := strings.Cut(p.template, "<!-- unbuilt -->")
	_, after, _ := strings.Cut(rest, "<!-- /unbuilt -->")
	html := before + after
	for _, marker := range []struct{ name, content string }{
		{"policy", `<meta http-equiv="Content-Security-Policy" content="` + p.policy(connect) + `">`},
		{"style", "<style>" + p.style + "</style>"},
		{"script", "<script>" + p.script + "</script>"},
		{"manual", p.manual},
		{"codec", `<script id="codec" type="application/octet-stream"` + codecAttributes + ">" + codec + "</script>"},
	} {
		comment := "<!-- " + marker.name + " -->"
		if strings.Count(html, comment) != 1 {
			return nil, fmt.Errorf("index.html must hold %s once", comment)
		}
		html = strings.Replace(html, comment, marker.content, 1)
	}
	return []byte(html), nil
}
