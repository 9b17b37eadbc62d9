#!/bin/bash
# Records the captures in this folder on loopback. Needs openssl 3, tcpdump and the right to capture.
set -euo pipefail
out=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work"
port=24433

issue() {
  local name=$1
  shift
  openssl req -x509 -config /dev/null -nodes -utf8 -days 3650 -keyout "$name.key" -out "$name.crt" "$@" 2>/dev/null
}
signed=(-CA ca.crt -CAkey ca.key)
issue ca -newkey rsa:2048 -set_serial 1 -subj '/C=CH/O=Zürich, Ltd./CN=Test CA' \
  -addext 'basicConstraints=critical,CA:true,pathlen:0'
issue server -newkey ec -pkeyopt ec_paramgen_curve:P-256 -set_serial 0x80ff -subj '/CN=server' "${signed[@]}" \
  -addext 'subjectAltName=DNS:*.example.test,IP:192.0.2.1,IP:2001:db8::1,email:a@example.test,URI:urn:test' \
  -addext 'basicConstraints=CA:false' -addext '1.3.6.1.4.1.32473.1=DER:0500'
issue client -newkey ed25519 -set_serial -2 -subj '/CN=client+UID=7' "${signed[@]}" -addext 'keyUsage=digitalSignature'
cp server.crt "$out"

printf 'V\t360101000000Z\t\t80FF\tunknown\t/CN=server\n' >index
openssl ocsp -index index -CA ca.crt -rsigner ca.crt -rkey ca.key -resp_no_certs -issuer ca.crt -cert server.crt \
  -noverify -respout "$out/status.der" >/dev/null

# record NAME 'SERVER FLAGS' 'CLIENT FLAGS'...: one connection for each set of client flags.
record() {
  local name=$1 server_flags=$2
  shift 2
  sleep 30 | openssl s_server -quiet -accept "127.0.0.1:$port" -cert server.crt -key server.key -cert_chain ca.crt \
    $server_flags >/dev/null 2>&1 &
  local server=$!
  tcpdump -i lo -U --immediate-mode -w - "host 127.0.0.1 and port $port" >"$out/$name.pcap" 2>/dev/null &
  local capture=$!
  sleep 1
  kill -0 $server $capture
  for flags; do
    (echo ping && sleep 0.5) | openssl s_client -connect "127.0.0.1:$port" -servername www.example.test $flags \
      >/dev/null 2>&1 || true
  done
  sleep 0.3
  kill $capture $server
  port=$((port + 1))
}

record tls12 "-alpn h2 -verify 1 -status_file $out/status.der" \
  '-tls1_2 -alpn h2 -status -maxfraglen 512 -cert client.crt -key client.key -sess_out session' \
  '-tls1_2 -maxfraglen 512 -sess_in session'
record tls13 '-groups P-384' '-groups X25519:P-384 -sess_out session' '-groups P-384 -sess_in session'
record tls13-bare '-no_middlebox' '-no_middlebox'
record refused '-tls1_3' '-tls1_2'
record dtls12 '-dtls -listen -mtu 400' '-dtls1_2'
record dtls10 '-dtls1 -cipher DEFAULT@SECLEVEL=0' '-dtls1 -cipher DEFAULT@SECLEVEL=0'
