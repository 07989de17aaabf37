.PHONY: test lint

# As the program is released. Checks that build the same way share its compiled packages.
AS_RELEASED = CGO_ENABLED=0 GOFLAGS="$(GOFLAGS) -trimpath"

# Tests of real sets mostly wait, so more run at once than there are cores. Those in e2e/
# run the program as a separate process, where the race detector would see nothing.
test: node_modules
	npm test
	go test -vet=off -parallel 6 -race ./internal/...
	$(AS_RELEASED) go test -parallel 3 -timeout 20m ./docs/... ./e2e/... ./packaging/...

lint: node_modules
	npm run --silent lint
	npm run --silent typecheck
	$(AS_RELEASED) go vet ./...
	$(AS_RELEASED) golangci-lint run

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	touch node_modules
