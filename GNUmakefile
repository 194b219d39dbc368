NAME := terraform-provider-subscriptions
BIN  := $(CURDIR)/bin

# The CLI is the one named, or else one on the PATH, or else a pinned OpenTofu.
TERRAFORM ?= $(shell command -v terraform || command -v tofu)
ifeq ($(TERRAFORM),)
override TERRAFORM := bin/tofu
$(if $(filter demo test bench docs docs-check,$(MAKECMDGOALS)),$(info Neither terraform nor tofu is on the PATH, so a pinned OpenTofu is used.))
endif
CLI      := $(if $(findstring /,$(TERRAFORM)),$(abspath $(TERRAFORM)),$(TERRAFORM))
CLI_TOOL := $(filter bin/tofu,$(TERRAFORM))

# Terraform would otherwise ask HashiCorp for its latest version.
export CHECKPOINT_DISABLE := 1

.PHONY: help build demo test bench lint docs docs-check clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' GNUmakefile

build: ## Build the provider into bin/
	go build -o bin/$(NAME) .

demo: build $(CLI_TOOL) ## Show the provider at work against the sandbox
	go build -o bin/demo ./internal/demo
	bin/$(NAME) sandbox -- bin/demo "$(CLI)" "$(BIN)/$(NAME)"

test: $(CLI_TOOL) ## Run the unit and acceptance tests; TERRAFORM=... picks the CLI
	TERRAFORM="$(CLI)" go test -race -timeout 60m ./...

bench: $(CLI_TOOL) ## Measure speed and memory; BENCH=regexp picks the benchmarks
	TERRAFORM="$(CLI)" go test -p 1 -timeout 60m -run '^$$' -bench '$(or $(BENCH),.)' -benchtime 1x -count $(or $(COUNT),1) ./...

lint: bin/golangci-lint ## Run the linter and go vet
	bin/golangci-lint run ./...
	go vet ./...

docs: build bin/tfplugindocs $(CLI_TOOL) ## Generate docs/ from templates/, examples/ and the schema
	sh internal/tools/docs.sh "$(CLI)" docs

docs-check: build bin/tfplugindocs $(CLI_TOOL) ## Fail if docs/ is not what `make docs` generates
	sh internal/tools/docs.sh "$(CLI)" bin/docs
	diff -ru docs bin/docs

clean: ## Remove all that was built
	rm -rf bin dist

bin/%: internal/tools/%/go.mod
	@echo "Building $*. The first time, this takes some minutes."
	go -C internal/tools/$* build -o "$(BIN)/" tool
	@touch $@
