#!/bin/sh
# Installs Chromium and Firefox unless they are there, from the system's packages where that is allowed.
# Where it is not, Playwright's own Chromium serves.
set -eu

has() {
  for name in "$@"; do
    if command -v "$name" >/dev/null; then return 0; fi
  done
  return 1
}

has_chromium() { has "${CHROMIUM:-chromium}" chromium-browser google-chrome; }

packages=""
has_chromium || packages="chromium fonts-dejavu-core"
has "${FIREFOX:-firefox-esr}" firefox || packages="$packages firefox-esr"
[ -n "$packages" ] || exit 0

as_root=""
if [ "$(id -u)" != 0 ]; then as_root="sudo -n"; fi
if has apt-get && $as_root true 2>/dev/null; then
  $as_root apt-get update -qq
  for package in $packages; do
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$package" >/dev/null ||
      echo "$package could not be installed." >&2
  done
fi
has_chromium || npx playwright-core install chromium
