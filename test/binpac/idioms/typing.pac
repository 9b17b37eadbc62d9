#: loose arguments
type Inner(flag: bool, small: uint8, wide: uint64, real: double) = record { a: uint8[small]; };
type A = record { n: uint32; w: uint64; a: Inner(1, n, n, n); b: Inner(n & 4, true, false, w); c: Inner(w, w, n > 1, 0); };

#: zero and nullptr for arrays and records
type Item = record { n: uint8; };
type Inner(item: Item) = record { n: uint8; };
refine connection Conn += { function hello(t: double, ids: uint8[], items: Item[], one: Item): bool %{ return true; %} };
type A = record { t: uint32; ids: uint8[2]; a: Inner(0); b: Inner(NULL); } &let {
    x: bool = $context.connection.hello(t, ids, 0, NULL);
    y: bool = $context.connection.hello(0, 0, 0, 0) &requires(x) &if(x == true);
};

#: records compared with zero, to read one element
type Item = record { n: uint8; };
type A = record { a: Item[] &until($element == 0 || $element != 0); b: uint16[] &until($element == 0 || $element != 0); };

#: records compared with each other, and as conditions
type Item = record { n: uint8; };
type A(p: Item) = record { a: Item; } &let { same: bool = a == p; there: bool = p; n: int = p ? p.n : 0; m = !p; q: Item = p ? p : a; };

#: functors
type Triple = record { a: uint8; b: uint8; c: uint8; };
type Small = record { a: uint8; };
extern type to_int;
type A = record { n: Triple; m: Small; a: bytestring &length=to_int()(n); b: uint8[to_int()(m)]; } &let { size: uint32 = to_int()(n) + 3; };
type B = record { n: Triple; rest: bytestring &restofdata; } &length = to_int()(n)+3;

#: forms of the context
function report(a: ZeekAnalyzer, f: Flow, c: Conn): bool;
refine connection Conn += { function state(): int %{ return 0; %} function twice(n: int): int = n * 2 };
refine flow Flow += { function size(): int %{ return 0; %} function both(): int = size() + connection.state() };
type A = record { n: uint8; } &let {
    a: int = $context.connection.state();
    b: int = context.connection.twice(n);
    c: int = $context.flow.size();
    d: bool = $context.flow.is_orig;
    e: bool = report($context.connection.zeek_analyzer, $context.flow, $context.connection);
    g: int = $context.flow.connection.state();
};

#: connections and flows as parameters
refine connection Conn += { function state(): int %{ return 0; %} };
function peek_state(c: Conn): int = c.state();
type A(c: Conn, f: Flow) = record { n: uint8[c.state()]; } &let { m = peek_state($context.connection); };

#: results of every type
type Item = record { n: uint8; };
refine flow Flow += {
    function label(n: int): string %{ return ""; %}
    function fail(why: string, item: Item): void %{ %}
    function value(item: Item): ZeekVal %{ return 0; %}
    function body(b: bytestring): const_bytestring %{ return b; %}
    function last(): Item %{ return 0; %}
    function list(): uint8[] %{ return 0; %}
    function now(): double %{ return 0; %}
};
type A = record { i: Item; b: bytestring &restofdata; } &let {
    l = $context.flow.label(1);
    v = $context.flow.value(i);
    w: ZeekVal = $context.flow.value(i);
    inner: Item withinput $context.flow.body(b) &if(i.n);
    n: int = $context.flow.last().n + $context.flow.list()[0];
    t: double = $context.flow.now() - 1;
    u: int = $context.flow.now();
};

#: enums as types
enum Expect { NONE, SOME = 300 };
function next(e: Expect): Expect = e == NONE ? SOME : NONE;
type A(e: Expect) = case e of { NONE -> a: empty; SOME -> b: uint8; } &let { f: Expect = next(e); g = e; h = SOME; i: uint8 = e; };

#: flags as indexes
type A(flag: bool) = record {
    n: uint8;
    a: case flag of { 0 -> a0: empty; 1 -> a1: uint8; };
    b: case n of { true -> b1: uint8; false -> b0: empty; };
    c: case (flag ^ (n > 1)) of { true -> c1: uint8; false -> c0: empty; default -> c2: empty; };
    d: case (n >= 1 && n <= 5) of { true -> d1: uint8; default -> d0: empty; };
    e: case (n & 0xf0) of { 0x100 -> e1: uint8; default -> e0: empty; };
    f: uint8[n / 8 + 1 * (n > (n / 8) * 8)];
};

#: labels beyond the width of the index, where BinPAC does not see it
enum Code { SMALL = 1, LARGE = 0x1234 };
type H = record { k: uint8; s: int8; } &let { j: uint8 = k; };
type A(h: H, p: uint8) = record {
    b: case (h.k + 0) of { LARGE -> b1: uint8; default -> b0: empty; };
};

#: names that begin with has_
type A = record {
    n: uint8;
    has_id: case n of { 0 -> none: empty; default -> id: uint16; };
    more: case has_tail of { true -> tail: uint8; false -> no_tail: empty; } &requires(has_tail);
} &let { has_tail: bool = n > 1; opt: uint8 = n &if(n > 2); seen = has_opt; };
type B = record { a: A; } &let { x: bool = a.has_opt && a.has_tail; };

