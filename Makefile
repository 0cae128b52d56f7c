# Building needs only Go and make. Tests and linters also need Node 20 or later.

GO_BUILD := go build -trimpath -ldflags='-s -w'

.PHONY: all dist serve worker deploy release test test-go test-js lint interop bench fuzz docs clean FORCE

all: bin/berlens dist

# Go knows best what is out of date.
bin/berlens: FORCE
	$(GO_BUILD) -o $@ ./cmd/berlens

# Inlining is a twentieth of the wasm, so it is left to the packages that every message of a large capture passes.
# So is the code that starts each short slice on the stack.
HOT := ber bind tree arena wire quote english markup marc meaning pipeline capture/... protocol \
	protocol/z3950/apdu protocol/z3950/secrets protocol/z3950/diagnose protocol/z3950/rules protocol/z3950 verdict
COLD := -gcflags='./...=-l -d=variablemakethreshold=0'
INLINING := $(COLD) $(foreach package,$(HOT),-gcflags=./decoder/internal/$(package)=) \
	-gcflags=./schema= -gcflags=./internal/stack=

# docs/wasm-size.md says what tools/shrink does. bin/linked.wasm has the full tracebacks.
dist/berlens.wasm: FORCE
	GOOS=js GOARCH=wasm $(GO_BUILD) $(INLINING) -o bin/linked.wasm ./wasm
	@mkdir -p $(@D)
	go run ./tools/shrink -o $@ bin/linked.wasm

wasm_exec.js: FORCE
	@cmp -s "$$(go env GOROOT)/lib/wasm/$@" $@ || install -m 644 "$$(go env GOROOT)/lib/wasm/$@" $@

dist: dist/berlens.wasm wasm_exec.js
	go run ./tools/site
	go run ./tools/dist

ADDR ?= 127.0.0.1:8080

serve: bin/berlens dist
	bin/berlens serve --addr $(ADDR) --site dist/site

WRANGLER := WRANGLER_SEND_METRICS=false CLOUDFLARE_CF_FETCH_ENABLED=false node_modules/.bin/wrangler

node_modules: package-lock.json
	npm ci
	@touch $@

worker: dist node_modules
	$(WRANGLER) dev --ip 127.0.0.1 --port 8787

# Options for wrangler go in ARGS, as in: make deploy ARGS=--dry-run
deploy: dist node_modules
	$(WRANGLER) deploy $(ARGS)

release: dist
	rm -rf dist/release
	go run ./tools/release

test: test-go test-js

test-go:
	go test ./...

test-js: bin/berlens dist node_modules
	tests/browser/install.sh
	node --test --test-concurrency=2 tests/*/*.test.js

# Named here and not in go.mod, so that users of the Go module do not inherit its dependencies.
ACTIONLINT := github.com/rhysd/actionlint/cmd/actionlint@v1.7.12

lint: node_modules wasm_exec.js
	@unformatted=$$(gofmt -l $$(git ls-files '*.go')) && test -z "$$unformatted" || { echo "Run gofmt on: $$unformatted"; exit 1; }
	go vet -tags interop ./...
	GOOS=js GOARCH=wasm go vet ./wasm
	go tool staticcheck -tags interop ./...
	staticcheck=$$(go tool -n staticcheck) && GOOS=js GOARCH=wasm $$staticcheck ./wasm
	npx biome ci --error-on-warnings
	npx tsc -p .
	go run $(ACTIONLINT) .github/workflows/*.yml

interop:
	tests/interop/install.sh
	go test -count=1 -v -tags interop ./tests/interop

bench: bin/berlens dist
	tests/bench/install.sh
	go run ./tests/bench

FUZZTIME ?= 5m

fuzz:
	tests/fuzz.sh $(FUZZTIME)

# Rewrites what is generated in the manual.
docs:
	go test ./decoder/internal/finding -update
	go test ./tests/command -run Prints -update

clean:
	rm -rf bin dist wasm_exec.js
