import { describe } from 'vitest';
import { fails, feature, typeCheckAfterAll } from '../../support/feature.js';

typeCheckAfterAll();

describe('integers', () => {
  feature('unsigned', 'type T = record { a: uint8; b: uint16; c: uint24; d: uint32; };', {
    'ff fffe fffefd fffefdfc': { a: 255, b: 65534, c: 16776957, d: 4294901244 },
  });
  feature('signed', 'type T = record { a: int8; b: int16; c: int24; d: int32; };', {
    'ff fffe fffffd fffffffc': { a: -1, b: -2, c: -3, d: -4 },
    '7f 7fff 7fffff 7fffffff': { a: 127, b: 32767, c: 8388607, d: 2147483647 },
  });
  feature('64 bits are exact', 'type T = record { a: uint64; b: int64; c: uint64; };', {
    'ffffffffffffffff 8000000000000001 0020000000000001': {
      a: '18446744073709551615',
      b: '-9223372036854775807',
      c: '9007199254740993',
    },
  });
  feature('varint', 'type T = record { a: varint; };', {
    '7f': { a: '127' },
    'ac 02': { a: '300' },
    ffffffffffffffffff01: { a: '18446744073709551615' },
    ffffffffffffffffff02: fails('a varint of at most 64 bits'),
    '80': fails('expected 2 bytes'),
  });
  feature('berlength', 'type T = record { a: berlength; };', {
    '7f': { a: 127 },
    '82 0100': { a: 256 },
    '84 00000005': { a: 5 },
    '80': fails('a definite length'),
    '85 0100000000': fails('a definite length'),
  });
  feature(
    'bitfield',
    'enum E { A, B }; type T = record { f: bitfield(uint16) { top: 15 as bool; e: 8..9 as E; low: 0..7; }; };',
    {
      '81 fe': { f: { top: true, e: 1, low: 254 } },
    },
  );
  feature(
    'wide bitfields',
    'type W = bitfield(uint64) { a: 0..39; b: 40..63; }; type T = record { w: W; f: bitfield(uint32) { all: 0..31; }; };',
    {
      'fedcba 9876543210 ffffffff': { w: { a: '654820258320', b: 16702650 }, f: { all: 4294967295 } },
    },
  );
});

describe('byte order', () => {
  feature(
    'is inherited from the caller, through arrays, cases and withinput',
    `
    type W = record { w: uint16; };
    type C = case 0 of { default -> ws: W[1]; };
    type Little = record { c: C; raw: bytestring &length=2; } &byteorder=littleendian &let { again: W withinput raw; };
    type T = record { big: W; little: Little; };`,
    {
      '0001 0200 0300': { big: { w: 1 }, little: { c: { ws: [{ w: 2 }] }, raw: '0300', again: { w: 3 } } },
    },
  );
  feature(
    "a type's own wins",
    'type B = record { w: uint16; } &byteorder=bigendian; type T = record { b: B; l: uint32; q: uint64; } &byteorder=littleendian;',
    {
      '0001 02000000 0300000000000000': { b: { w: 1 }, l: 2, q: '3' },
    },
  );
  feature(
    'on a field, also a composite one',
    'type W = record { w: uint16; }; type T = record { a: uint16 &byteorder=littleendian; b: W &byteorder=littleendian; c: uint16; };',
    {
      '0100 0200 0003': { a: 1, b: { w: 2 }, c: 3 },
    },
  );
  feature('on an alias', 'type u16le = uint16 &byteorder=littleendian; type T = record { a: u16le; b: u16le[1]; };', {
    '0100 0200': { a: 1, b: [2] },
  });
  feature('from a later byte', 'type T = record { n: uint16; order: uint8; m: uint16; } &byteorder=order;', {
    '0100 01 0200': { n: 1, order: 1, m: 2 },
    '0100 00 0200': { n: 256, order: 0, m: 512 },
  });
  feature(
    "from a child's",
    `
    type Format = record { mark: uint8; } &let { byteorder = (mark >> 4) ? littleendian : bigendian; };
    type Header = record { format: Format; n: uint16; } &byteorder=format.byteorder;
    type T = record { header: Header; m: uint16; } &byteorder=header.byteorder;`,
    {
      '10 0100 0200': { header: { format: { mark: 16, byteorder: 1 }, n: 1 }, m: 2 },
    },
  );
});

