#!/bin/sh
# Records curl.pcap here, and ws.pcap in ../websocket. Needs curl, dumpcap, npm, and the right to make a namespace.
set -eu
cd "$(dirname "$0")"

if [ "${1:-}" != inside ]; then
  modules=$(mktemp -d)
  trap 'rm -r "$modules"' EXIT
  npm install --silent --prefix "$modules" ws@8
  NODE_PATH="$modules/node_modules" unshare --map-root-user --net sh record.sh inside
  exit
fi

ip link set lo up mtu 1500
record() {
  dumpcap -q -P -i lo -w - >"$2" &
  sleep 3
  node "$1"
  sleep 1
  kill $!
  wait
}
record curl-peers.mjs curl.pcap
record ../websocket/ws-peers.mjs ../websocket/ws.pcap
