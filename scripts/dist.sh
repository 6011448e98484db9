#!/usr/bin/env bash
# Builds archives and Debian packages for Linux into dist/, and checks that macOS
# and Windows builds compile. It needs a git checkout and GNU tar.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

nfpm_version=v2.48.0
root=$PWD nfpm=$PWD/bin/nfpm-$nfpm_version
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The same commit gives the same bytes.
SOURCE_DATE_EPOCH=$(git log -1 --format=%ct)
export SOURCE_DATE_EPOCH CGO_ENABLED=0
build() { go build -trimpath -buildvcs=true -ldflags='-s -w' "$@"; }

if [ ! -x "$nfpm" ]; then
	GOBIN=$root/bin go install "github.com/goreleaser/nfpm/v2/cmd/nfpm@$nfpm_version"
	mv bin/nfpm "$nfpm"
fi

licences() {
	{ go env GOROOT | sed 's/^/Go /'; GOOS=linux go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/lightpact; } |
		sort -u | while read -r module dir; do
		printf '\n======== %s ========\n\n' "$module"
		find "$dir/" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) | sort | xargs -r -d '\n' cat
	done
}

# All but the program is the same for every processor.
mkdir -p "$work/common/completions"
build -o "$work/lightpact" ./cmd/lightpact
for shell in bash zsh fish; do
	"$work/lightpact" completion $shell >"$work/common/completions/lightpact.$shell"
done
git ls-files README.md LICENSE configs docs ':!*.go' | tar -cT - | tar -xC "$work/common" --no-same-permissions
cp packaging/lightpact@.service "$work/common"
cp -r packaging/debian "$work"
licences >"$work/common/THIRD-PARTY-LICENSES"
version=$("$work/lightpact" version | sed -n 's/^lightpact v//p')
: "${version:?Go could not tell the version from this checkout}"
# To Debian, ~ marks a version before the release, and - a packager's revision.
debian_version=$(sed 's/-/~/; s/-/./g' <<<"$version")

mkdir -p dist
rm -f dist/lightpact_* dist/SHA256SUMS
for arch in amd64 arm64; do
	name=lightpact_${version}_linux_$arch
	cp -r "$work/common" "$work/$name"
	GOOS=linux GOARCH=$arch build -o "$work/$name/lightpact" ./cmd/lightpact
	find "$work/$name" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
	tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -c "$name" | gzip -n >"dist/$name.tar.gz"
	(cd "$work/$name" && ARCH=$arch VERSION=$debian_version "$nfpm" package --config "$root/packaging/nfpm.yaml" --packager deb --target "$root/dist" >/dev/null)
done
(cd dist && sha256sum lightpact_* | tee SHA256SUMS)

# No one runs these, so they are not worth optimising.
for platform in darwin/arm64 windows/amd64; do
	GOOS=${platform%/*} GOARCH=${platform#*/} build -gcflags='all=-N -l' -o /dev/null ./cmd/lightpact
	echo "$platform compiles"
done
