# The data of each type of resource record.

enum Type {
    A = 1, NS, MD, MF, CNAME, SOA, MB, MG, MR, NULL, WKS, PTR, HINFO, MINFO, MX, TXT, RP, AFSDB, X25, ISDN, RT,
    NSAP, NSAP_PTR, SIG, KEY, PX, GPOS, AAAA, LOC, NXT, EID, NIMLOC, SRV, ATMA, NAPTR, KX, CERT, A6, DNAME, SINK,
    OPT, APL, DS, SSHFP, IPSECKEY, RRSIG, NSEC, DNSKEY, DHCID, NSEC3, NSEC3PARAM, TLSA, SMIMEA,
    HIP = 55, NINFO, RKEY, TALINK, CDS, CDNSKEY, OPENPGPKEY, CSYNC, ZONEMD, SVCB, HTTPS,
    SPF = 99, UINFO, UID, GID, UNSPEC, NID, L32, L64, LP, EUI48, EUI64,
    TKEY = 249, TSIG, IXFR, AXFR, MAILB, MAILA, ANY, URI, CAA, AVC, DOA, AMTRELAY,
    TA = 32768, DLV, WINS = 65281, WINS_R
};

## RFC 1035, section 3.3.
type CharacterString = record {
    length: uint8;
    text:   bytestring &length=length;
};

## A: RFC 1035, section 3.4.1.
type IPv4Address = bytestring as address &length=4;

## AAAA: RFC 3596, section 2.2.
type IPv6Address = bytestring as address &length=16;

## HINFO: RFC 1035, section 3.3.2.
type HostInformation = record {
    cpu: CharacterString;
    os:  CharacterString;
};

## MX: RFC 1035, section 3.3.9.
type MailExchange = record {
    preference: uint16;
    exchange:   Name;
};

## SOA: RFC 1035, section 3.3.13.
type StartOfAuthority = record {
    mname:   Name;
    rname:   Name;
    serial:  uint32;
    refresh: uint32;
    retry:   uint32;
    expire:  uint32;
    minimum: uint32;
};

## LOC: RFC 1876, section 2.
type Location = record {
    version:   uint8;
    size:      uint8;
    horiz_pre: uint8;
    vert_pre:  uint8;
    latitude:  uint32;
    longitude: uint32;
    altitude:  uint32;
};

## SRV: RFC 2782.
type Service = record {
    priority: uint16;
    weight:   uint16;
    port:     uint16;
    target:   Name;
};

## NAPTR: RFC 3403, section 4.1.
type NamingAuthorityPointer = record {
    order:       uint16;
    preference:  uint16;
    flags:       CharacterString;
    services:    CharacterString;
    regexp:      CharacterString;
    replacement: Name;
};

## SSHFP: RFC 4255, section 3.1.
type SSHFingerprint = record {
    algorithm:   uint8;
    type:        uint8;
    fingerprint: bytestring &restofdata;
};

## TLSA: RFC 6698, section 2.1.
type CertificateAssociation = record {
    usage:         uint8;
    selector:      uint8;
    matching_type: uint8;
    association:   bytestring &restofdata;
};

## URI: RFC 7553, section 4.5.
type ResourceIdentifier = record {
    priority: uint16;
    weight:   uint16;
    target:   bytestring &restofdata;
};

## CAA: RFC 8659, section 4.1.
type CertificationAuthority = record {
    flags: uint8;
    tag:   CharacterString;
    value: bytestring &restofdata;
};

# DNSSEC

## RFC 4034, appendix A.1, and its successors. Ed25519 and Ed448 are RFC 8080's.
enum Algorithm {
    RSAMD5 = 1, DH, DSA, RSASHA1 = 5, DSA_NSEC3_SHA1, RSASHA1_NSEC3_SHA1, RSASHA256, RSASHA512 = 10,
    ECC_GOST = 12, ECDSAP256SHA256, ECDSAP384SHA384, ED25519, ED448
};

## DNSKEY: RFC 4034, section 2.1.
type PublicKey = record {
    flags:     uint16;
    protocol:  uint8;
    algorithm: uint8 as Algorithm;
    key:       bytestring &restofdata;
};

## RRSIG: RFC 4034, section 3.1.
type Signature = record {
    type_covered: uint16 as Type;
    algorithm:    uint8 as Algorithm;
    labels:       uint8;
    original_ttl: uint32;
    expiration:   uint32;
    inception:    uint32;
    key_tag:      uint16;
    signer:       Name;
    signature:    bytestring &restofdata;
};

## NSEC: RFC 4034, section 4.1.
type NextSecure = record {
    next:  Name;
    types: TypeBitmap[];
};

## RFC 4034, section 4.1.2: which of a window's 256 types exist.
type TypeBitmap = record {
    window: uint8;
    length: uint8;
    bitmap: bytestring &length=length;
};

