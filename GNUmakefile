NAME := terraform-provider-subscriptions
BIN  := $(CURDIR)/bin

# Without the test, a copy unpacked inside another repository would take that one's tag.
TAG     := $(shell test -e .git && git describe --tags --abbrev=0 --match 'v[0-9]*.[0-9]*.[0-9]*' --match '[0-9]*.[0-9]*.[0-9]*' 2>/dev/null)
VERSION := $(or $(TAG:v%=%),0.5.0)

# Static, and with nothing in it of where or when it was built.
BUILD := CGO_ENABLED=0 go build -trimpath -buildvcs=false -ldflags '-s -w -X main.version=$(VERSION)'

# A first build prints a line for each module that it downloads. This shows them only if it fails.
quietly = log=$$({ $(1); } 2>&1) || { printf '%s\n' "$$log" >&2; exit 1; }

# $(call require,PROGRAM,PAGE) stops, and says how to get the program, unless it is on the PATH.
require = command -v $(1) >/dev/null || { echo "make $@ needs $(1) on the PATH. Install it from conda-forge (conda install -c conda-forge $(1)), or see $(2)" >&2; exit 2; }
REQUIRE_GORELEASER = $(call require,goreleaser,https://goreleaser.com/install/)

PLUGINS   := $(HOME)/.terraform.d/plugins/terraform.local/local/subscriptions
PLATFORMS ?= $(shell sed -n 's/^ *targets: //p' .goreleaser.yml | tr -d '[],\r')

# The CLI is the one named, or else one on the PATH, or else a pinned OpenTofu.
TERRAFORM ?= $(shell command -v terraform || command -v tofu)
ifeq ($(TERRAFORM),)
override TERRAFORM := bin/tofu
$(if $(filter demo test test-race testacc soak bench docs docs-check install-check,$(MAKECMDGOALS)),$(info Neither terraform nor tofu is on the PATH, so a pinned OpenTofu is used.))
endif
CLI      := $(if $(findstring /,$(TERRAFORM)),$(abspath $(TERRAFORM)),$(TERRAFORM))
CLI_TOOL := $(filter bin/tofu,$(TERRAFORM))

# Terraform would otherwise ask HashiCorp for its latest version.
export CHECKPOINT_DISABLE := 1

.PHONY: help build install dist release-check demo test test-race testacc soak install-check alerts-check bench lint docs docs-check clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' GNUmakefile

build: ## Build the provider into bin/
	$(BUILD) -o bin/$(NAME) .

install: FOLDER = $(PLUGINS)/$(VERSION)/$(shell go env GOOS)_$(shell go env GOARCH)
install: GO_BIN = $(or $(shell go env GOBIN),$(shell go env GOPATH | cut -d: -f1)/bin)
install: build ## Install it for Terraform and OpenTofu, and as a command
	@mkdir -p "$(FOLDER)" "$(GO_BIN)"
	@test ! -e "$(FOLDER)/$(NAME)_v$(VERSION)" || cmp -s bin/$(NAME) "$(FOLDER)/$(NAME)_v$(VERSION)" || \
	  echo "This replaces another build of $(VERSION). Where you used that, drop its block from .terraform.lock.hcl and run init again."
	install bin/$(NAME) "$(FOLDER)/$(NAME)_v$(VERSION)"
	install bin/$(NAME) "$(GO_BIN)/$(NAME)"
	@test "$$(command -v $(NAME))" -ef "$(GO_BIN)/$(NAME)" || echo 'To run $(NAME) by name: export PATH="$(GO_BIN):$$PATH"'

# A snapshot needs no tag, clean tree or repository, and publishes nothing. GoReleaser has no flag for a list of platforms,
# so it reads an edited copy of its file. Without GORELEASER_CURRENT_TAG it would stop at a tag that is no version.
dist: ## Write a release's files to dist/; PLATFORMS="linux_amd64 ..." narrows it, GPG_FINGERPRINT=... signs it
	@$(REQUIRE_GORELEASER)
	@for platform in $(or $(PLATFORMS),''); do go tool dist list | tr / _ | grep -qxF "$$platform" || \
	  { echo "PLATFORMS has '$$platform'. Write each as OS_ARCH, with spaces between: PLATFORMS='linux_amd64 darwin_arm64'." >&2; exit 2; }; done
	sed "s/^\( *targets:\).*/\1 [$$(echo $(sort $(PLATFORMS)) | tr ' ' ,)]/" .goreleaser.yml | \
	  VERSION=$(VERSION) GORELEASER_CURRENT_TAG=v$(VERSION) goreleaser release --config - --snapshot --clean --timeout 3h $(if $(GPG_FINGERPRINT),,--skip sign)
	rm -rf dist && mkdir dist
	cp bin/dist/$(NAME)_$(VERSION)_*.zip bin/dist/$(NAME)_$(VERSION)_SHA256SUMS* dist
	cp terraform-registry-manifest.json dist/$(NAME)_$(VERSION)_manifest.json
	@ls dist/*

release-check: ## Check .goreleaser.yml and the GitHub workflows
	@$(REQUIRE_GORELEASER)
	@$(call require,actionlint,https://github.com/rhysd/actionlint)
	goreleaser check
	actionlint .github/workflows/*.yml examples/customers/drift.yml

demo: $(CLI_TOOL) ## Show the provider at work against the sandbox
	@echo "Building the provider and the demo."
	@$(call quietly,$(BUILD) -o bin/$(NAME) . && $(BUILD) -o bin/demo ./internal/demo)
	@bin/$(NAME) sandbox -- bin/demo "$(CLI)" "$(BIN)/$(NAME)"

# Go's test cache cannot tell one CLI from another. make lint runs go vet.
TEST = TERRAFORM="$(CLI)" go test -vet=off -count 1 -timeout 60m $(TESTFLAGS)

test: $(CLI_TOOL) ## Run the unit and acceptance tests; TERRAFORM=... picks the CLI
	$(TEST) ./...

test-race: $(CLI_TOOL) ## Run the same tests under the race detector, which needs a C compiler
	$(TEST) -race ./...

# $(call sequences,COUNT,FLAGS) runs random sequences. From its folder, go test shows the counts of a pass too.
sequences = cd internal/provider/sequences && TERRAFORM="$(CLI)" SEQUENCES=$(1) SEED=$(or $(SEED),$$(date +%s)) go test $(2) -count 1 -timeout 0

# The race detector is slow, so it gets a sixth as many sequences.
soak: $(CLI_TOOL) ## Search for faults with random sequences and fuzzing; SEQUENCES=n says how many, SEED=n the first, FUZZTIME=1m how long
	$(call sequences,$(or $(SEQUENCES),300))
	$(call sequences,$$(( ($(or $(SEQUENCES),300) + 5) / 6 )),-race)
	seed=$(or $(SEED),$$(date +%s)); echo "PROPERTY_SEED=$$seed"; PROPERTY_SEED=$$seed PROPERTY_CASES=$$(( 5 * $(or $(SEQUENCES),300) )) \
		go test -count 1 -timeout 0 -run TestExport_ ./internal/command/log
	SOAK=1 go test -count 1 -timeout 30m -v -run 'JetStream_(cluster|replaces)' ./internal/listen/forward
	grep -r --include '*_test.go' -o '^func Fuzz[A-Za-z0-9_]*' internal | while IFS=': ' read -r file _ target; do \
		echo "$$target"; go test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(or $(FUZZTIME),1m) -fuzzminimizetime 1s "./$${file%/*}" || exit; done

# Go's time-out would end the tests without their clean-up.
testacc: $(CLI_TOOL) ## Run each resource's life in the real tenant that the environment names
	TERRAFORM="$(CLI)" go test -tags testacc -count 1 -timeout 0 -v ./internal/provider/live

install-check: $(CLI_TOOL) ## Try each way to install, in an empty home, and the example module's tests
	@$(REQUIRE_GORELEASER)
	sh internal/tools/install-check.sh "$(CLI)"

alerts-check: ## Test the alerts of examples/listen with Prometheus's promtool
	@command -v promtool >/dev/null || { echo "make $@ needs promtool on the PATH. It comes with Prometheus: see https://prometheus.io/download/" >&2; exit 2; }
	promtool test rules internal/command/listen/testdata/alerts_test.yml

bench: $(CLI_TOOL) ## Measure speed and memory; BENCH=regexp picks the benchmarks
	TERRAFORM="$(CLI)" go test -p 1 -timeout 60m -run '^$$' -bench '$(or $(BENCH),.)' -benchtime 1x -count $(or $(COUNT),1) ./...

lint: bin/golangci-lint ## Run the linter and go vet, and check that go.mod is tidy
	bin/golangci-lint run ./...
	go vet -tags testacc ./...
	go mod tidy -diff

docs: build bin/tfplugindocs $(CLI_TOOL) ## Generate docs/ from templates/, examples/ and the schema
	sh internal/tools/docs.sh "$(CLI)" docs

docs-check: build bin/tfplugindocs $(CLI_TOOL) ## Fail if docs/ is invalid, or not what `make docs` generates
	sh internal/tools/docs.sh "$(CLI)" bin/docs
	diff -ru docs bin/docs

clean: ## Remove all that was built
	rm -rf bin dist

bin/%: internal/tools/%/go.mod
	@echo "Building $*. The first time, this takes some minutes."
	@$(call quietly,go -C internal/tools/$* build -o "$(BIN)/" tool)
	@touch $@
