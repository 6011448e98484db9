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

# The same with as much of this machine's Go and modules as the build reads. The
# compiled dependencies come too, or it would take minutes; lightpact's own
# packages are compiled afresh. Go finds all these only at the paths that they have here.
export CGO_ENABLED=0
root=$(go env GOROOT) modules=$(go env GOMODCACHE) cache=$(go env GOCACHE) tools=$(go env GOTOOLDIR)
go list -deps -export -f '{{if not (and .Module .Module.Main)}}{{.Export}}{{with .Module}}
{{.GoMod}}{{end}}{{range .GoFiles}}
{{$.Dir}}/{{.}}{{end}}{{range .SFiles}}
{{$.Dir}}/{{.}}{{end}}{{range .HFiles}}
{{$.Dir}}/{{.}}{{end}}{{range .SysoFiles}}
{{$.Dir}}/{{.}}{{end}}{{range .EmbedFiles}}
{{$.Dir}}/{{.}}{{end}}{{end}}' ./cmd/lightpact github.com/nats-io/nats-server/v2 >"$work/packages"
{
	cat "$work/packages"
	# These are the cache's entries that lead to the compiled packages.
	sed -n "s,^$cache/../\(.*\)-d\$,\1,p" "$work/packages" | grep -rlFf - --include='*-a' "$cache"
	find "$modules/cache/download" -type f \( -name '*.mod' -o -name '*.ziphash' \)
	printf '%s\n' "$root"/{VERSION,go.env,bin/go,pkg/include,src/go.mod,src/vendor/modules.txt} "$tools"/{asm,compile,link}
} | sed -n 's,^/,,p' | sort -u >"$work/files"

wait "$bootstrapping"
container=$(docker create "$runtime" true)
tar -C / -c --dereference -T "$work/files" | docker cp - "$container:/"
docker commit --change 'LABEL lightpact.stand-in=go' \
	--change "ENV PATH=$root/bin:/usr/bin:/bin GOMODCACHE=$modules GOCACHE=$cache GOPROXY=off GOTOOLCHAIN=local" \
	"$container" "$build" >/dev/null
