#!/usr/bin/env bash
# Makes stand-ins for the Dockerfile's two base images, where none can be pulled.
# Run it as root on Debian or Ubuntu: scripts/stand-ins.sh RUNTIME_IMAGE BUILD_IMAGE
set -euo pipefail
cd "$(dirname "$0")/.."
runtime=$1 build=$2
work=$(mktemp -d)
container=
trap 'wait; [ -z "$container" ] || docker rm "$container" >/dev/null; rm -rf --one-file-system "$work"' EXIT

# Debian's smallest system. It never changes, so one from an earlier run will do.
bootstrap() {
	docker image inspect "$runtime" >/dev/null 2>&1 && return
	debootstrap --variant=minbase bookworm "$work/root" >"$work/log" || { tail "$work/log" >&2; return 1; }
	tar -C "$work/root" --exclude='./var/cache/apt/archives/*.deb' -c . | docker import - "$runtime" >/dev/null
}
bootstrap &
bootstrapping=$!

# The same with this machine's Go, and the modules as a proxy on disk. The
# compiled dependencies come too, so that the Dockerfile's build does not take
# minutes. Go finds them only if all paths are as they are here.
export CGO_ENABLED=0
root=$(go env GOROOT) modules=$(go env GOMODCACHE) cache=$(go env GOCACHE)
go mod download -json | sed -n 's/^\t"Zip": "\(.*\)",$/\1/p' >"$work/modules"
find "$modules/cache/download" -type f \( -name '*.mod' -o -name '*.info' \) >>"$work/modules"
go list -deps -export -f '{{.Export}}' ./cmd/lightpact github.com/nats-io/nats-server/v2 | grep . >"$work/outputs"
sed 's,.*/,,; s,-d$,,' "$work/outputs" | grep -rlFf - --include='*-a' "$cache" >"$work/actions"

wait "$bootstrapping"
container=$(docker create "$runtime" true)
tar -c --exclude="$root/test" --exclude="$root/api" --exclude="$root/src/cmd" --exclude=testdata --exclude='*_test.go' \
	--transform "s,^${modules#/}/cache/download,proxy," \
	"$root/" -T "$work/modules" -T "$work/outputs" -T "$work/actions" 2> >(grep -v 'Removing leading' >&2) | docker cp - "$container:/"
docker commit --change "LABEL lightpact.stand-in=go" \
	--change "ENV PATH=$root/bin:/usr/bin:/bin GOMODCACHE=$modules GOCACHE=$cache GOPROXY=file:///proxy GOTOOLCHAIN=local" \
	"$container" "$build" >/dev/null
