#!/bin/sh
# Installs what the checks need, and does nothing if it is all there. The Makefile calls it.
#   system    packages, on Debian and Ubuntu. Elsewhere the tests say what they miss.
#   wine      the packages for `make wine`, likewise
#   linters   the Go linter, Ruff and the pages' tools, inside the checkout
#   firmware  MicroPython: from PATH, the system's packages or conda-forge
#   has_node  succeeds if Node is there and new enough
set -eu
cd "$(dirname "$0")/.."

packages="chromium chromium-headless-shell fonts-dejavu-core nodejs npm gcc libc6-dev curl ffmpeg iproute2 nginx-light libnginx-mod-stream caddy apache2-bin haproxy openssh-server tzdata
  qemu-system-x86 busybox-static bluez bluez-test-tools dbus kmod xz-utils
  firefox-esr webkit2gtk-driver xvfb pulseaudio pulseaudio-utils openssl osslsigncode desktop-file-utils"
linter=2.15.0
ruff=0.16.9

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

# from_conda PROGRAM VERSION puts a program of conda-forge's into .cache/bin, if there is a way to get it.
from_conda() {
  for conda in micromamba mamba conda; do
    command -v "$conda" >/dev/null || continue
    echo "Installing $1 from conda-forge"
    rm -rf ".cache/$1"
    "$conda" create -q -y -p "$PWD/.cache/$1" --override-channels -c conda-forge "$1=$2" >/dev/null || continue
    mkdir -p .cache/bin
    ln -sf "../$1/bin/$1" ".cache/bin/$1"
    return 0
  done
}

# The firmware is written for 1.28 and later.
has_micropython() {
  micropython -c 'import sys; sys.exit(int(sys.implementation.version[:2] < (1, 28)))' 2>/dev/null
}

firmware() {
  PATH="$PWD/.cache/bin:$PATH"
  has_micropython && return 0
  if LC_ALL=C apt-cache policy micropython 2>/dev/null | grep -Eq 'Candidate: 1\.(2[89]|[3-9][0-9])'; then
    packages=micropython
    system
  fi
  has_micropython || from_conda micropython 1.29
}

linters() {
  mkdir -p .cache
  command -v ruff >/dev/null || from_conda ruff "$ruff"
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
