#!/bin/sh
# Installs the peers of the benchmark: tshark, YAZ and socat from Debian, and Wiregasm from npm into bin/bench.
set -eu

tests/interop/install.sh
mkdir -p bin/bench
cc -O2 -o bin/bench/apdu tests/bench/peers/apdu.c -lyaz
if [ ! -d bin/bench/node_modules/@goodtools/wiregasm ]; then
  npm install --prefix bin/bench --no-save --no-audit --no-fund @goodtools/wiregasm@1
fi
