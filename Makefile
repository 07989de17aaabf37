.PHONY: test processes packages quick lint setup wine

# As the program is released. Checks that build the same way share its compiled packages.
AS_RELEASED = CGO_ENABLED=0 GOFLAGS="$(GOFLAGS) -trimpath"
# These try more without -short, which would take too long under the race detector.
CAMPAIGNS = ./internal/room ./internal/lab/replay ./internal/lab/search ./internal/lab/sim
# These share next to nothing between goroutines, so they run only as campaigns.
UNRACED = /lab/(replay|search|sim)$$
# These libraries only compute, and are many times slower when they are watched.
RACE = -race $(foreach library,golang.org/x/crypto github.com/evanw github.com/skip2 compress image,-gcflags=$(library)/...=-race=false)
SLOW = /e2e/(browser|heard|remote|vm|install|netns|release)|/testbrowser

export PATH := $(CURDIR)/.cache/bin:$(PATH)
export ANTIPHASE_SKIPPED := $(CURDIR)/.cache/skipped

# `$(call npm,WHAT,ARGUMENTS)` runs npm, or notes that Node is missing. In CI that is a failure.
npm = if tools/setup.sh has_node || [ "$$CI" = true ]; then npm $(2); else echo "$(1): they need npm and Node 18 or later" >>"$$ANTIPHASE_SKIPPED"; fi
LIST_SKIPPED = [ ! -s "$$ANTIPHASE_SKIPPED" ] || { echo "Skipped:"; sort -u "$$ANTIPHASE_SKIPPED"; }

test: setup lint
	@$(call npm,the pages' unit tests,test)
	@[ "$$(go env CGO_ENABLED)" = 1 ] || [ "$$CI" = true ] || echo "the race detector: no C compiler was found" >>"$$ANTIPHASE_SKIPPED"
	@$(MAKE) --no-print-directory -j 2 processes packages
	@[ "$$(go env GOOS)" = linux ] || echo "tests of units, records and packages: they need Linux" >>"$$ANTIPHASE_SKIPPED"
	@$(LIST_SKIPPED)

# These run the program as a separate process, where the race detector would see nothing.
# Real sets mostly wait, so more run at once than there are cores.
processes:
	$(AS_RELEASED) go test -count=1 -vet=off -parallel 3 -timeout 40m ./e2e/... ./cmd/... ./docs/... ./packaging/...

# These are mostly in simulated time, and fill the time for which the others wait.
packages:
	nice go test -short -count=1 -vet=off -parallel 6 -timeout 40m $$(grep -q 'race detector' "$$ANTIPHASE_SKIPPED" || echo $(RACE)) $$(go list ./internal/... | grep -Ev '$(UNRACED)')
	$(AS_RELEASED) nice go test -count=1 -vet=off -timeout 40m ./firmware/... $(CAMPAIGNS)

quick: lint
	@$(call npm,the pages' unit tests,test)
	$(AS_RELEASED) go test -short -vet=off -p 4 -parallel 6 $$(go list ./... | grep -Ev '$(SLOW)')
	@$(LIST_SKIPPED)

# The Windows release, run under Wine. It is no part of `make test`.
wine:
	@tools/setup.sh wine
	$(AS_RELEASED) go test -tags wine -count=1 -timeout 20m -v ./e2e/wine

lint:
	@tools/setup.sh linters
	@$(call npm,the pages' linter and type checker,run --silent lint && npm run --silent typecheck)
	@$(call npm,the firmware's type checker,run --silent typecheck:firmware)
	@if command -v ruff >/dev/null || [ "$$CI" = true ]; then ruff check -q firmware && ruff format -q --check firmware; else echo "the firmware's linter: it needs Ruff" >>"$$ANTIPHASE_SKIPPED"; fi
	$(AS_RELEASED) golangci-lint run

setup:
	@tools/setup.sh system
	@tools/setup.sh firmware
