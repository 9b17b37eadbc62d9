# Inputs: 00 01 02 00000001 00000002 00000000 80000000 ffffffff 7fffffff
type Item = record { n: uint8; b: bytestring &length=n & 1; };
type Unit = record {
    kind: uint8;
    n:    uint32;
    body: case kind of { 0 -> b: bytestring &length=n; 1 -> words: uint16[n]; default -> items: Item[n - 1]; };
};
