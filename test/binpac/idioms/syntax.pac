#: attributes in any order, with and without commas
type A = record { n: uint8; b: bytestring &length = n, &transient; } &length = n + 1, &byteorder=bigendian, &let { m = n; };
type B = record { n: uint8 &check(n > 0), &enforce(n < 9); } &let { a = 1; } &let { b = a; } &byteorder = littleendian
type C2 = record { n: uint8; } &let { } &requires() &refcount;

#: empty records, enums and cases
enum Trailing { ONE = 1, TWO, }
type Blank = record { };
type Signal = empty &let { seen: bool = $context.flow.note(); };
type Plain = empty;
type Holder = record { a: Blank; b: Signal; c: Plain; d: empty; };

#: a case that gets all its arms by refinement
type Body(kind: uint8) = case kind of { };
refine casetype Body += { 1 -> one: uint8; };
refine casetype Body += { };

#: a case that never gets an arm
type Body(kind: uint8) = case kind of { };

#: a case function that gets its arms by refinement
function width(kind: uint8): int = case kind of { default -> 0; };
refine casefunc width += { 1, 2 -> 4; };

#: keywords as names
type A = record {
    type: uint8; flow: uint8; function: uint8; connection: uint8; analyzer: uint8;
    protocol: uint8; event: uint8; var: uint8; as: uint8; at: uint8; on: uint8; over: uint8; port: uint8;
    bitfield: uint8; peek: uint8; text: uint8; address: uint8; log: uint8; set: uint8; stream: uint8; origin: uint8;
    switch: case peek of { 0 -> empty: uint8[] &length=0; default -> class: uint8[type & stream]; };
    rest: bytestring &length=type &log &transient;
} &let { restofdata: uint64 = flow + function + connection + analyzer + as; new = at &origin; delete = (on &set); };

#: types with the names of ours and of JavaScript's
type uint24 = record { a: uint8; b: uint8; c: uint8; };
type varint = record { a: uint8; };
type text = record { a: uint8; };
type bitfield(n: uint8) = record { a: uint8[n]; };
type Array = record { a: uint24[]; };
type String = record { a: varint; b: text; n: uint8; c: bitfield(n); };
type Error = record { a: String; };
type Context = record { a: Error; };
type Host = record { a: Context; };
type Bytes = record { a: Host; };
type Date = record { a: Bytes; };
type Record = record { a: Date; };

#: one name for an enum, a member and a parameter
enum state { IDLE, BUSY };
enum version { V1 = 1 };
type uuid = bytestring &length = 16;
type A(state: state) = record { version: uint8; uuid: uuid; x: case state of { IDLE -> a: empty; BUSY -> b: uuid; }; };

#: a member that hides a constant
enum Kind { size = 3, other };
let limit = 2;
type A = record { size: uint8; limit: uint8; b: uint8[size + limit]; };

#: conditions that go on after their parentheses
type A = record { a: uint8; b: uint8[] &until($element == 0) || a == 0; } &let {
    c: bool = $context.flow.note() &if(a > 1) && (a < 5);
    d: bool = $context.flow.note() &if (a == 7) &requires(c);
    e: bool = $context.flow.note() &if a;
} &enforce(a > 0) || (a == 0);

#: checks that are never evaluated may say anything
type A = record {
    a: uint8 &check(missing == 1 || a.b.c[2]);
    b: bytestring &length=2 &check(b == "ok");
    c: uint8 &check ( (c&0x20) == 0 );
    d: uint8[] &until($input == 0);
    e: uint8[] &until($input.size() <= nowhere);
} &check(0);

#: stray characters
type A = record { n: uint8; b: bytestring &length=@n; @c: uint8; };

#: embedded code
%extern{
#include "x.h" // not the end: %}
%}
%header{ struct S { int a = 5 % 2; const char* s = "}"; char c = '"'; }; %}
%code{ /* don't # mind */ int f() { return '\\'; } %}
type A = record { n: uint8; };
refine connection Conn += {
    %member{ int n_; %} %init{ n_ = 0; %} %cleanup{ %}
    function f(a: A): bool
        %{
        if ( ${a.n} ) printf("%d %s\n", ${a.n}, "%");
        return true;
        %}
    function g() : void %{%}
}
refine flow Flow += { %eof{ %} function h(): int = 1 function i(): int; };

#: comments that look like documentation
##! Heading */ with an end of comment
######
type A = record { ##< trailing
    ## */ `x` @link \u
    n: uint8; # "unbalanced %{
};

#: numbers
let BIG: uint32 = 0xFFFFFFFF;
enum Status { LOW = 0x00000000, HIGH = 0xC0000016, NEXT, TOP = 0xffffffff, SAME = LOW };
type A = record {
    s: uint32; t: int32; w: uint64;
    a: case s of { HIGH, NEXT -> a1: empty; 0xfe534d42 -> a2: empty; TOP -> a3: empty; };
    b: case t of { HIGH -> b1: empty; 0xffffffff -> b2: empty; };
    c: case w of { 1 -> c1: empty; HIGH -> c2: empty; };
} &let { e: uint64 = w & 0xFFFFFFFFFFFF; };

#: patterns
type Token = RE/[^()<>@,;:\\"\/\[\]?={} \t]+/;
type Uri = RE/[[:alnum:]@[:punct:]]+/;
type Tag = RE/\/?[?:[:alnum:]]+/;
type Zero = RE/([^\0]*\0)?/;
type Name = RE/|([^: \t]+:)/;
type Odd = RE/[a[b]|[]x]|[^]]|[a-]|[-a]|[\x00-\x1f]|a\=\ b#c/;
type A = record { a: Token; b: Uri; c: Tag; d: Zero; e: Name; f: Odd; g: RE/</; h: RE/>/; i: RE/[0-9]{3}/; j: RE/.*/; };

#: suffixes and nullptr (newer than 0.59)
type Item(before: Item) = record { n: uint32; } &let { d = n > 18u; };
type A = record { first: Item(nullptr); };

#: attributes after a refinement
type A(k: int) = case k of { default -> none: empty; };
refine casetype A += { 1 -> a: uint16; } &byteorder=littleendian &let { twice = k * 2; };
refine flow Flow += { function f(): bool %{ return true; %} } &byteorder=littleendian;
