# The Debian package. scripts/dist.sh runs nfpm in the folder that becomes the archive.
name: lightpact
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: net
priority: optional
maintainer: The lightpact project <lightpact@localhost>
homepage: https://github.com/lightpact/lightpact
license: Apache-2.0
description: |
  disaster recovery negotiated between rival telecom carriers
  Plans each carrier's recovery of its optical network, and negotiates which
  lightpaths carriers sell each other and who repairs what. No carrier shows
  its network to another.
depends: [passwd]
recommends: [coinor-cbc, lp-solve]
umask: 0o022
contents:
  - {src: lightpact, dst: /usr/bin/lightpact}
  - {src: lightpact@.service, dst: /lib/systemd/system/lightpact@.service}
  - {src: completions/lightpact.bash, dst: /usr/share/bash-completion/completions/lightpact}
  - {src: completions/lightpact.zsh, dst: /usr/share/zsh/vendor-completions/_lightpact}
  - {src: completions/lightpact.fish, dst: /usr/share/fish/vendor_completions.d/lightpact.fish}
  - {src: configs, dst: /usr/share/lightpact/configs, type: tree}
  - {src: docs, dst: /usr/share/doc/lightpact/docs, type: tree}
  - {src: README.md, dst: /usr/share/doc/lightpact/README.md}
  - {src: LICENSE, dst: /usr/share/doc/lightpact/copyright}
  - {src: THIRD-PARTY-LICENSES, dst: /usr/share/doc/lightpact/THIRD-PARTY-LICENSES}
scripts:
  postinstall: ../debian/postinst
  preremove: ../debian/prerm
  postremove: ../debian/postrm
