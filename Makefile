GO ?= go
GOLANGCI_LINT ?= golangci-lint
FUZZTIME ?= 20s
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
DIST ?= dist
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
COMMIT ?= $(shell git describe --always --dirty --abbrev=40 --exclude='*' 2>/dev/null)

# Without cgo the binary is static and needs less address space. The tag leaves
# out a Markdown renderer that would slow every start.
TAGS = -tags urfave_cli_no_docs
COMPILE = CGO_ENABLED=0 $(GO) build $(TAGS)
STAMP = -X github.com/plandem-go/plandem/cmd/plandem-go/internal/version.release=$(VERSION) \
	-X github.com/plandem-go/plandem/cmd/plandem-go/internal/version.commit=$(COMMIT)

# Tests run in their packages' folders, so they need an absolute path.
ifneq ($(PLANDEM_BENCHMARKS),)
override PLANDEM_BENCHMARKS := $(shell cd "$(PLANDEM_BENCHMARKS)" 2>/dev/null && pwd || echo "$(PLANDEM_BENCHMARKS)")
export PLANDEM_BENCHMARKS
endif

# The profile in cmd/plandem-go makes a faster binary, at the price of compiling
# every dependency again. The checks do without it.
UNGUIDED = GOFLAGS="$$($(GO) env GOFLAGS) -pgo=off"

# The libraries that start goroutines, and search, which runs on those of its workers.
CONCURRENT = ./search $(sort $(dir $(shell grep -rlE --include='*.go' --exclude='*_test.go' '^[[:space:]]*go [a-zA-Z]|\.Go\b' \
	./benchmarks/internal ./estimators ./grounding ./internal ./pddl ./planner ./search ./statespace)))

# Their comparisons with brute force take minutes under the race detector, so it gets the tests of threads.
LONG_RACES = ./planner ./planner/internal/satisficing

# Python's linters live in an environment of their own, and so does what its tests need.
PYTHON ?= python3
LINTERS = .tools/linters
TESTERS = .tools/tests
# Each is a module, a folder of modules that import each other, or a package.
PYTHON_SOURCES = python/tests/typed_usage.py benchmarks/jobs benchmarks/generators benchmarks/graphs $(sort $(dir $(wildcard examples/*/*.py python/*/__init__.py)))

.PHONY: build test test-go test-python test-release race lint lint-go lint-python check-api check-go-api fuzz dist clean

build:
	$(COMPILE) -ldflags '$(STAMP)' -o bin/ ./cmd/plandem-go

test: test-go test-python

test-go:
	$(UNGUIDED) $(GO) test ./...
ifeq ($(PLANDEM_BENCHMARKS),)
	@echo "SKIPPED: the regression on public tasks. Set PLANDEM_BENCHMARKS to run it; see docs/benchmarks.md."
endif

test-python: $(TESTERS)/installed
	$(TESTERS)/bin/python -m pytest

# The archives, "go install" from a clone, the wheel, and the tutorial in new environments. It cross-compiles, so it is slow.
test-release: $(TESTERS)/installed
	$(GO) test -tags release -count=1 -timeout 60m -run ^TestRelease ./cmd/plandem-go
	PLANDEM_COMPILE_WHEEL=1 $(TESTERS)/bin/python -m pytest python/tests/test_packaging.py python/tests/test_manual.py

race:
	PLANDEM_BENCHMARKS= $(GO) test -race -short $(filter-out $(addsuffix /,$(LONG_RACES)),$(CONCURRENT))
	PLANDEM_BENCHMARKS= $(GO) test -race -short -run 'Thread|SidesThat|Interrupted|Anytime' $(LONG_RACES)

lint: lint-go lint-python

lint-go:
	$(UNGUIDED) $(GO) vet ./...
	$(UNGUIDED) $(GOLANGCI_LINT) run

lint-python: $(LINTERS)/installed
	$(LINTERS)/bin/ruff check .
	@set -e; for source in $(filter-out %/tests/,$(PYTHON_SOURCES)); do \
		echo "mypy $$source"; MYPYPATH=python $(LINTERS)/bin/mypy --strict --ignore-missing-imports $$source; \
	done

$(LINTERS)/installed: .ci/linters.txt
$(TESTERS)/installed: python/tests/requirements.txt
$(LINTERS)/installed $(TESTERS)/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $<
	touch $@

# Go's names, and then the tests of programs, flags, JSON keys, stored files and Python's names.
check-api: check-go-api
	$(UNGUIDED) $(GO) test -run Release ./benchmarks ./cmd/plandem-go ./estimators/cache ./internal/testutil/compatibility
	$(TESTERS)/bin/python -m pytest python/tests/test_released.py

check-go-api: $(TESTERS)/installed
	$(UNGUIDED) PYTHON=$(TESTERS)/bin/python scripts/check-api.sh

# Go fuzzes one target at a time.
fuzz:
	@set -e; for file in $$(grep -rl --include='*_test.go' '^func Fuzz' .); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z0-9_]*\).*/\1/p' $$file); do \
			echo "$$target in $$(dirname $$file)"; \
			$(GO) test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $$(dirname $$file); \
		done; \
	done

dist:
	mkdir -p "$(DIST)"
	cd "$(DIST)" && rm -rf plandem-go_* SHA256SUMS
	@set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*} arch=$${platform#*/}; name=plandem-go_$(VERSION)_$${os}_$$arch; \
		echo $$name; \
		GOOS=$$os GOARCH=$$arch $(COMPILE) -trimpath -ldflags '-s -w $(STAMP)' -o "$(DIST)/$$name/" ./cmd/plandem-go; \
		GOOS= GOARCH= $(GO) run ./scripts/internal/notices $$platform $(TAGS) ./cmd/plandem-go > "$(DIST)/$$name/THIRD-PARTY-NOTICES.txt"; \
		cp -R LICENSE $(wildcard README.md) docs examples "$(DIST)/$$name"; \
		(cd "$(DIST)"; if [ $$os = windows ]; then zip -qr $$name.zip $$name; else tar -czf $$name.tar.gz $$name; fi); \
		rm -r "$(DIST)/$$name"; \
	done
	cd "$(DIST)" && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) plandem-go_* > SHA256SUMS

clean:
	rm -rf bin dist .tools

-include benchmarks/bench.mk
