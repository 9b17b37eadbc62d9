import { describe, expect, test } from 'vitest';
import { fails, feature, typeCheckAfterAll } from '../../support/feature.js';
import { TestGrammar } from '../../support/grammar.js';

typeCheckAfterAll();

describe('functions', () => {
  feature(
    'on bytes',
    `type T = record { s: bytestring &restofdata; } &let {
      t = trim(s); l = lower(t); part = slice(t, 1, 3); tail = slice(t, 3); none = slice(t, 9, -1); joined = t + "!"; n = s.length();
      same: bool = l == "abcd"; m: bool = matches(t, RE/[A-Z]b/); whole: bool = matches(t, RE/Ab$/); x = xor(t, "\\x20\\0", 1); i = part as uint16; };`,
    {
      '" AbCd\\t"': {
        s: '204162436409',
        t: '41624364',
        l: '61626364',
        part: '6243',
        tail: '64',
        none: '',
        joined: '4162436421',
        n: 6,
        same: true,
        m: true,
        whole: false,
        x: '41424344',
        i: 0x6243,
      },
    },
  );
  feature('parse_uint is strict', 'type T = record { s: bytestring &restofdata; } &let { n = parse_uint(s, 16); };', {
    '"fF"': { s: '6646', n: '255' },
    '"1g"': fails('digits whose value fits 64 bits'),
    '"10000000000000000"': fails('digits whose value fits 64 bits'),
    '': fails('digits'),
  });
  feature(
    "BinPAC's are lenient",
    'type T = record { s: bytestring &restofdata; } &let { n = bytestring_to_int(s, 10); h = bytestring_to_int(s, 0); d = bytestring_to_double(s); c = bytestring_casecmp(s, "0X1F"); p = bytestring_caseprefix(s, "0X"); };',
    {
      '" -12.5x"': { s: '202d31322e3578', n: -12, h: -12, d: -12.5, c: -16, p: false },
      '"0x1f"': { s: '30783166', n: 0, h: 31, d: 0, c: 0, p: true },
    },
  );
  feature(
    'lower, compared',
    'type T = record { s: bytestring &length=2; c: case lower(s) of { "AB" -> never: uint8; "ab" -> e: empty; }; } &let { is: bool = lower(s) != "ab"; };',
    {
      '"aB"': { s: '6142', is: false },
      '"aC"': fails('found "aC"'),
    },
  );
  feature(
    'xor of many bytes',
    'type T = record { s: bytestring &restofdata; } &let { x = xor(s, "\\1\\2\\3\\4", 3); };',
    {
      ['10'.repeat(131)]: { s: '10'.repeat(131), x: `${'14111213'.repeat(32)}141112` },
    },
  );
  feature('on arrays', 'type T = record { a: uint8[]; } &let { b = append(slice(a, 1), 256 + 9); n = a.size(); };', {
    '01 02': { a: [1, 2], b: [2, 9], n: 2 },
  });
  feature(
    'pure, recursive and failing',
    `
    function sum(s: bytestring): uint8 = s.length() == 0 ? 0 : s[0] + sum(slice(s, 1));
    function name(k: int): text = case k of { 1 -> "one"; };
    type T = record { s: bytestring &restofdata; } &let { n = name(sum(s)); };`,
    {
      'ff 02': { s: 'ff02', n: 'one' },
      '02': fails('T.n at byte 1: expected a value of `k` that has an arm, found 2'),
      ['00'.repeat(600)]: fails('512 levels'),
    },
  );
  feature(
    'exponential recursion runs out of work',
    'function f(n: int): int = n ? f(n - 1) + f(n - 1) : 1; type T = record { n: uint8; } &let { x = f(n); };',
    {
      '03': { n: 3, x: 8 },
      ff: fails('steps', { kind: 'limit' }),
    },
  );
  feature(
    "a grammar's own function wins",
    'function trim(n: int): int = n - 1; type T = record { peek: uint8; c: case peek of { 1 -> a: empty; }; } &let { x = trim(peek); };',
    { '01': { peek: 1, x: 0 } },
  );
});

