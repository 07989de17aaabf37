#!/bin/sh
# Installs what the checks need, and does nothing if it is all there. The Makefile calls it.
#   system    packages, on Debian and Ubuntu. Elsewhere the tests say what they miss.
#   wine      the packages for `make wine`, likewise
#   linters   the Go linter and the pages' tools, inside the checkout
#   has_node  succeeds if Node is there and new enough
set -eu
cd "$(dirname "$0")/.."

packages="chromium fonts-dejavu-core nodejs npm gcc libc6-dev curl ffmpeg iproute2 nginx-light libnginx-mod-stream caddy apache2-bin haproxy openssh-server tzdata
  qemu-system-x86 busybox-static bluez bluez-test-tools dbus kmod xz-utils
  firefox-esr webkit2gtk-driver xvfb pulseaudio pulseaudio-utils openssl osslsigncode desktop-file-utils"
linter=2.15.0

installed() {
  case $1 in
  nodejs) command -v node >/dev/null ;; # often from a version manager
  npm) command -v npm >/dev/null ;;
  *) dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed' ;;
  esac
}

system() {
  command -v apt-get >/dev/null || return 0
  missing=
  for package in $packages; do installed "$package" || missing="$missing $package"; done
  # The VM test downloads a kernel package, so it needs apt's lists too.
  [ -n "$missing" ] || [ -z "$(apt-cache pkgnames linux-image | head -n 1)" ] || return 0

  sudo=
  [ "$(id -u)" = 0 ] || sudo=sudo
  echo "Installing:${missing:- the package lists}"
  $sudo apt-get update -qq || { echo "Could not install them; going on without."; return 0; }
  offered=
  for package in $missing; do
    # Ubuntu has Chromium only as a snap, which is the user's to install.
    if LC_ALL=C apt-cache policy "$package" | grep -q 'Candidate: [0-9]'; then offered="$offered $package"; fi
  done
  # shellcheck disable=SC2086 # a list of words
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $offered >/dev/null
  # The tests start servers of their own. Those that came with the packages must not stay open to the network.
  for service in nginx-light:nginx caddy:caddy haproxy:haproxy openssh-server:ssh openssh-server:ssh.socket snapserver:snapserver snapclient:snapclient; do
    case "$offered " in *" ${service%:*} "*) $sudo systemctl disable --now "${service#*:}" 2>/dev/null || true ;; esac
  done
}

wine() {
  packages="wine wine64 binutils-mingw-w64-x86-64"
  system
}

has_node() {
  command -v npm >/dev/null && node -e 'process.exit(parseInt(process.versions.node) < 18 ? 1 : 0)'
}

linters() {
  mkdir -p .cache
  : >.cache/skipped
  if has_node && [ -z "$(find node_modules -maxdepth 0 -newer package-lock.json 2>/dev/null)" ]; then
    npm ci --no-audit --no-fund
    touch node_modules
  fi
  if ! golangci-lint version 2>/dev/null | grep -q "version $linter"; then
    echo "Building golangci-lint $linter"
    # A quick build is worth more here than a quick program.
    GOBIN="$PWD/.cache/bin" CGO_ENABLED=0 GOGC=off GOMEMLIMIT=1GiB go install -trimpath -ldflags=-s \
      -gcflags='all=-l -dwarf=false' "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$linter"
  fi
}

"$1"
