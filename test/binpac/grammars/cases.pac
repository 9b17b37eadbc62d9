enum Kind { NONE, ONE, TWO };
let THREE = 3;
type Body(kind: uint8) = case kind of { NONE -> none: empty; default -> other: uint8; ONE, TWO -> word: uint16; };
refine casetype Body += { THREE -> three: uint8[3]; };
type Flag(flag: uint8) = case flag of { true -> yes: uint8; false -> no: empty; } &let { given = flag; };
type Unit = record {
    kind: uint8;
    body: Body(kind);
    flag: uint8;
    set:  Flag(flag & 3);
    more: case kind > 0 of { true -> extra: uint8; false -> plain: empty; };
} &let {
    fallback: int = body.other;
    strict:   int = flag == 0 ? body.word : 0;
    checked:  int = case kind of { 0, 1, 2 -> 1; 3 -> extra; };
};
refine typeattr Unit += &enforce(kind != 2 || extra < 2);