describe('byte strings', () => {
  feature('&length', 'type T = record { n: int8; s: bytestring &length=n; };', {
    '02 "hi!"': { n: 2, s: '6869' },
    '03 "hi"': fails('T.s at byte 1: expected 3 bytes, found 2 bytes'),
    'ff "hi"': fails('expected a size of at least 0, found -1'),
  });
  feature('&restofdata', 'type T = record { a: uint8; s: bytestring &restofdata; };', {
    '01': { a: 1, s: '' },
    '01 02 03': { a: 1, s: '0203' },
  });
  feature('&terminator', 'type T = record { s: bytestring &terminator="aab"; z: uint8; };', {
    '"aaaab" 01': { s: '6161', z: 1 },
    '"aaa"': fails('expected "aab", found the end of the data'),
  });
  feature('&terminator within &length', 'type T = record { s: bytestring &terminator="\\0" &length=4; z: uint8; };', {
    '"a" 00 ffff 01': { s: '61', z: 1 },
  });
  feature('a literal, with NUL and escapes', 'type T = record { s: "A\\x00\\102\\n"; };', {
    '41 00 42 0a': { s: '4100420a' },
    '41 00 43 0a': fails('expected "A\\x00B\\x0a", found "A\\x00C\\x0a"'),
  });
  feature(
    '&oneline looks for no line in a datagram',
    'type T = record { s: bytestring &oneline; };',
    { '"a\\nb"': { s: '610a62' } },
    { warns: ['`&oneline` has no effect'] },
  );
  feature(
    'as text',
    'type T = record { a: bytestring as utf8 &length=2; b: bytestring as latin1 &length=1; c: bytestring as utf16le &restofdata; };',
    {
      'c3a9 e9 ac20': { a: 'é', b: 'é', c: '€' },
      'c328 e9': fails('T.a at byte 0: expected valid UTF-8'),
      'c3a9 e9 ac': fails('T.c at byte 3: expected an even number of bytes'),
    },
  );
  feature('as an address', 'type T = bytestring as address &restofdata;', {
    c0000201: '192.0.2.1',
    '20010db8 00000000 00010000 00000001': '2001:db8::1:0:0:1',
    '00000000 00000000 0000ffff c0000201': '::ffff:192.0.2.1',
    '00000000 00000000 00000000 00000000': '::',
    '00010000 00020003 00040005 00060007': '1:0:2:3:4:5:6:7',
    '00': fails('an address of 4 or 16 bytes'),
  });
  feature('as an integer', 'type T = record { n: uint8; i: bytestring as int32 &length=n; };', {
    '01 80': { n: 1, i: -128 },
    '03 000080': { n: 3, i: 128 },
    '05 0000000001': fails('an integer of at most 32 bits'),
  });
});

describe('patterns', () => {
  const matching = (pattern: string, cases: Record<string, string | undefined>) =>
    feature(
      `RE/${pattern}/`,
      `type T = RE/${pattern}/;`,
      Object.fromEntries(
        Object.entries(cases).map(([input, match]) => [
          `"${input}"`,
          match === undefined ? fails('expected RE/') : Buffer.from(match).toString('hex'),
        ]),
      ),
    );
  matching('a|ab', { abc: 'ab', b: undefined });
  matching('a*', { b: '', aab: 'aa' });
  matching('(ab){2,3}c?', { ababababc: 'ababab', abc: undefined, ababc: 'ababc' });
  matching('a{2}b{1,}', { aabbb: 'aabbb', ab: undefined });
  matching('[^[:digit:]x-z]+', { ab1: 'ab', ay: 'a' });
  matching('[][-]+', { '[-]a': '[-]' });
  matching('.+', { 'a\\rb\\nc': 'a\rb' });
  matching('(?s:.)+', { 'a\\nb': 'a\nb' });
  matching('(?i:ab"c")d', { ABcd: 'ABcd', ABCd: undefined, abcD: undefined });
  matching('"a*"\\/', { 'a*/': 'a*/' });
  matching('\\d\\x41\\102\\t', { 'dAB\\t': 'dAB\t', '1AB\\t': undefined });
  matching('^ab$', { ab: 'ab', abc: undefined });
});

