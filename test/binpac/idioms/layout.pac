#: padding of every kind
type A = record {
    n: uint8;
    a: case n of { 0 -> none: empty; default -> skip: Skip(n); };
    b: padding to (n > 4 ? n : 0);
    c: padding align 8;
    : padding[n - 1];
};
type Skip(n: int) = record { : padding[n]; };

#: offsets within their own field
type Body(offset: int) = record { pad: uint8[offset & 1]; s: uint16[] &until($element == 0); };
type A(base: uint16) = record {
    n: uint8; v: bytestring &length=n;
    a: Body(base + offsetof(a));
    b: bytestring &transient &length=(n == 0 || n >= offsetof(b) + 2) ? 0 : n - offsetof(b);
    c: case (offsetof(c) + 2 - n) of { 0 -> c0: empty; default -> c1: Body(offsetof(c)); };
    d: case left of { 0 -> d0: empty; default -> d1: uint8[left]; } &requires(left);
} &let { left: uint32 = sourcedata.length() - offsetof(d); } &exportsourcedata;

#: a let that needs the offset of a later field
type A = record { n: uint8; a: bytestring &length=left; b: uint8; } &let { left = n - offsetof(a); at: uint16 = offsetof(b); };

#: the size of a fixed header within the length
type Head = record { size: uint16; extra: uint16; };
type Stream(is_orig: bool) = record { head: Head; body: bytestring &length=size; tail: bytestring &length=head.extra; }
    &let { size: int = head.size - sizeof(head) - head.extra; } &length = head.size, &byteorder = bigendian;

#: a frame whose length is a chain of lets
function state(is_orig: bool, kind: int): int;
function guess(a: uint8, b: uint8, is_orig: bool): int;
type Part(whole: Stream) = case state(whole.is_orig, whole.kind) of { default -> rest: bytestring &restofdata; };
type Stream(is_orig: bool) = record { a: uint8; b: uint8; parts: Part(this)[] &length=size, &requires(version, kind); }
    &length = size + 2, &byteorder=bigendian, &let {
    version: int = guess(a, b, is_orig);
    kind: int = case version of { 2 -> b + 300; default -> a; } &requires(version);
    size: int = case version of { 0 -> 0; default -> b; } &requires(version);
};

#: a stream of cases and signals
type Signal = empty &let { seen: bool = $context.flow.note(); };
type Size = record { n: uint32; } &length = 4, &let { ok: bool = n < 100; };
type Piece(n: uint32) = record { head: Size; : bytestring &length = n - 4; };
type Message = record { size: Size; body: case size.n of { 0 -> idle: Signal; default -> piece: Piece(size.n); }; };
type Stream(is_orig: bool) = case $context.flow.note() of {
    false -> message: Message;
    true -> skip: bytestring &length=1 &transient;
} &byteorder = bigendian;

#: a stream of chunks that the host counts
type Close = record { status: uint16; reason: bytestring &restofdata; } &byteorder=bigendian;
type Chunk(n: uint64, head: Head) = record { data: bytestring &restofdata; }
    &let { last: Close withinput data &length=n &if(head.more); } &length=n;
type Head = record { b: uint16; } &let { more: bool = (b & 0x8000) ? true : false; } &length=2;
type Frame(whole: Stream) = record { head: Head; chunks: Chunk($context.flow.left(), head)[] &until($context.flow.left() == 0) &transient; };
type Stream(is_orig: bool) = record {
    first: Frame(this);
    rest: case first.head.more of { false -> none: empty; true -> more: Frame(this)[] &until(!$element.head.more) &transient; };
} &byteorder=bigendian;

#: a stream of lines with a body
type Line = record { word: RE/[a-z]+/; : RE/[ \t]*/; rest: bytestring &restofdata; } &oneline;
type Lines = Line[] &until($input.length() == 0);
type Stream(is_orig: bool) = record {
    first: Line &oneline; banner: bytestring &oneline; lines: Lines;
    body: bytestring &chunked, &length = $context.flow.left();
};

#: lines in a datagram
type Word = record { word: RE/[a-z]+/; } &oneline;
type A = record { first: Word &oneline; : padding[2]; second: Word &restofdata; all: Word[] &until($input.length() == 0); rest: bytestring &oneline; };

#: a length on a case
type A = record {
    kind: uint8; n: uint8;
    body: case kind of { 0 -> none: empty; 1 -> a: uint16[n / 2] &length=n; default -> rest: bytestring &restofdata &transient; } &length=n &requires(size);
} &let { size = n; };

