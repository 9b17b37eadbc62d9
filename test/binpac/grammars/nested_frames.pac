type Size = record { n: uint8; } &length=1;
type Chunk = record { n: uint8; data: bytestring &restofdata; } &length=(n & 3) + 1;
type Data(n: int) = record { data: bytestring &length=n; };
type Chunks = Chunk[] &until($element.n == 0);
type Body(n: uint8) = case n of {
    0    -> idle:    empty;
    1    -> chunks:  Chunks;
    2, 3 -> data:    Data(n);
    4    -> pair:    bytestring &length=2;
};
type Stream = record { size: Size; body: Body(size.n); last: Chunk; };