describe('events and variables', () => {
  test('events follow their field or type, and stand after a failure', () => {
    const grammar = new TestGrammar(`
      type E = record { b: uint8; }; type T = record { n: uint8; es: E[n]; } &let { m = n + 1; };
      event count(n) on T.n; event element(b, odd = b % 2 == 1) on E &if(b > 0); event count(n = 9) on T.m; event whole(t = this) on T;`);
    const calls: unknown[] = [];
    const events = Object.fromEntries(
      ['count', 'element', 'whole'].map((name) => [name, (...args: unknown[]) => calls.push([name, ...args])]),
    );
    grammar.parse('02 00 03', { events });
    grammar.parse('02 04', { events });
    expect(calls).toEqual([
      ['count', 2],
      ['element', 3, true],
      ['count', 9],
      ['whole', { n: 2, es: [{ b: 0 }, { b: 3 }], m: 3 }],
      ['count', 2],
      ['element', 4, false],
    ]);
  });

  test('connection variables are shared, and outlive the input', () => {
    const grammar = new TestGrammar(`
      protocol P over udp = T;
      connection var asked: bytestring = "?"; flow var seen: uint8[];
      type T = record { s: bytestring &restofdata; } &let { before = asked; count = seen.length(); } &set { asked = s &if(is_orig); seen = append(seen, 1); };`);
    const { connection } = grammar.module.context();
    expect(grammar.feed(['01', '02'], { connection })).toEqual([
      { s: '01', before: '3f', count: 0 },
      { s: '02', before: '01', count: 1 },
    ]);
    expect(grammar.feed(['03', '04'], { connection, isOrig: false })).toMatchObject([
      { before: '02', count: 0 },
      { before: '02' },
    ]);
    expect(grammar.feed(Array(4097).fill('00')).at(-1)).toEqual(fails('at most 4096 elements', { kind: 'limit' }));
  });
});

describe('host functions', () => {
  const grammar = new TestGrammar(`
    %include binpac.pac
    %include zeek.pac
    analyzer A withcontext { connection: C; flow: F; };
    connection C(zeek_analyzer: ZeekAnalyzer) { upflow = F(true); downflow = F(false); function size(k: uint8): uint8 %{ return k; // %}
      %} %member{ int x; %} };
    flow F(is_orig: bool) { datagram = T(is_orig) withcontext(connection, this); };
    refine flow F += { function proc(t: T): bool %{ /* } */ return true; %} };
    type Body(size: int) = record { s: bytestring &length=size; };
    type T(is_orig: bool) = record { k: uint8; c: case k of { 0 -> none: empty; default -> body: Body(size); }; }
      &let { size: int = $context.connection.size(k) + 1; proc: bool = $context.flow.proc(this); side = $context.flow.is_orig; } &enforce(size < 9);`);

  test('one that could decide the layout is named', () =>
    expect(grammar.warnings).toEqual(['the layout of `Body` depends on the host function `size`']));
  test('unsupplied, it gives no value', () => expect(grammar.parse('00')).toEqual({ k: 0, side: true }));
  test('and fails only where the layout needs it', () =>
    expect(grammar.parse('01 aa')).toEqual(
      fails('T.body.s at byte 1: expected a value from the host function size, found that it is not supplied', {
        kind: 'host',
      }),
    ));
  test('supplied, its result narrows, and it sees parameters', () => {
    const host = { size: (k: number) => 256 + k, proc: (t: any) => t.is_orig === false && t.body.s.hex() === 'aabb' };
    expect(grammar.parse('01 aabb', { host, isOrig: false })).toEqual({
      k: 1,
      body: { s: 'aabb' },
      size: 2,
      proc: true,
      side: false,
    });
  });
});
