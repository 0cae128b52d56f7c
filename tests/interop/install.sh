#!/bin/sh
# Installs the Debian packages that the interop tests need, unless they are there.
# Without root or sudo it unpacks them into the user's cache, where the tests find them.
set -eu

packages="yaz libyaz-dev idzebra-2.0 idzebra-2.0-examples tshark tcpdump erlang-src ldap-utils ca-certificates openssl libxml2-utils"
packages="$packages libsasl2-modules snmp socat curl"
# These are only ever unpacked, since installing them would start a service.
servers="krb5-kdc krb5-admin-server krb5-user slapd snmpd"
cache="${XDG_CACHE_HOME:-$HOME/.cache}/berlens-interop"

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian or Ubuntu. Install what corresponds to these yourself: $packages $servers" >&2
  exit 0
fi

not_installed() {
  for package in "$@"; do
    if [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
      printf ' %s' "$package"
    fi
  done
}

# shellcheck disable=SC2086
missing="$(not_installed $packages)" missing_servers="$(not_installed $servers)"
if [ "$(cat "$cache/unpacked" 2>/dev/null)" = "$missing$missing_servers" ]; then
  exit 0
fi

# $1 is the command that gives root's rights.
install_with() {
  echo "Installing$missing"
  "$1" apt-get -qq update
  # shellcheck disable=SC2086
  "$1" env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends $missing >/dev/null
  missing=""
}

unpack() {
  rm -rf "$cache"
  mkdir -p "$cache/lists/partial" "$cache/apt/archives/partial" "$cache/root"
  set -- -qq -o "Dir::State::Lists=$cache/lists" -o "Dir::Cache=$cache/apt" -o Debug::NoLocking=1
  apt-get "$@" update
  # shellcheck disable=SC2086
  apt-get "$@" install -y --download-only --no-install-recommends $missing
  for archive in "$cache"/apt/archives/*.deb; do
    dpkg-deb -x "$archive" "$cache/root"
  done
  rm -rf "$cache/lists" "$cache/apt"
  echo "$missing" >"$cache/unpacked"
}

if [ -z "$missing" ]; then
  :
elif [ "$(id -u)" = 0 ]; then
  install_with env
elif command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }; then
  install_with sudo
fi

missing="$missing$missing_servers"
if [ -n "$missing" ]; then
  echo "Unpacking$missing into $cache"
  unpack
fi
