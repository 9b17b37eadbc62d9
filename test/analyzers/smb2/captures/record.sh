#!/bin/bash
# Records these captures from Debian's samba and smbclient, on the loopback of a network namespace of its own.
# Run it as root. It needs samba, smbclient, tcpdump, iproute2 and openssl.
set -euo pipefail
[ "${1:-}" = inside ] || exec unshare --net --uts --pid --fork --mount-proc "$0" inside

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
hostname server
ip link set lo mtu 1500 up

mkdir share state
# The tests make the same bytes: AES-128-CTR over zeros, with a key and a counter of zeros.
zeros=$(printf '%032d' 0)
noise() { head -c "$1" /dev/zero | openssl enc -aes-128-ctr -K "$zeros" -iv "$zeros"; }
{ printf '%%PDF-1.7\n'; noise 70000; } > share/report.pdf
printf 'A note to put on the share.\n' > note.txt
noise 9000 > noise.bin

cat > smb.conf <<CONF
[global]
netbios name = SERVER
interfaces = lo
bind interfaces only = yes
load printers = no
smb2 max read = 65536
private dir = $work/state
lock directory = $work/state
state directory = $work/state
cache directory = $work/state
pid directory = $work/state
ncalrpc dir = $work/state/rpc
log file = $work/state/log
[share]
path = $work/share
read only = no
CONF
printf 'secret\nsecret\n' | smbpasswd -c smb.conf -s -a root
smbd --foreground --no-process-group --configfile smb.conf &
sleep 2

record() {
    local name=$1 commands=$2
    shift 2
    tcpdump -i lo -U --immediate-mode -B 16384 -w - tcp > "$here/$name.pcap" 2> /dev/null &
    local recorder=$!
    sleep 1
    smbclient //127.0.0.1/share --configfile smb.conf --user root%secret --command "$commands" "$@"
    sleep 1
    kill "$recorder"
    wait "$recorder" || true
}

record transfers 'get report.pdf; put noise.bin'
record netbios 'mkdir docs; put note.txt docs/note.txt; rename docs/note.txt docs/café.txt; get docs/café.txt back.txt; del docs/café.txt' \
    --port 139 --option 'client min protocol=NT1' --max-protocol SMB2_10
record encrypted 'put note.txt' --client-protection encrypt
