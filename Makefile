.PHONY: test lint

# The tests mostly wait on real sets, so more of them run at once than there are cores.
test: node_modules
	npm test
	go test -race -parallel 6 -timeout 20m ./...

lint: node_modules
	npm run --silent lint
	npm run --silent typecheck
	go vet ./...
	golangci-lint run

node_modules: package-lock.json
	npm ci --no-audit --no-fund
	touch node_modules