#: members named val and length
type Text = record { length: uint8; val: bytestring &length=length; };
type Choice(k: uint8) = record { val: case k of { 0 -> none: empty; default -> one: uint8; }; };
type Arm(k: uint8) = case k of { 0 -> value: uint8; default -> length: uint8; };
type A = record { t: Text; c: Choice(1); a: Arm(0); } &let { n = t.val[0] + t.length + c.one + a.value + a.length; };

#: aliases read through val
type Item = record { n: uint8; };
type Items = Item[] &until($element.n == 0);
type Chars = uint8[] &until($element == 0);
type Same = Item;
type Sized(n: int) = bytestring &length=n;
type Counted = uint8[4] &let { first = 1; };
function f(c: Chars, i: Items): int %{ return 0; %}
type A = record { i: Items; c: Chars; s: Same; z: Sized(2); k: Counted; l: Late; } &let {
    n = i.val[0].n + c.val[0] + s.val.n + z[0] + k.first + k.val[1] + l.val + f(c, i);
};
type Late = uint16;

#: lengths and elements
type A = record { b: bytestring &length=2; a: uint8[2]; } &let {
    n: int = sourcedata.length() + b[0] + a[1];
} &exportsourcedata;

#: lets of bytes, arrays and records
type Item = record { n: uint8; };
type A = record { b: bytestring &length=2; a: uint8[2]; i: Item; is: Item[2]; } &let {
    c: bytestring = b; d: const_bytestring = b; e = b; h: Item = i; j = is[0];
    k: Item = case i.n of { 0 -> is[0]; default -> i; };
    l: bytestring = i.n ? b : c;
};

#: case expressions with mixed arms
type A = record { k: uint8; w: uint64; } &let {
    a: uint64 = case k of { 0 -> w; 1 -> k; default -> 0; };
    b: bool = case k of { 0 -> true; 1 -> $context.flow.note(); default -> false; };
    c = case k of { 0 -> case w of { 0 -> 1; default -> 2; }; default -> k; };
};

#: prototypes of the library
function bytestring_to_int(s: const_bytestring, base: int): int;
function bytestring_to_double(s: const_bytestring): double;
function network_time(): double;
type A = record { d: RE/[0-9]+/; } &let { n: int = bytestring_to_int(d, 10); v: double = bytestring_to_double(d); t = network_time(); s = sizeof(d) - 1; };

#: functions of one name in the connection and the flow
function size(n: int): int = n;
refine connection Conn += { function size(): int %{ return 0; %} };
refine flow Flow += { function size(a: int, b: int): int %{ return 0; %} };
type A = record { n: uint8; } &let { a = size(n) + $context.connection.size() + $context.flow.size(1, 2); };

#: this in a case type and in an alias
refine flow Flow += { function see(o: Choice): bool %{ return true; %} function all(l: List): bool %{ return true; %} };
type Choice(k: int) = case k of { 0 -> a: uint8; default -> b: empty; } &let { seen = $context.flow.see(this); };
type List = uint8[] &let { seen = $context.flow.all(this); };

#: valueless fields where a value would do
type A = record { a: empty; b: case 1 of { 1 -> c: empty; }; p: padding[2]; n: uint8 &requires(b); } &let {
    x: int = offsetof(b) + offsetof(a) + sizeof(b) &requires(a, p);
};

#: sourcedata of a child
type Item = record { n: uint8; } &exportsourcedata;
type Choice(k: int) = case k of { default -> n: uint8; } &exportsourcedata;
type A = record { i: Item; c: Choice(1); } &let { n = i.sourcedata.length(); j: Item withinput c.sourcedata; };

#: the byte order as a value
type Format = record { flags: uint8; : padding[1]; } &let { byteorder = (flags >> 4) ? littleendian : bigendian; };
type Head = record { format: Format; size: uint16; } &byteorder = format.byteorder;
type A = record { head: Head; n: uint16; rest: bytestring &restofdata; } &byteorder = head.byteorder, &length = head.size;

#: lets that refer to each other across types
type Part(first: bool, whole: Whole) = record { n: uint8; } &let { kind: uint8 = first ? n : whole.kind; };
type Whole = record { head: Part(true, this); tail: Part(false, this)[]; } &let { kind = head.n; };

#: global lets of every kind
let HEADER = 32;
let MASK: uint8 = 0x80;
let ON: bool = true;
let TWICE = HEADER * 2;
let SAME = HEADER;
type A = record { k: uint8; p: padding to k - HEADER; a: case k of { SAME -> b: uint8; MASK -> c: uint8[TWICE]; }; };

#: a record whose only field is val, compared with zero
type Rest = record { val: bytestring &restofdata; };
type A = record { optional: Rest[] &until($element == 0 || $element != 0); };

#: the byte order that is none
type A = record { n: uint8; } &let { order: int = n ? bigendian : unspecified_byteorder; };
