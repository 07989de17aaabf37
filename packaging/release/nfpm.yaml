# The Debian package. The release tool sets the variables; STAGE holds the archive's files.
name: antiphase
version: ${VERSION}
arch: ${ARCH}
maintainer: ${MAINTAINER}
section: misc
priority: optional
recommends: [ca-certificates]
suggests: [bluez, xdg-utils]
description: |
  bilateral stimulation on separate devices that share a clock
  Antiphase alternates a buzz, a tone or a moving dot between left and right,
  on phones, game controllers and motors. It holds the therapist's console,
  its server, and the program for standalone units.
  It is not a certified medical device.
umask: 0o022
deb:
  compression: gzip
contents:
  - {src: "${STAGE}/antiphase", dst: /usr/bin/antiphase, expand: true, file_info: {mode: 0o755}}
  - {src: "${STAGE}/service/*.service", dst: /usr/lib/systemd/system/, expand: true}
  - {src: "${STAGE}/service/unit.toml", dst: /etc/antiphase/unit.toml, expand: true, type: config|noreplace}
  - {src: "${STAGE}/desktop/antiphase.desktop", dst: /usr/share/applications/antiphase.desktop, expand: true}
  - {src: "${STAGE}/desktop/antiphase.svg", dst: /usr/share/icons/hicolor/scalable/apps/antiphase.svg, expand: true}
  - {src: "${STAGE}/man/*.gz", dst: /usr/share/man/man1/, expand: true}
  - {src: "${STAGE}/completions/antiphase.bash", dst: /usr/share/bash-completion/completions/antiphase, expand: true}
  - {src: "${STAGE}/completions/_antiphase", dst: /usr/share/zsh/vendor-completions/_antiphase, expand: true}
  - {src: "${STAGE}/completions/antiphase.fish", dst: /usr/share/fish/vendor_completions.d/antiphase.fish, expand: true}
  - {src: "${STAGE}/*.md", dst: /usr/share/doc/antiphase/, expand: true}
  - {src: "${STAGE}/THIRD-PARTY.txt", dst: /usr/share/doc/antiphase/THIRD-PARTY.txt, expand: true}
  - {src: "${STAGE}/docs", dst: /usr/share/doc/antiphase/docs, expand: true, type: tree}
