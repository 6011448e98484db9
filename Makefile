GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)

export CGO_ENABLED := 0

.PHONY: build test lint check test-deploy test-dist sim bench dist clean

build: ## Build bin/lightpact
	go build -o bin/lightpact ./cmd/lightpact

test: ## Install the solvers and the browser if they are missing, and run the tests
	scripts/need.sh lp_solve cbc chromium
	go test -timeout 15m ./...

lint: $(GOLANGCI_LINT) ## Run go vet and golangci-lint on all code, tests too
	go vet -tags deploy ./...
	$(GOLANGCI_LINT) run ./...

$(GOLANGCI_LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
	mv bin/golangci-lint $@

clean:
	rm -rf bin dist