describe('records and cases', () => {
  feature(
    'an empty record, and anonymous fields',
    'type E = record {}; type T = record { e: E; : uint8; : "x"; n: empty; z: uint8; };',
    { '09 "x" 01': { e: {}, z: 1 } },
  );
  feature(
    'parameters narrow',
    'type P(n: uint8, b: bool) = record {} &let { x = n; y = b; }; type T = record { a: uint8; p: P(a + 256, a & 0x80); };',
    {
      '82': { a: 130, p: { x: 130, y: true } },
    },
  );
  feature(
    "a child's parameter is a member",
    'type P(n: int) = record {}; type T = record { p: P(7); } &let { n = p.n; };',
    { '': { p: {}, n: 7 } },
  );
  feature(
    'arms are members of the record',
    'type T = record { k: uint8; c: case k of { default -> d: uint8; 1, 2 -> a: uint16; 3 -> e: empty; }; };',
    {
      '02 0005': { k: 2, a: 5 },
      '09 05': { k: 9, d: 5 },
      '03': { k: 3 },
    },
  );
  feature(
    'a case type, with no default',
    'type C(k: int) = case k of { 1 -> val: uint8; }; type T = record { k: uint8; c: C(k); };',
    {
      '01 05': { k: 1, c: { val: 5 } },
      '02 05': fails('T.c at byte 1: expected a value of `k` that has an arm, found 2'),
    },
  );
  feature('true is 1', 'type T = record { k: uint8; c: case k of { true -> a: empty; false -> b: empty; }; };', {
    '01': { k: 1 },
    '02': fails('found 2'),
  });
  feature(
    'an arm that was not taken',
    'type T = record { k: uint8; c: case k of { 1 -> a: uint8; default -> d: uint8; }; } &let { x = d; y = k < 3 ? a : 0; };',
    {
      '01 05': { k: 1, a: 5, x: 0, y: 5 },
      '03 05': { k: 3, d: 5, x: 5, y: 0 },
      '02 05': fails('expected a value for `a`, found another arm'),
    },
  );
  feature(
    'string labels',
    'type T = record { w: RE/[a-z]+/; c: case w of { "on", "up" -> a: uint8; default -> b: empty; }; };',
    {
      '"up" 01': { w: '7570', a: 1 },
      '"x"': { w: '78' },
    },
  );
  feature(
    'a case within an arm',
    'type T = record { k: uint8; c: case k of { 1 -> d: case peek(uint8) of { 7 -> a: uint16; default -> b: uint8; }; }; };',
    {
      '01 0700': { k: 1, a: 1792 },
      '01 08': { k: 1, b: 8 },
    },
  );
  feature(
    'look-ahead takes the first arm that matches',
    'type T = case peek of { "ab" -> a: uint16; RE/a|b/, "c" -> b: uint8; default -> c: empty; };',
    {
      '"ab"': { a: 0x6162 },
      '"ac"': { b: 0x61 },
      '"c"': { b: 0x63 },
      '': {},
    },
  );
  feature(
    'conditional fields',
    'type T = record { f: uint8; a: uint8 &if(f & 1) &enforce(a > 0); p: padding[1] &if(f & 2); } &let { h = has_a; q = has_p; z = a; };',
    {
      '00': { f: 0, h: false, q: false, z: 0 },
      '03 05 00': { f: 3, a: 5, h: true, q: true, z: 5 },
      '01 00': fails('T.a at byte 1: expected `a > 0`, found a = 0'),
    },
  );
  feature('recursion', 'type T = record { more: uint8; next: T &if(more); };', {
    '01 00': { more: 1, next: { more: 0 } },
    ['01'.repeat(600)]: fails('at most 512 levels', { kind: 'limit' }),
  });
  feature(
    'an alias is its value, and has a val',
    'type A = uint8[2]; type R = record { val: uint8; }; type B = R; type T = record { a: A; b: B; } &let { x = a.val[1]; y = b.val.val; };',
    {
      '01 02 03': { a: [1, 2], b: { val: 3 }, x: 2, y: 3 },
    },
  );
  feature(
    'an alias with lets',
    'type N = uint8 &let { twice = val * 2; }; type T = record { n: N; s: bytestring &length=n; };',
    { '01 ff': { n: { val: 1, twice: 2 }, s: 'ff' } },
  );
  feature('an alias is copied in place', 'type S = bytestring &length=n; type T = record { n: uint8; s: S; };', {
    '01 ff': { n: 1, s: 'ff' },
  });
  feature("a grammar's own type wins", 'type uint24 = record { a: uint8; }; type T = record { v: uint24; };', {
    '01': { v: { a: 1 } },
  });
});

