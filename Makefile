GO          ?= go
VERSION     ?= $(shell git describe --tags --always --dirty 2>/dev/null || cat .version 2>/dev/null || echo unknown)
PLATFORM    ?= $(shell $(GO) env GOOS)-$(shell $(GO) env GOARCH)
DIST        ?= dist
STATICCHECK ?= $(GO) run honnef.co/go/tools/cmd/staticcheck@v0.8.2

BUILD    = $(GO) build -ldflags '-X github.com/uponcheck/upon/cmd/cli.version=$(VERSION)'
RELEASE  = upon-$(VERSION)-$(PLATFORM)
# The examples are modules of their own, as a user's would be.
EXAMPLES = $(dir $(wildcard docs/examples/*/go.mod))

.PHONY: build test catalogue lint verify bench mutants try-parallel try-slurm fuzz-parsers dist

build:
	$(BUILD) -o bin/ ./cmd/upon

test:
	$(GO) test ./...

# Every entry against the verdict that it states, also those that are too large for "make test",
# and every plain entry copied into a module of its own.
catalogue:
	$(GO) test -tags catalogue -timeout 25m ./algorithms
	$(GO) test -tags catalogue -timeout 25m ./cmd/upon -run EveryEntryCanBe

lint: build
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "run gofmt on:" $$unformatted; exit 1; }
	$(GO) vet ./...
	$(GO) vet -tags catalogue ./algorithms ./cmd/upon
	$(GO) vet -tags verify,browser ./...
	$(STATICCHECK) -tags verify,browser ./...
	bin/upon vet ./algorithms/... ./properties/... ./counterexamples/...
	dir=$$(mktemp -d) && bin/upon new $$dir >/dev/null && (cd $$dir && '$(CURDIR)/bin/upon' vet) && rm -r $$dir
	for dir in $(EXAMPLES); do (cd $$dir && $(GO) vet ./... && $(STATICCHECK) ./... && '$(CURDIR)/bin/upon' vet) || exit 1; done

# One package at a time, since a large search takes a share of all the memory there is.
verify:
	$(GO) test -tags verify -p 1 -timeout 6h ./...
	$(GO) test -race -timeout 1h ./explore -run 'Workers|Resuming'
	for dir in $(EXAMPLES); do (cd $$dir && $(GO) test ./...) || exit 1; done

# ROWS is a regular expression that picks rows by name: make bench ROWS=twophase
ROUNDS ?= 3
bench: build
	$(GO) run ./cmd/internal/bench -upon bin/upon -rounds $(ROUNDS) '$(ROWS)'

# Breaks the listings one place at a time, and sees that the checks notice.
mutants:
	$(GO) run ./cmd/internal/mutate

# The recipes for many machines, run for real on this one.
try-parallel: build
	dir=$$(mktemp -d) && UPON=$(CURDIR)/bin/upon docs/recipes/parallel.sh 8 $$dir flooding-uniform-consensus -n 4 --crashes 2 && rm -r $$dir

try-slurm: build
	UPON=$(CURDIR)/bin/upon docs/recipes/try-slurm.sh

# Gives each parser to Go's fuzzer for a while.
FUZZTIME ?= 20s
fuzz-parsers:
	grep -r '^func Fuzz' --include='*_test.go' model explore counterexamples | sed -E 's|/[^/]*:func | |; s|\(.*||' | while read dir name; do \
		(ulimit -v 16000000 && $(GO) test ./$$dir -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME)) || exit 1; done

# The archive has the source beside the binary, because "upon new" needs both.
dist:
	rm -rf '$(DIST)/$(RELEASE)'
	mkdir -p '$(DIST)/$(RELEASE)'
	cp -R $(filter-out bin dist,$(wildcard *)) '$(DIST)/$(RELEASE)'
	echo '$(VERSION)' > '$(DIST)/$(RELEASE)/.version'
	CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$(PLATFORM))) GOARCH=$(word 2,$(subst -, ,$(PLATFORM))) \
		$(BUILD) -trimpath -o '$(DIST)/$(RELEASE)/bin/' ./cmd/upon
	tar -C '$(DIST)' -czf '$(DIST)/$(RELEASE).tar.gz' '$(RELEASE)'
	rm -rf '$(DIST)/$(RELEASE)'

# These tests drive the viewer in Chromium, which must be installed.
.PHONY: browser
browser:
	$(GO) test -tags browser -run Browser ./counterexamples/server
