#!/usr/bin/env bash
# What a new user does, in a container of scripts/test-dist.sh: new-user.sh WAY ARCH
set -euxo pipefail
way=$1 arch=$2 PATH=$PATH:/usr/sbin:/sbin

emulator=
if [ "$arch" != "$(dpkg --print-architecture)" ]; then
	emulator=$(command -v "qemu-$(sed 's/arm64/aarch64/; s/amd64/x86_64/' <<<"$arch")-static")
fi

# use PROGRAM CONFIGS
use() {
	local data
	data=$(mktemp -d)
	$emulator "$1" version | tee version.txt
	grep -q "^commit ${COMMIT:0:12}" version.txt
	grep -q "linux/$arch" version.txt
	$emulator "$1" demo | tee demo.txt
	grep -q 'Round 2' demo.txt
	$emulator "$1" run "$2/tohoku.yaml" --data "$data" --json >run.json
	grep -q '"outcome": "agreed"' run.json
	$emulator "$1" replay "$data"
}

archive() {
	(cd /downloads && sha256sum --check SHA256SUMS)
	tar -xzf /downloads/lightpact_*_linux_"$arch".tar.gz --strip-components 1
	use ./lightpact configs
	ls lightpact@.service completions/lightpact.{bash,zsh,fish} docs/install.md LICENSE
}

install_package() {
	dpkg --force-architecture --force-depends --install /downloads/lightpact_*_"$arch".deb
}

as_lightpact() { setpriv --reuid lightpact --regid lightpact --clear-groups "$@"; }

# A container has no service manager, so this runs the unit's own command as its user.
serve_as_the_unit_does() {
	local command
	as_lightpact lightpact init /usr/share/lightpact/configs/tohoku.yaml --out /var/lib/lightpact
	read -ra command < <(sed -n 's/%i/exchange/g; s/^ExecStart=//p' /lib/systemd/system/lightpact@.service)
	setpriv --reuid lightpact --regid lightpact --clear-groups "${command[@]}" &
	timeout 60 sh -c 'until lightpact status --ready --config /var/lib/lightpact/exchange; do sleep 0.2; done'
	kill $!
	wait $!
}

package() {
	install_package
	use /usr/bin/lightpact /usr/share/lightpact/configs
	[ -z "$emulator" ] || return 0
	serve_as_the_unit_does
	install_package
	dpkg --purge lightpact
	test ! -e /usr/bin/lightpact
	test -s /var/lib/lightpact/exchange/signing.key
}

shells_and_systemd() {
	install_package
	systemd-analyze verify --man=false lightpact@east.service 2>&1 | tee verify.txt
	test ! -s verify.txt
	bash -c 'source /usr/share/bash-completion/bash_completion; __load_completion lightpact
		COMP_WORDS=(lightpact stu) COMP_CWORD=1 COMP_LINE="lightpact stu" COMP_POINT=13
		__start_lightpact 2>/dev/null; echo "${COMPREPLY[@]}"' | grep study
	fish -c 'complete --do-complete "lightpact stu"' | grep study
	zsh -c 'autoload compinit; compinit -D; print $_comps[lightpact]' | grep _lightpact
}

go_install() {
	export GOBIN=$HOME/bin CGO_ENABLED=0
	git config --global safe.directory '*'
	git clone file:///downloads/lightpact.git clone
	go -C clone install ./cmd/lightpact
	mv clone/configs .
	rm -rf clone
	use bin/lightpact configs

	# By its module path, with git told to look for that in the same place.
	rm bin/lightpact
	git config --global url.file:///downloads/lightpact.git.insteadOf https://github.com/lightpact/lightpact
	GOPRIVATE=github.com/lightpact GONOSUMDB='*' go install github.com/lightpact/lightpact/cmd/lightpact@main
	use bin/lightpact configs
}

"$way"