describe('&length', () => {
  feature(
    'skips its remainder, also of fixed-size content',
    'type B = record { b: uint8; }; type T = record { x: B &length=3; y: uint8; };',
    { '01 0000 02': { x: { b: 1 }, y: 2 } },
  );
  feature('bounds its content', 'type T = record { n: uint8; w: uint16[] &length=n; z: uint8; };', {
    '02 0001 09': { n: 2, w: [1], z: 9 },
    '03 0001 00 09': fails('T.w[1] at byte 3: expected 2 bytes, found 1 byte'),
  });
  feature(
    'on a type counts its header',
    'type F = record { k: uint8; n: uint8; s: bytestring &restofdata; } &length=n; type T = F[];',
    {
      '01 03 aa 02 02': [
        { k: 1, n: 3, s: 'aa' },
        { k: 2, n: 2, s: '' },
      ],
      '01 01': fails('expected a length of at least 2, found 1'),
      '01 09': fails('expected 9 bytes, found 2 bytes'),
    },
  );
  feature('of 2^31 or more fails', 'type T = record { n: uint32; s: bytestring &length=n - 4; };', {
    '00000000': fails('expected 4294967292 bytes'),
  });
});

describe('arrays', () => {
  feature('counted', 'type T = record { n: int8; a: uint16[n]; };', {
    '02 0001 0002 ff': { n: 2, a: [1, 2] },
    '7f 0001': fails('T.a[1] at byte 3', { partial: { n: 127, a: [1] } }),
    ff: fails('at least 0'),
  });
  feature('to the end of the data', 'type T = uint16[];', { '': [], '0001 0002': [1, 2], '0001 00': fails('T[1]') });
  feature('&until($element) keeps the terminator, which may be missing', 'type T = uint8[] &until($element == 0);', {
    '01 00 02': [1, 0],
    '01': [1],
  });
  feature('&until(other) is tested first', 'type T = record { a: uint8[] &until(peek(uint8) == 0); z: uint8; };', {
    '01 02 00': { a: [1, 2], z: 0 },
    '00': { a: [], z: 0 },
  });
  feature(
    '&until($input) is never evaluated in a datagram',
    'type T = uint8[] &until($input == 0);',
    { '00 01': [0, 1] },
    { warns: ['never evaluated'] },
  );
  feature('&max', 'type T = uint8[] &max(2);', {
    '01 02': [1, 2],
    '01 02 03': fails('T[2] at byte 3: expected at most 2 elements', { kind: 'limit' }),
  });
  feature(
    '&transient',
    'type T = record { a: uint8[2] &transient; z: uint8; };',
    { '01 02 03': { a: [], z: 3 } },
    { oneWay: true },
  );
  feature('an element that consumes nothing', 'type E = RE/a*/; type T = E[];', {
    '"aab"': fails('T[1] at byte 2: expected an element that consumes input'),
  });
  feature(
    'arguments are evaluated for each element',
    'type E(left: int) = record { b: uint8; } &let { l = left; }; type T = E($remaining)[];',
    {
      '07 08': [
        { b: 7, l: 2 },
        { b: 8, l: 1 },
      ],
    },
  );
  feature('a count of empty elements is bounded', 'type E = record {}; type T = record { n: uint32; a: E[n]; };', {
    ffffffff: fails('expected 4294967295 bytes'),
  });
});

describe('padding and offsets', () => {
  feature(
    'count from the record',
    `
    type R = record { n: uint8; s: bytestring &length=n; : padding align 4; a: uint8; : padding to 7; : padding to 2; : padding[1]; b: uint8; }
      &let { at = offsetof(a); size = sizeof(s); };
    type T = record { first: uint8; r: R; };`,
    {
      '09 01 aa 0000 05 0000 00 06': { first: 9, r: { n: 1, s: 'aa', a: 5, b: 6, at: 4, size: 1 } },
    },
  );
  feature(
    'alignment may run into the end',
    'type T = record { n: uint8; s: bytestring &length=n; : padding align 4; };',
    { '01 aa': { n: 1, s: 'aa' } },
  );
  feature('too little padding', 'type T = record { n: int8; : padding[n]; };', {
    '02 00': fails('expected 2 bytes'),
    ff: fails('at least 0'),
  });
  feature(
    "offsetof in the field's own arguments",
    'type P(o: int) = record {} &let { x = o; }; type T = record { s: RE/a*/; p: P(offsetof(p)); };',
    { '"aa"': { s: '6161', p: { x: 2 } } },
  );
});

describe('refine', () => {
  feature(
    'adds attributes and arms',
    `
    function f(k: int): int = case k of { 1 -> 10; };
    type C(k: int) = case k of { 1 -> a: uint8; };
    type T = record { k: uint8; c: C(k); } &length=2;
    refine casetype C += { 2 -> b: uint16; };
    refine casefunc f += { 2 -> 20; };
    refine typeattr T += &let { v = f(k); } &length=3;`,
    {
      '02 0005': { k: 2, c: { b: 5 }, v: 20 },
    },
  );
});
