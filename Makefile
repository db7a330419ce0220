GO          ?= go
VERSION     ?= $(shell git describe --tags --always --dirty 2>/dev/null || cat .version 2>/dev/null || echo unknown)
PLATFORM    ?= $(shell $(GO) env GOOS)-$(shell $(GO) env GOARCH)
DIST        ?= dist
STATICCHECK ?= $(GO) run honnef.co/go/tools/cmd/staticcheck@v0.8.2

BUILD    = $(GO) build -ldflags '-X github.com/uponcheck/upon/cmd/cli.version=$(VERSION)'
RELEASE  = upon-$(VERSION)-$(PLATFORM)
# The examples are modules of their own, as a user's would be.
EXAMPLES = $(dir $(wildcard docs/examples/*/go.mod))
# So is the check of the API, which keeps its dependencies out of upon's.
API      = cmd/internal/api
# This example is built with release 3.7.0 of etcd's library, or by these flags with 3.6.0.
ETCD     = docs/examples/etcd-raft
RAFT36   = -modfile raft36.mod -tags raft36

.PHONY: build test catalogue examples lint api verify bench mutants try-etcd try-parallel try-slurm fuzz-parsers dist

build:
	$(BUILD) -o bin/ ./cmd/upon

test:
	$(GO) test ./...

# Every entry against the verdict that it states, also those that are too large for "make test",
# every plain entry copied into a module of its own, and the comparisons with the reference checker.
catalogue:
	$(GO) test -tags catalogue -timeout 25m ./algorithms
	$(GO) test -tags catalogue -timeout 25m ./cmd/upon -run EveryEntryCanBe
	$(GO) test -tags catalogue -timeout 25m ./explore -run WithReference

# The tests of the examples. Those of etcd's library replay a stored run on both releases.
examples:
	for dir in $(EXAMPLES); do (cd $$dir && $(GO) test ./...) || exit 1; done
	$(GO) -C $(ETCD) test $(RAFT36) -run StoredRun .

lint: build
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "run gofmt on:" $$unformatted; exit 1; }
	$(GO) vet ./...
	$(GO) vet -tags catalogue ./algorithms ./cmd/upon ./explore
	$(GO) vet -tags verify,browser ./...
	$(STATICCHECK) -tags verify,browser ./...
	cd $(API) && $(GO) vet . && $(STATICCHECK) .
	bin/upon vet ./algorithms/... ./properties/... ./counterexamples/...
	dir=$$(mktemp -d) && bin/upon new $$dir >/dev/null && (cd $$dir && '$(CURDIR)/bin/upon' vet) && rm -r $$dir
	for dir in $(EXAMPLES); do (cd $$dir && $(GO) vet ./... && $(STATICCHECK) ./... && '$(CURDIR)/bin/upon' vet) || exit 1; done
	@# staticcheck knows no -modfile, so the other release is read in a copy.
	dir=$$(mktemp -d) && cp $(ETCD)/*.go $$dir && cp $(ETCD)/raft36.mod $$dir/go.mod && cp $(ETCD)/raft36.sum $$dir/go.sum && \
		(cd $$dir && $(GO) mod edit -replace 'github.com/uponcheck/upon=$(CURDIR)' && \
		$(GO) vet -tags raft36 . && $(STATICCHECK) -tags raft36 .) && rm -r $$dir

# Fails if a name, a flag or a JSON field of the last release is gone or has changed.
api:
	$(GO) -C $(API) test .
	$(GO) -C $(API) run . '$(CURDIR)'

# Each part is meant to take under an hour on two cores, and can be run by itself.
VERIFY_PROTOCOLS = $(addprefix verify-protocols-,0 1 2 3 4)
VERIFY_REDUCIBLE = $(addprefix verify-reducible-,0 1 2 3)
VERIFY_PARTS     = verify-rest verify-race verify-memory verify-claims verify-stacks verify-ideals \
                   verify-reference-1 verify-reference-2 verify-reference-3 $(VERIFY_PROTOCOLS) $(VERIFY_REDUCIBLE)
# One package at a time, since a large search takes a share of all the memory there is.
VERIFY = $(GO) test -tags verify -p 1 -timeout 2h

.PHONY: $(VERIFY_PARTS)
.NOTPARALLEL:
verify: $(VERIFY_PARTS)

# All that no other part runs.
verify-rest: examples
	$(VERIFY) $$($(GO) list ./... | grep -Ev '/upon/(algorithms|explore|explore/internal/limit)$$')
	$(VERIFY) ./explore -skip '$(PROTOCOLS)|$(REDUCIBLE)|$(REFERENCE)'

verify-race:
	$(GO) test -race -timeout 2h ./explore -run 'Workers|Resuming'

verify-memory:
	$(VERIFY) ./explore/internal/limit

# The catalogue's tests with no limit on states, and with a hundred times the random runs.
STACKS = RealStacks|Indulgent|EveryModuleStands
IDEALS = IdealModules
verify-claims:
	$(VERIFY) ./algorithms -skip '$(STACKS)|$(IDEALS)'
verify-stacks:
	$(VERIFY) ./algorithms -run '$(STACKS)'
verify-ideals:
	$(VERIFY) ./algorithms -run '$(IDEALS)'

# The entries against the reference checker, by their first letters.
REFERENCE = TestCatalogueAgreesWithReference
verify-reference-1:
	$(VERIFY) ./explore -run '$(REFERENCE)/^[a-f]'
verify-reference-2:
	$(VERIFY) ./explore -run '$(REFERENCE)/^[g-p]'
verify-reference-3:
	$(VERIFY) ./explore -run '$(REFERENCE)/^[^a-p]'

# Part K compares 20,000 random protocols from seed K00000 on. The gaps leave room for
# the seeds that are passed over as too large, so no protocol is compared twice.
PROTOCOLS = TestRandomProtocolsAgreeWithReference
$(VERIFY_PROTOCOLS): verify-protocols-%:
	$(VERIFY) ./explore -run $(PROTOCOLS) -protocols 20000 -protocols.from $$(($* * 100000))

REDUCIBLE = TestReducibleProtocolsAgreeWithReference
$(VERIFY_REDUCIBLE): verify-reducible-%:
	$(VERIFY) ./explore -v -run $(REDUCIBLE) -reducible 50000 -protocols.from $$(($* * 1000000)) -protocols.states 400

# ROWS is a regular expression that picks rows by name: make bench ROWS=twophase
# SEEDS is how many searches are made for each deep bug. In the rows overhead and
# long-deep-catalogue, ENTRIES is a regular expression that picks entries.
# BASE is a commit, or the path of another upon, for the rows base- and long-deep-catalogue
# to compare with. With BASE and no ROWS, only the rows base- run: make bench BASE=90ac5f1
ROUNDS ?= 3
SEEDS  ?= 20
bench: build
	$(GO) run ./cmd/internal/bench -upon bin/upon -rounds $(ROUNDS) -seeds $(SEEDS) -entries '$(ENTRIES)' -base '$(BASE)' '$(ROWS)'

# Breaks the listings one place at a time, and sees that the checks notice.
mutants:
	$(GO) run ./cmd/internal/mutate

# Finds the stale read in release 3.6.0 of etcd's library, and draws it in bin/etcd.
SEED ?= 1
try-etcd:
	$(GO) -C $(ETCD) build $(RAFT36) -o '$(CURDIR)/bin/etcd-3.6' .
	$(ETCD)/try.sh bin/etcd-3.6 bin/etcd $(SEED)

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
