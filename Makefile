GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)

# A folder with independent checkers, and more cases than the project can ship. It is optional.
SHARED ?= ../shared
SEEDS ?= 100000

.PHONY: help build test lint sim sim-more check test-release test-deploy test-dist bench dist clean

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 14

build: ## Build bin/lightpact
	CGO_ENABLED=0 go build -buildvcs=auto -o bin/lightpact ./cmd/lightpact

test: ## Install the solvers, the browser and curl if they are missing, and run the tests
	scripts/need.sh lp_solve cbc chromium curl
	go test -timeout 15m ./...

lint: $(GOLANGCI_LINT) ## Run go vet and golangci-lint on all code, tests too
	go vet -tags deploy,release ./...
	$(GOLANGCI_LINT) run ./...

sim: ## Simulate faults from 1,000 seeds, and check that planted bugs are caught
	go test ./internal/offline/sim -count 1 -timeout 15m -seeds 1000 -planted

sim-more: ## Simulate faults from SEEDS further seeds
	go test ./internal/offline/sim -count 1 -timeout 0 -first 1001 -seeds $(SEEDS)

check: build ## Run the independent checkers in SHARED on the program
	scripts/check.sh bin/lightpact $(SHARED)

test-release: ## Build the first release from git history, and negotiate and upgrade with it
	scripts/test-release.sh

test-deploy: ## Bring compose.yaml up, and kill containers and cut links in mid-round
	scripts/test-deploy.sh

bench: build ## Measure all that docs/performance.md reports
	scripts/bench.sh bin/lightpact $(SHARED)/cases

dist: ## Build the archives and Debian packages in dist/
	scripts/dist.sh

test-dist: dist ## Try each way to install, in clean containers
	scripts/test-dist.sh

clean:
	rm -rf bin dist

$(GOLANGCI_LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
	mv bin/golangci-lint $@
