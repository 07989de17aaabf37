version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, forbidigo, gocritic, misspell, nolintlint, revive, unconvert]
  settings:
    depguard:
      rules:
        core-is-pure:
          list-mode: strict
          files: ["**/internal/core/**", "!$test"]
          allow: [antiphase/internal/core, cmp$, errors$, math$, math/bits$, slices$, time$]
        clock-stands-alone:
          files: ["**/internal/core/clock/**", "!$test"]
          deny:
            - {pkg: antiphase, desc: clock is the bottom layer}
        # Each top folder imports only itself and those listed. docs/programmers/architecture.md has the map.
        host:
          list-mode: lax
          files: ["**/internal/host/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host]
          deny: &upward [{pkg: antiphase/, desc: imports point toward the core}]
        hardware:
          list-mode: lax
          files: ["**/internal/hardware/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/hardware]
          deny: *upward
        link:
          list-mode: lax
          files: ["**/internal/link/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/link]
          deny: *upward
        record:
          list-mode: lax
          files: ["**/internal/record/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/device/delivery, antiphase/internal/record]
          deny: *upward
        device:
          list-mode: lax
          files: ["**/internal/device/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host/problem, antiphase/internal/device]
          deny: *upward
        room:
          list-mode: lax
          files: ["**/internal/room/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host/problem, antiphase/internal/device, antiphase/internal/room]
          deny: *upward
        practice:
          list-mode: lax
          files: ["**/internal/practice/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/device, antiphase/internal/record, antiphase/internal/room, antiphase/internal/practice]
          deny: *upward
        office:
          list-mode: lax
          files: ["**/internal/office/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/device, antiphase/internal/link, antiphase/internal/record, antiphase/internal/room, antiphase/internal/practice, antiphase/internal/office]
          deny: *upward
        http-stays-in-the-server:
          files: ["**/internal/**", "!**/internal/server/**", "!**/internal/testkit/**", "!$test"]
          deny:
            - {pkg: net/http, desc: only the server speaks HTTP}
        private-files-go-through-the-vault:
          files: ["**/internal/practice/**", "**/internal/record/**", "**/internal/office/**", "**/internal/server/api/*.go", "!$test"]
          deny:
            - {pkg: os$, desc: use a vault.Folder}
        unit:
          list-mode: lax
          files: ["**/internal/unit/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/hardware, antiphase/internal/link, antiphase/internal/record, antiphase/internal/unit]
          deny: *upward
        server:
          list-mode: lax
          files: ["**/internal/server/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/link, antiphase/internal/record, antiphase/internal/device, antiphase/internal/room, antiphase/internal/practice, antiphase/internal/office, antiphase/internal/server, antiphase/docs, antiphase/firmware, antiphase/web]
          deny: *upward
        lab:
          list-mode: lax
          files: ["**/internal/lab/**", "!$test"]
          allow: [antiphase/internal/core, antiphase/internal/host, antiphase/internal/record, antiphase/internal/lab]
          deny: *upward
        helpers-stay-out-of-the-program:
          files: ["**/cmd/**", "**/internal/**", "**/web/**", "**/packaging/**", "!**/internal/testkit/**", "!$test"]
          deny:
            - {pkg: antiphase/internal/testkit, desc: only tests import the test kit}
            - {pkg: testing, desc: only tests import the test kit}
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker)$
          msg: the core is given the time and never waits
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      - {linters: [forbidigo], path-except: internal/core/}
      - {linters: [forbidigo], path: _test\.go}
formatters:
  enable: [gofmt]
