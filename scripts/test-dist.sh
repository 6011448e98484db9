#!/usr/bin/env bash
# Installs lightpact in each way that a new user can, each in a clean container
# with no network. Run scripts/dist.sh first, on the same commit.
set -euo pipefail
cd "$(dirname "$0")/.."

docker info >/dev/null
scripts/need.sh debootstrap
clean=lightpact-stand-in/debian:bookworm go=lightpact-stand-in/go:dist-$$ tools=lightpact-stand-in/tools:dist-$$
work=$(mktemp -d)
trap 'docker rmi --force "$tools" "$go" >/dev/null 2>&1; rm -rf "$work"' EXIT

scripts/stand-ins.sh "$clean" "$go"
docker build --quiet --force-rm --tag "$tools" - >/dev/null <<END
FROM $go
RUN apt-get update && apt-get install --yes --no-install-recommends bash-completion fish git qemu-user-static systemd zsh
END

# The containers see these, and nothing of the checkout.
cp dist/lightpact_* dist/SHA256SUMS packaging/new-user.sh "$work"
git init --quiet --bare --initial-branch main "$work/lightpact.git"
git push --quiet "$work/lightpact.git" HEAD:refs/heads/main

try() {
	local image=$1 && shift
	if ! docker run --rm --init --network none --volume "$work:/downloads:ro" --workdir /root --env "COMMIT=$(git rev-parse HEAD)" \
		"$image" timeout 15m bash /downloads/new-user.sh "$@" >"$work/log" 2>&1; then
		tail -n 60 "$work/log"
		echo "FAIL $*"
		exit 1
	fi
	echo "ok   $*"
}

native=$(go env GOHOSTARCH) foreign=arm64
[ "$native" = amd64 ] || foreign=amd64
try "$clean" archive "$native"
try "$clean" package "$native"
try "$tools" archive "$foreign"
try "$tools" package "$foreign"
try "$tools" shells_and_systemd "$native"
try "$tools" go_install "$native"
