#!/usr/bin/env bash
# Builds the Dockerfile, and runs the tests in deploy/ on compose.yaml. Arguments go to go test.
# Set BUILD_IMAGE and RUNTIME_IMAGE to use real base images in place of stand-ins.
set -euo pipefail
cd "$(dirname "$0")/.."

PATH=$PATH:/usr/sbin
scripts/need.sh docker
docker compose version >/dev/null 2>&1 || scripts/need.sh docker-compose
docker info >/dev/null
if [ -z "${BUILD_IMAGE:-}" ] || [ -z "${RUNTIME_IMAGE:-}" ]; then
	scripts/need.sh debootstrap
	export RUNTIME_IMAGE=lightpact-stand-in/debian:bookworm BUILD_IMAGE=lightpact-stand-in/go:run-$$
	trap 'docker image prune --force --filter label=lightpact.stand-in >/dev/null; docker rmi "$BUILD_IMAGE" >/dev/null' EXIT
	scripts/stand-ins.sh "$RUNTIME_IMAGE" "$BUILD_IMAGE"
fi
CGO_ENABLED=0 go test -tags deploy -count 1 -timeout 20m -v ./deploy "$@"
