# Negotiation, sessions and trees: [MS-SMB2], sections 2.2.3 to 2.2.10.

enum Dialect {
    SMB_2_0_2 = 0x202, SMB_2_1 = 0x210, SMB_2_WILDCARD = 0x2ff, SMB_3_0 = 0x300, SMB_3_0_2 = 0x302, SMB_3_1_1 = 0x311
};

enum NegotiateContextType {
    PREAUTH_INTEGRITY = 1, ENCRYPTION, COMPRESSION, NETNAME = 5, TRANSPORT, RDMA_TRANSFORM, SIGNING
};

enum ShareType { SHARE_DISK = 1, SHARE_PIPE, SHARE_PRINT };

type Guid = bytestring &length=16;

## Hundreds of nanoseconds since 1601: [MS-DTYP], section 2.3.3.
type FileTime = uint64;

type Dialects(count: uint16) = uint16[count];

## Section 2.2.3. Unless 3.1.1 is offered, the three fields before the dialects mean nothing.
type NegotiateRequest = record {
    structure_size: uint16 &enforce(structure_size == 36);
    dialect_count:  uint16;
    security_mode:  uint16;
    reserved:       uint16;
    capabilities:   uint32;
    client_guid:    Guid;
    context_offset: uint32;
    context_count:  uint16;
    reserved2:      uint16;
    dialects:       Dialects(dialect_count);
    :               padding to context_offset - HEADER_SIZE &if(negotiates_contexts);
    contexts:       NegotiateContext[context_count] &if(negotiates_contexts);
} &origin &let {
    negotiates_contexts: bool = context_count > 0 && offers(dialects, 0, SMB_3_1_1);
};

function offers(dialects: Dialects, from: int, dialect: Dialect): bool =
    from < dialects.length() && (dialects[from] == dialect || offers(dialects, from + 1, dialect));

## Section 2.2.4.
type NegotiateResponse = record {
    structure_size:    uint16 &enforce(structure_size == 65);
    security_mode:     uint16;
    dialect:           uint16 as Dialect;
    context_count:     uint16;
    server_guid:       Guid;
    capabilities:      uint32;
    max_transact_size: uint32;
    max_read_size:     uint32;
    max_write_size:    uint32;
    system_time:       FileTime;
    server_start_time: FileTime;
    security_offset:   uint16;
    security_length:   uint16;
    context_offset:    uint32;
    :                  padding to security_offset - HEADER_SIZE &if(security_length > 0);
    security_buffer:   bytestring &length=security_length;
    :                  padding to context_offset - HEADER_SIZE &if(dialect == SMB_3_1_1 && context_count > 0);
    contexts:          NegotiateContext[context_count] &if(dialect == SMB_3_1_1);
} &origin;

## Section 2.2.3.1. Each starts at a multiple of 8 bytes.
type NegotiateContext = record {
    :            padding[(8 - $offset % 8) % 8];
    type:        uint16 as NegotiateContextType;
    data_length: uint16;
    reserved:    uint32;
    data:        case type of {
        PREAUTH_INTEGRITY -> preauth:         PreauthIntegrity;
        ENCRYPTION        -> ciphers:         Algorithms;
        COMPRESSION       -> compression:     FlaggedAlgorithms;
        NETNAME           -> net_name:        bytestring as utf16le &restofdata;
        TRANSPORT         -> transport_flags: uint32;
        RDMA_TRANSFORM    -> rdma_transforms: FlaggedAlgorithms;
        SIGNING           -> signing:         Algorithms;
        default           -> unknown:         bytestring &restofdata;
    } &length=data_length;
};

## Section 2.2.3.1.1.
type PreauthIntegrity = record {
    hash_count:  uint16;
    salt_length: uint16;
    hashes:      uint16[hash_count];
    salt:        bytestring &length=salt_length;
};

## Sections 2.2.3.1.2 and 2.2.3.1.7.
type Algorithms = record {
    count: uint16;
    ids:   uint16[count];
};

## Sections 2.2.3.1.3 and 2.2.3.1.6.
type FlaggedAlgorithms = record {
    count:    uint16;
    reserved: uint16;
    flags:    uint32;
    ids:      uint16[count];
};

## Section 2.2.5. With `binding`, the connection becomes one more channel of the session in the header.
type SessionSetupRequest = record {
    structure_size:      uint16 &enforce(structure_size == 25);
    flags:               bitfield(uint8) { binding: 0 as bool; };
    security_mode:       uint8;
    capabilities:        uint32;
    channel:             uint32;
    security_offset:     uint16;
    security_length:     uint16;
    previous_session_id: uint64;
    :                    padding to security_offset - HEADER_SIZE &if(security_length > 0);
    security_buffer:     bytestring &length=security_length;
};

## Section 2.2.6.
type SessionSetupResponse = record {
    structure_size:  uint16 &enforce(structure_size == 9);
    flags:           bitfield(uint16) { guest: 0 as bool; anonymous: 1 as bool; encrypt_data: 2 as bool; };
    security_offset: uint16;
    security_length: uint16;
    :                padding to security_offset - HEADER_SIZE &if(security_length > 0);
    security_buffer: bytestring &length=security_length;
};

## Section 2.2.9.
type TreeConnectRequest = record {
    structure_size: uint16 &enforce(structure_size == 9);
    flags:          uint16;
    path_offset:    uint16;
    path_length:    uint16;
    :               padding to path_offset - HEADER_SIZE &if(path_length > 0);
    path:           bytestring as utf16le &length=path_length;
};

## Section 2.2.10.
type TreeConnectResponse = record {
    structure_size: uint16 &enforce(structure_size == 16);
    share_type:     uint8 as ShareType;
    reserved:       uint8;
    share_flags:    uint32;
    capabilities:   uint32;
    maximal_access: uint32;
};