#: a bytestring that gets its end from elsewhere
type Raw = bytestring;
type Rest = bytestring &restofdata;
type A = record { n: uint8; a: Raw &length=n; b: Rest &length=n; c: Rest; } &let {
    d: bytestring withinput a &if(n > 0) &restofdata;
    f: uint16 withinput a;
    g: RE/a*/ withinput a;
} &byteorder=bigendian;

#: arrays of things that may be empty
type Maybe(k: int) = case k of { 0 -> none: empty; default -> one: uint8; };
type Rest = record { rest: bytestring &restofdata; };
type A = record { k: uint8; a: Maybe(k)[k]; b: Maybe(k)[]; c: Rest[]; };

#: an array of things that are always empty
type Blank = record { };
type A = record { optional: Blank[] &until($element == 0 || $element != 0); };

#: recursion (newer than 0.59)
type Info = record { mask: uint8; more: case mask & 1 of { 1 -> inner: Info; default -> none: empty; }; } &byteorder=littleendian;
type Node = record { n: uint8; children: Node[n]; };

#: a field that needs a let of a later arm
type A = record {
    tag: uint8;
    a: case long of { true -> wide: uint16; false -> none: empty; } &requires(long);
    b: case tag of { 1 -> one: uint8; default -> other: bytestring &length=size; } &length=size &requires(size);
} &let { long: bool = (tag & 0x80); size: uint16 = long ? wide : 1; };

#: lets on fields
type A(tag: uint8) = record {
    a: uint8;
    b: case tag of { 0 -> c: uint8; default -> d: empty; } &let { done = tag + 1; };
    e: uint8[done] &let { first = a &if(done > 1); };
};

#: arms that read earlier arms and check themselves
type Range = record { from: uint8; upto: uint8; };
type A = record {
    k: uint8;
    a: case k of { 0 -> r: Range &enforce(r.upto >= r.from); 1 -> n: uint8 &check(n > 0); default -> none: empty; };
    b: case k of { 0 -> list: uint8[r.upto - r.from]; default -> other: uint8[n]; };
};

#: a type whose length depends on the host and its parameters
type Body(size: uint32) = record { fill: bytestring &length = 8 - (size % 8); kind: uint8; } &length = size + $context.flow.left();
type Size = record { n: uint32; } &length=4;
type Stream(is_orig: bool) = record { size: Size; body: Body(size.n); } &byteorder=bigendian;

#: a unit that is an array
type Item(is_orig: bool) = record { n: uint8; rest: bytestring &restofdata; } &length=n;
type Stream(is_orig: bool) = Item(is_orig)[] &until($element.n == 0);

#: a stream that waits for the rest of its data
type Stream(is_orig: bool) = record { n: uint8; c: case n of { 0 -> a: bytestring &restofdata; default -> b: bytestring &length=n; }; } &length=8;

#: requirements on the field itself and on later ones
type A(p: int) = record { a: uint8 &requires(p); b: uint8 &requires(a); } &requires(x) &let { x = p; y = a &requires(b, x); };

#: attributes on types that cannot use them
type Item = record { n: uint8; } &transient;
type A = record { a: uint8 &restofdata; c: uint8[] &restofdata; d: Item &byteorder=littleendian; e: bytestring &length=2 &byteorder=bigendian; f: empty &length=0; };

#: a case that reads a let which this passes on
type Body(whole: A) = case whole.command of { 0 -> none: empty; default -> n: uint8[whole.n]; };
type A = record { n: uint8; c: case n of { 0 -> a: Body(this); default -> b: Body(this); } &requires(command); } &let { command: int = n >> 1; };

#: padding fields of one name
type A = record { pad: padding[1]; n: uint8; pad: padding[1]; };

#: a flow with its own way of naming things
connection Other(analyzer: ZeekAnalyzer, depth: int) { upflow = Up; downflow = Down(2); };
flow Up { datagram = A(1) withcontext (connection, this); }
flow Down(depth: int) { datagram = A(depth) withcontext(connection, this); }
type A(n: int) = record { a: uint8[n]; };

#: padding with the name of a field
type A = record { pad: uint8; pad: padding[1]; } &let { n = pad; };

#: requirements of lets, which BinPAC does not look at
type A = record { n: uint8; } &let { a: int = n &requires(gone); b: int = n &requires(b); c: int = n &requires(d); d: int = c; };

#: attributes of padding, which BinPAC does not look at
type A = record { n: uint8; pad: padding[1] &requires(gone) &length=gone; };

#: an arm that reads another arm of its case
type A = record { k: uint8; c: case k of { 0 -> a: uint8; default -> b: uint8[a]; }; };
type B(k: int) = case k of { 0 -> a: uint8; default -> b: uint8[a]; };

#: an alias that nothing uses
type Raw = bytestring;
