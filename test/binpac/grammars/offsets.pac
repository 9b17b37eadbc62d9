type At(offset: int) = record { pad: uint8[offset & 1]; n: uint8; } &let { given = offset; };
type Inner = record {
    n:    uint8;
    data: bytestring &length=n & 3;
    :     padding align 4;
    at:   At(offsetof(at) + n);
    :     padding to n + 5;
    skip: uint8;
    :     padding[skip - 1];
    last: uint8;
} &let { where = offsetof(last); size = sizeof(at) * 10 + sizeof(data); };
type Static = record { a: uint8; : padding align 2; b: uint16; : padding to 5; : padding[1]; };
type Unit = record { lead: uint8; inner: Inner; fixed: Static; } &let { where = offsetof(fixed); size = sizeof(fixed); };
