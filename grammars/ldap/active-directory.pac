# Attribute values that Active Directory sends in binary.

## [MS-DTYP], section 2.3.4.2.
type GUID = record {
    data1: uint32;
    data2: uint16;
    data3: uint16;
    data4: bytestring &length=8;
} &byteorder=littleendian;

## A security identifier: [MS-DTYP], section 2.4.2.2.
type SID = record {
    revision:            uint8 &enforce(revision == 1);
    subAuthorityCount:   uint8 &enforce(subAuthorityCount <= 15);
    identifierAuthority: bytestring as uint64 &length=6;
    subAuthority:        uint32[subAuthorityCount] &byteorder=littleendian;
};

## The `NtVer` of an LDAP ping: [MS-ADTS], section 6.3.1.1.
type NetlogonVersion = uint32 &byteorder=littleendian;
