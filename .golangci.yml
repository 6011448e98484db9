version: "2"

run:
  build-tags: [deploy]
  allow-serial-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - forbidigo
    - gocognit
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    gocognit:
      min-complexity: 35
    nolintlint:
      require-explanation: true
      require-specific: true
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker)$
          msg: time enters as an event
        - pattern: ^fmt\.(Print|Scan|Fprint|Fscan)
          msg: this package does no I/O
    # Imports run one way: network < events < tasks < workflow < internal < cmd.
    depguard:
      rules:
        network:
          list-mode: strict
          files: ["**/network/*.go", "!$test"]
          allow: [bytes$, cmp$, encoding/json$, errors$, fmt$, maps$, regexp$, slices$, strconv$, strings$, unicode,
            github.com/agext/levenshtein$, github.com/paulmach/orb, github.com/shopspring/decimal$]
        tasks:
          list-mode: strict
          files: ["**/tasks/*.go", "!$test"]
          allow: [cmp$, container/heap$, errors$, fmt$, iter$, maps$, slices$, strconv$, strings$, time$,
            github.com/lightpact/lightpact/network$, github.com/lightpact/lightpact/events$]
        events:
          files: ["**/events/*.go", "!$test"]
          deny:
            - pkg: github.com/lightpact/lightpact/tasks
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        workflow:
          files: ["**/workflow/**", "!$test"]
          deny:
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        solverworker:
          files: ["**/solverworker/**", "!$test"]
          deny:
            - pkg: github.com/lightpact/lightpact/tasks
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/internal
  exclusions:
    presets: [std-error-handling]
    rules:
      - linters: [forbidigo]
        path-except: ^(network|tasks)/
      - linters: [forbidigo]
        path: _test\.go$

formatters:
  enable: [gofmt]
