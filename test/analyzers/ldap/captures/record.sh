#!/bin/sh
# Records the captures in this folder. Run it as root, with Debian's slapd, ldap-utils, libsasl2-modules, openssl,
# iproute2 and tcpdump. It runs in network and host name namespaces of its own.
set -eu
[ "${1:-}" = isolated ] || exec unshare --net --uts sh "$0" isolated
hostname localhost
ip link set lo up

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
cd "$work"
mkdir data
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem 2>/dev/null

base=dc=example,dc=org
ada="cn=Ada Lovelace,$base"
cat >slapd.conf <<END
include /etc/ldap/schema/core.schema
modulepath /usr/lib/ldap
moduleload back_mdb
TLSCertificateFile $work/cert.pem
TLSCertificateKeyFile $work/key.pem
authz-regexp uid=ada,.* "$ada"
database mdb
directory $work/data
suffix $base
rootdn cn=admin,$base
rootpw secret
END
/usr/sbin/slapadd -f slapd.conf <<END
dn: $base
objectClass: dcObject
objectClass: organization
o: Example

dn: $ada
objectClass: person
sn: Lovelace
userPassword: engine
description: $(printf '%03000d' 0)
END
/usr/sbin/slapd -d 0 -f slapd.conf -h ldap://127.0.0.1 &
server=$!
trap 'kill $server; rm -rf "$work"' EXIT
sleep 1

export LDAPURI=ldap://127.0.0.1 LDAPBASE=$base LDAPTLS_REQCERT=never
admin="-x -D cn=admin,$base -w secret"

record() {
    tcpdump -i lo --immediate-mode -U -Z root -w "$here/$1.pcap" tcp port 389 2>/dev/null &
    recorder=$!
    sleep 1
    "$1" >/dev/null
    sleep 1
    kill $recorder
    wait $recorder
}

filters() {
    sed 's/^(//; s/)$//' "$here/filters.txt" | ldapsearch -x -f - '(%s)' 1.1
}

operations() {
    ldapmodify $admin <<END
dn: cn=Test,$base
changetype: add
objectClass: person
sn: Test

dn: cn=Test,$base
changetype: modify
add: description
description: one
description: two
-
replace: userPassword
userPassword: hidden
-
delete: description

dn: cn=Test,$base
changetype: modrdn
newrdn: cn=Renamed
deleteoldrdn: 1
newsuperior: $base

dn: cn=Renamed,$base
changetype: delete
END
    ldapcompare -x "$ada" sn:Lovelace || true
    ldapwhoami -x -D "$ada" -w wrong 2>&1 || true
    ldapsearch -x -E pr=1/noprompt 1.1
}

sasl() {
    digest="-Q -Y DIGEST-MD5 -U ada -w engine"
    # Small buffers, so that the entry spans several.
    ldapsearch $digest -O maxssf=1,maxbufsize=1024 '(sn=Lovelace)' description
    ldapsearch $digest -O minssf=56 '(sn=sealed)'
    ldapsearch -Q -Y SCRAM-SHA-256 -U ada -w engine '(sn=plain)'
}

starttls() {
    ldapwhoami -ZZ $admin
}

for capture in filters operations sasl starttls; do record $capture; done
