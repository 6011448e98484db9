version: "2"

run:
  build-tags: [deploy, release]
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
    - lll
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
    lll:
      line-length: 120
      tab-width: 4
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
    # Imports run one way. docs/architecture.md draws the order.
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
          allow: [cmp$, container/heap$, encoding/json$, errors$, fmt$, iter$, maps$, math/bits$, reflect$, slices$,
            strconv$, strings$, time$, github.com/klauspost/compress/s2$,
            github.com/lightpact/lightpact/network$, github.com/lightpact/lightpact/events$]
        events:
          files: ["**/events/*.go", "!$test"]
          deny:
            - pkg: github.com/lightpact/lightpact/tasks
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        fold:
          files: ["**/internal/fold/**", "!$test"]
          deny:
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        workflow:
          list-mode: lax
          files: ["**/workflow/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/internal/fold
            - github.com/lightpact/lightpact/internal/base/wholefile
          deny:
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        schedule:
          list-mode: lax
          files: ["**/internal/schedule/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/network
          deny:
            - pkg: github.com/lightpact/lightpact
        solverworker:
          list-mode: lax
          files: ["**/solverworker/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/internal/schedule
          deny:
            - pkg: github.com/lightpact/lightpact/tasks
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/internal
        base:
          list-mode: lax
          files: ["**/internal/base/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/internal/base
          deny:
            - pkg: github.com/lightpact/lightpact
        input:
          list-mode: lax
          files: ["**/internal/input/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/internal/base
            - github.com/lightpact/lightpact/internal/input
          deny:
            - pkg: github.com/lightpact/lightpact/tasks
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        present:
          list-mode: lax
          files: ["**/internal/present/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/internal/base
            - github.com/lightpact/lightpact/internal/present
            - github.com/lightpact/lightpact/internal/schedule
          deny:
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        party:
          list-mode: lax
          files: ["**/internal/party/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/internal/base
            - github.com/lightpact/lightpact/internal/fold
            - github.com/lightpact/lightpact/internal/input
            - github.com/lightpact/lightpact/internal/party
          deny:
            - pkg: github.com/lightpact/lightpact/internal
        audit:
          list-mode: lax
          files: ["**/internal/audit/**", "!$test"]
          allow:
            - github.com/lightpact/lightpact/internal/audit
            - github.com/lightpact/lightpact/internal/base
            - github.com/lightpact/lightpact/internal/fold
            - github.com/lightpact/lightpact/internal/input
            - github.com/lightpact/lightpact/internal/party/store
            - github.com/lightpact/lightpact/internal/present
          deny:
            - pkg: github.com/lightpact/lightpact/workflow
            - pkg: github.com/lightpact/lightpact/solverworker
            - pkg: github.com/lightpact/lightpact/internal
        offline:
          files: ["**/internal/offline/**", "!$test"]
          deny:
            - pkg: github.com/lightpact/lightpact/internal/web
            - pkg: github.com/lightpact/lightpact/internal/testkit
        web:
          files: ["**/internal/web/**", "!$test"]
          deny:
            - pkg: github.com/lightpact/lightpact/internal/offline
  exclusions:
    presets: [std-error-handling]
    rules:
      - linters: [forbidigo]
        path-except: ^(network|tasks)/
      - linters: [forbidigo]
        path: _test\.go$

formatters:
  enable: [gofmt]