## DS: RFC 4034, section 5.1.
type DelegationSigner = record {
    key_tag:     uint16;
    algorithm:   uint8 as Algorithm;
    digest_type: uint8;
    digest:      bytestring &restofdata;
};

## NSEC3: RFC 5155, section 3.2.
type HashedNextSecure = record {
    parameters: HashParameters;
    next_hash:  CharacterString;
    types:      TypeBitmap[];
};

## NSEC3PARAM: RFC 5155, section 4.2.
type HashParameters = record {
    algorithm:  uint8;
    flags:      uint8;
    iterations: uint16;
    salt:       CharacterString;
};

# EDNS

enum OptionCode {
    NSID = 3, DAU = 5, DHU, N3U, CLIENT_SUBNET, EXPIRE, COOKIE, TCP_KEEPALIVE, PADDING, CHAIN, KEY_TAG, EXTENDED_ERROR
};

## OPT: RFC 6891, section 6.1. It reuses the record's class and TTL, and adds eight bits to the header's rcode.
type EDNS(class: uint16, ttl: uint32, header_rcode: uint8) = record {
    options: Option[];
} &let {
    udp_payload_size: uint16 = class;
    rcode:            uint16 = (ttl >> 24) << 4 | header_rcode;
    version:          uint8 = (ttl >> 16) & 0xff;
    dnssec_ok:        bool = (ttl & 0x8000) != 0;
};

## RFC 6891, section 6.1.2. The keepalive timeout (RFC 7828) is in tenths of a second, and a query leaves it out.
type Option = record {
    code:   uint16 as OptionCode;
    length: uint16;
    value:  case code of {
        DAU, DHU, N3U  -> algorithms: uint8[];
        CLIENT_SUBNET  -> subnet:     ClientSubnet;
        COOKIE         -> cookie:     Cookie;
        TCP_KEEPALIVE  -> timeout:    uint16[];
        KEY_TAG        -> key_tags:   uint16[];
        EXTENDED_ERROR -> error:      ExtendedError;
        default        -> opaque:     bytestring &restofdata;
    } &length=length;
};

## RFC 7871, section 6. The address has only the bytes that its prefix needs.
type ClientSubnet = record {
    family:        uint16;
    source_prefix: uint8;
    scope_prefix:  uint8;
    address:       bytestring &restofdata;
};

## RFC 7873, section 4.
type Cookie = record {
    client: bytestring &length=8;
    server: bytestring &restofdata;
};

## RFC 8914, section 2.
type ExtendedError = record {
    info_code:  uint16;
    extra_text: bytestring &restofdata;
};

# Service bindings

enum ParameterKey { MANDATORY, ALPN, NO_DEFAULT_ALPN, PORT, IPV4HINT, ECH, IPV6HINT, DOHPATH };

## SVCB and HTTPS: RFC 9460, section 2.2. A priority of 0 makes the record an alias.
type ServiceBinding = record {
    priority:   uint16;
    target:     Name;
    parameters: ServiceParameter[];
};

## RFC 9460, sections 7 and 8.
type ServiceParameter = record {
    key:    uint16 as ParameterKey;
    length: uint16;
    value:  case key of {
        MANDATORY -> keys:      uint16[];
        ALPN      -> protocols: CharacterString[];
        PORT      -> port:      uint16;
        IPV4HINT  -> ipv4:      IPv4Address[];
        IPV6HINT  -> ipv6:      IPv6Address[];
        default   -> opaque:    bytestring &restofdata;
    } &length=length;
};

# Transaction security

## TKEY: RFC 2930, section 2.
type TransactionKey = record {
    algorithm:  Name;
    inception:  uint32;
    expiration: uint32;
    mode:       uint16;
    error:      uint16 as Rcode;
    key_size:   uint16;
    key:        bytestring &length=key_size;
    other_size: uint16;
    other:      bytestring &length=other_size;
};

## TSIG: RFC 8945, section 4.2.
type TransactionSignature = record {
    algorithm:   Name;
    time_signed: bytestring as uint64 &length=6;
    fudge:       uint16;
    mac_size:    uint16;
    mac:         bytestring &length=mac_size;
    original_id: uint16;
    error:       uint16 as Rcode;
    other_size:  uint16;
    other:       bytestring &length=other_size;
};

# NetBIOS

## NB: RFC 1002, section 4.2.1.3. A "wait" response (section 4.2.16) has the flags alone.
type NetBIOSAddress = record {
    flags:   uint16;
    address: IPv4Address &if($remaining > 0);
};

## NBSTAT: RFC 1002, section 4.2.18.
type NodeStatus = record {
    count:      uint8;
    names:      NodeName[count];
    statistics: bytestring &restofdata;
};

type NodeName = record {
    name:   bytestring &length=15;
    suffix: uint8;
    flags:  uint16;
};
