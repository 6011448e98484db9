#!/bin/sh
# Installs each named program that is missing, from Debian's packages or Homebrew.
set -eu

missing=
for program in "$@"; do
	PATH=$PATH:/usr/sbin command -v "$program" >/dev/null || missing="$missing $program"
done
[ -n "$missing" ] || exit 0

if command -v apt-get >/dev/null; then
	packages=
	for program in $missing; do
		case $program in
		lp_solve) packages="$packages lp-solve" ;;
		cbc) packages="$packages coinor-cbc" ;;
		docker) packages="$packages docker.io" ;;
		*) packages="$packages $program" ;;
		esac
	done
	sudo=
	[ "$(id -u)" = 0 ] || sudo=sudo
	$sudo apt-get update -qq
	# shellcheck disable=SC2086 # a list of names
	$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages >/dev/null
elif command -v brew >/dev/null; then
	# shellcheck disable=SC2086 # a list of names
	brew install $missing
else
	echo "Install these with your package manager, then run this again:$missing" >&2
	exit 1
fi
