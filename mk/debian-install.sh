#!/bin/sh
# Installs those of the Debian packages named that are missing.
set -eu

if ! command -v apt-get >/dev/null; then
  echo "This is not Debian. Install your system's equivalents of: $*" >&2
  exit 1
fi

for package; do
  shift
  case $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) in
    installed*) ;;
    *) set -- "$@" "$package" ;;
  esac
done
[ $# -gt 0 ] || exit 0

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

echo "Installing: $*"
case "$*" in *:arm64*) as_root dpkg --add-architecture arm64 ;; esac
as_root apt-get -qq update
as_root env DEBIAN_FRONTEND=noninteractive \
  apt-get -qq -o DPkg::Lock::Timeout=600 install -y --no-install-recommends --no-remove "$@"
