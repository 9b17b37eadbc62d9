type Words = record { n: uint8; words: uint16[n & 1]; };
type Framed = record { size: uint8; kind: uint8; rest: bytestring &restofdata; } &length=size + 2;
type Short = record { size: uint8; words: Words; } &length=size + 3;
type Nested = record { size: uint8; inner: Framed; rest: uint8[]; } &length=size + 4;
type Unit = record {
    kind: uint8;
    size: uint8;
    body: case kind of {
        0 -> words:  Words &length=size;
        1 -> framed: Framed;
        2 -> nested: Nested;
        3 -> signed_size: bytestring &length=size - 2;
        default -> cut: Short;
    };
    tail: case size & 1 of { 0 -> rest: bytestring &restofdata; 1 -> list: Words[]; } &length=size * 2;
    last: uint8;
};
