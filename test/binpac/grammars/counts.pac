type Pair = record { a: uint8; b: uint8; };
type Maybe(kind: uint8) = case kind of { 0 -> none: empty; default -> one: uint8; };
type Aligned = record { n: uint8; data: uint8[n & 3]; : padding align 2; };
type Unit = record {
    kind: uint8;
    n:    uint8;
    body: case kind of {
        0 -> maybes:  Maybe(n & 1)[n];
        1 -> words:   uint16[n / 2] &length=n;
        2 -> pairs:   Pair[] &length=n;
        3 -> bits:    Pair[n / 8 + 1 * (n > (n / 8) * 8)];
        default -> aligned: Aligned[n];
    };
    last: uint8;
};
