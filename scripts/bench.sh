#!/usr/bin/env bash
# Measures all that docs/performance.md reports: scripts/bench.sh BINARY [CASES].
# CASES may hold plan-large/ and run-large/. Run it on an idle machine.
set -euo pipefail
binary=$1 large=
[ ! -d "${2:-}/plan-large" ] || large=$2

"$(dirname "$0")/need.sh" lp_solve cbc
go run ./solverworker/internal/bench -binary "$binary" -large "$large"

printf '\n### The engine, the service and the audit\n\n'
go test -p 1 -run '^$' -timeout 20m -bench 'TaskStep|HundredthRound|ReportToPlans|HundredDrills|Replay' \
	./internal/party ./internal/local ./internal/service ./internal/audit

printf '\n### The default study\n'
time "$binary" study >/dev/null
