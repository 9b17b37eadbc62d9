# Inputs: 00 01 02 10 ?? ?? ??
type Little = uint16 &byteorder=littleendian;
type Pair = record { a: uint16; b: int32; };
type Fixed = record { pair: Pair; } &byteorder=bigendian;
type Format = record { flags: uint8; } &let { byteorder = (flags & 1) ? littleendian : bigendian; };
type Choice(kind: int) = case kind of { 0 -> wide: int64; 1 -> pairs: Pair[2]; default -> fixed: Fixed; };
type Given(order: int) = record { n: uint32; } &byteorder=order;
type Marked = record {
    format: Format;
    n:      int16;
    big:    uint16 &byteorder=bigendian;
    little: Little;
    choice: Choice(n & 3);
    raw:    bytestring &length=6;
} &let { inner: Pair withinput raw; } &byteorder=format.byteorder;
type Unit = record { marked: Marked; after: uint16; given: Given(after & 1); };
