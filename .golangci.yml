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
        nothing-imports-the-drivers:
          files: ["**/internal/{link,output,journal,hostclock}/**", "!$test"]
          deny:
            - {pkg: antiphase/internal/unit, desc: imports point toward the core}
            - {pkg: antiphase/internal/room, desc: imports point toward the core}
            - {pkg: antiphase/internal/server, desc: imports point toward the core}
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
