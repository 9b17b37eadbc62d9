# Inputs: 00 01 02 80 ff c0000016 ffffffff ?? ??
enum Status { DONE, BUSY = 5, LATER, AGAIN = BUSY, TEN = 010, MORE = 0xC0000016, ALL = 0xffffffff, };
let LIMIT = 200;
let SMALL: uint8 = 300;
function half(n: uint8): int8 = n + 100;
function width(kind: uint8): uint16 = case kind of { 0, 1 -> 70000; default -> kind; };
refine casefunc width += { 2 -> LIMIT + SMALL; };
type Taken(flag: bool, small: uint8, wide: uint64) = record { } &let { f = flag; s = small; w = wide; };
type Unit = record {
    status: uint32;
    a:      uint8;
    b:      uint16;
    s:      int8;
    taken:  Taken(a & 0x80, b, s);
    known:  case status of { MORE -> more: uint8; ALL -> all: uint8; default -> other: empty; };
} &let {
    sum = a + a;
    same = a;
    first_branch = s < 0 ? a : 300;
    widest = case a & 1 of { 0 -> a; default -> b; };
    wrapped: uint64 = status - 2;
    negative: int64 = b - 65000;
    above: bool = status > -1;
    is_more: bool = status == MORE;
    items: int = LATER * 100 + AGAIN * 10 + TEN;
    loose: int = a & 6 == 0;
    halved = half(b);
    sized = width(a);
    quotient: int = s / 3 * 100 + s % 3;
};
