#!/usr/bin/env bash
# Measures all that docs/performance.md reports: scripts/bench.sh BINARY [CASES].
# CASES may hold plan-large/, run-large/ and run-worth/, and have data/steiner/ beside it. Run it on an idle machine.
set -euo pipefail
binary=$1 large= steiner=
[ ! -d "${2:-}/plan-large" ] || large=$2
[ ! -d "${2:-}/../data/steiner" ] || steiner=$2/../data/steiner

"$(dirname "$0")/need.sh" lp_solve cbc
go run ./solverworker/internal/bench -binary "$binary" -large "$large" -steiner "$steiner"

printf '\n### The engine, the service and the audit\n\n'
bench() { go test "./internal/$1" -run '^$' -bench "$2" -benchtime "$3" -timeout 30m; }
bench party/process TaskStep 200x # each takes a drill, and a carrier may open 250 at once
bench web/server Start 9x
bench offline/loopback HundredthRound 3x
bench web/server ReportToPlans 20x
bench web/server HundredDrills 2x
bench audit Replay 1x

printf '\n### A pooled round over a thin link\n\n'
go test ./solverworker/internal/bench -run '^$' -bench ThinLink -benchtime 1x

printf '\n### The default study\n'
time "$binary" study >/dev/null
