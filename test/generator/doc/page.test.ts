import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { renderPage } from '../../../generator/doc/page.js';
import { check, type Files } from '../../support/grammar.js';
import { randomGrammar } from '../../support/random-grammar.js';

function render(source: string, files?: Files) {
  const { sources, analysis, diagnostics } = check(source, files);
  if (!analysis) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  return renderPage(sources, analysis);
}

const lines = (source: string, files?: Files) => render(source, files).split('\n');
const expectLines = (source: string, expected: string) =>
  expect(lines(source)).toEqual(expect.arrayContaining(expected.trim().split(/\n\s*/)));

test('the opening comment is the introduction, unless it belongs to a declaration', () => {
  expect(render('## About <it>.\n\ntype T = uint8;')).toContain('# test.pac\n\nAbout \\<it>.\n\n## Types');
  expect(render('# File.\n## Type.\ntype T = uint8;')).toContain('File.\n\n## Types\n\n### type `T`\n\nType.\n');
  expect(render('# Main.\n%include a.pac', { 'a.pac': '# Other.' })).toMatch(/# test.pac\n\nMain.\n$/);
});

test('every kind of declaration is listed with its comment', () => {
  expectLines(
    `## Echo.
    protocol P over udp port 7, 9 = T(is_orig);
    enum Kind {
      ## First.
      PING = 0x10, PONG };
    ## Most.
    let MAX: uint16 = 1 << 4;
    ## Kept.
    connection var seen: Kind = PING;
    ## Twice.
    function twice(n: int): int = n * 2;
    function outside(t: T): bool;
    type T(
      ## Whence.
      asks: bool) = record { kind: uint8 as Kind; };
    ## Each.
    event got(kind, all = this) on T &if(kind > 0);`,
    `| \`P\` | UDP | 7, 9 | datagrams of [\`T(is_orig)\`](#type-t) | Echo. |
    | \`PING\` | 16 | 0x10 | First. |
    | \`MAX\` | \`uint16\` | \`1 << 4\` = 16 | Most. |
    | \`seen\` | [\`Kind\`](#enum-kind) | the connection | \`PING\` = 16 | Kept. |
    | \`twice\` | \`n\`: \`int\` | \`int\` |  | Twice. |
    | \`outside\` | \`t\`: [\`T\`](#type-t) | \`bool\` | the host |  |
    | \`asks\` | \`bool\` | Whence. |
    | \`got\` | \`kind\`: [\`Kind\`](#enum-kind), \`all\`: [\`T\`](#type-t) | [\`T\`](#type-t) if \`kind > 0\` | Each. |`,
  );
});

test('members show their sizes and rules as they are written', () => {
  expectLines(
    `type T = record {
      ## A | B.
      n: uint8 &log &enforce(n == 1 ||
          n == 2);
      : "a  b";
      list: uint8[] &until($element == 0) &until($element == 255) &max(9);
      body: case n of {
        ## One.
        1, 2 -> name: bytestring &terminator="\\0";
        default -> rest: bytestring &restofdata;
      } &length=(n + 1) * 2;
    } &let { again: uint8 withinput name &if(has_name); } &enforce(n < 3);`,
    `| \`n\` | \`uint8\` | 1 byte | requires \`n == 1 \\|\\| n == 2\` | yes | A \\| B. |
    | (unnamed) | \`"a  b"\` | 4 bytes |  |  |  |
    | \`list\` | \`uint8[]\` | varies | until \`$element == 0\` or \`$element == 255\`; at most 9 elements |  |  |
    | \`body\` | \`case\` | \`(n + 1) * 2\` bytes |  |  |  |
    | ↳ \`name\` | \`bytestring\` | up to \`"\\0"\` | when \`n\` is \`1\` or \`2\` |  | One. |
    | ↳ \`rest\` | \`bytestring\` | the rest | otherwise |  |  |
    | \`again\` | \`uint8\` | computed | parsed from \`name\`; if \`has_name\` |  |  |
    - Requires \`n < 3\`.`,
  );
});

test('a type is said to be little-endian if its users make it so', () => {
  const page = render(`
    type Outer = record { a: Little; b: Both; c: Bytes; } &byteorder=littleendian;
    type Other = record { b: Both; };
    type Little = record { f: bitfield(uint16) { x: 0; }; };
    type Both = record { n: uint16; };
    type Bytes = record { n: uint8; };`);
  expect(page.match(/^Size: .*/gm)).toEqual([
    'Size: 5 bytes. Little-endian.',
    'Size: 2 bytes.',
    'Size: 2 bytes. Little-endian.',
    'Size: 2 bytes. Big- or little-endian, as where it is used.',
    'Size: 1 byte.',
  ]);
  expect(page.match(/the other way round/g)).toHaveLength(1);
});

test('a diagram starts where its type does within a row, if that keeps its fields whole', () => {
  const packet = 'type Packet = record { kind: uint8; body: Body; };';
  const isShifted = (fields: string, more = '') =>
    render(`${packet} type Body = record { ${fields} }; ${more}`).includes('|   (Packet)    |');
  expect(isShifted('a: uint24; b: uint32;')).toBe(true);
  expect(isShifted('a: uint32; b: uint32;')).toBe(false);
  expect(isShifted('a: uint24; b: uint32;', 'type Other = record { body: Body; };')).toBe(false);
});

test('names that differ only in case lead to their own headings', () => {
  expect(render('type a = record { x: A; }; type A = record { x: uint8; };')).toContain('[`A`](#type-a-1)');
});

test("the main file's types come first, and the others name their file", () => {
  const page = lines('%include sub/a.pac\ntype Main = A;', { 'sub/a.pac': 'type A = record { n: uint8; };' });
  expect(page.filter((line) => /^###|Declared/.test(line))).toEqual([
    '### type `Main`',
    '### type `A`',
    'Size: 1 byte. Declared in `a.pac`.',
  ]);
});

describe('the page is well formed', () => {
  function expectWellFormed(source: string): boolean {
    const { sources, analysis } = check(source);
    if (!analysis) return false;
    const page = renderPage(sources, analysis);
    expect(page, source).not.toMatch(/NaN|\[object/);
    if (!source.includes('undefined')) expect(page, source).not.toContain('undefined');
    expect(render(source)).toBe(page);
    for (const { name, members } of analysis.grammar.types.filter(({ isWrapper }) => !isWrapper)) {
      const text = page.split(`### type \`${name}\`\n`)[1].split('\n##')[0];
      for (const member of members.filter(({ name }) => !['', 'val', 'byteorder'].includes(name)))
        expect(text, source).toContain(`\`${member.name}\` |`);
    }
    for (const block of page.trimEnd().split('\n\n')) {
      const rows = block.split('\n');
      if (block.startsWith('| ')) expect(new Set(rows.map((row) => row.split(/(?<!\\)\|/).length)).size, block).toBe(1);
      if (block.startsWith('```')) expect(rows.filter((row) => row.length > 65)).toEqual([]);
    }
    return true;
  }

  test("for BinPAC's ways of writing", () => {
    const grammars = ['idioms', 'grammars'].flatMap((name) => {
      const folder = new URL(`../../binpac/${name}/`, import.meta.url);
      return readdirSync(folder).flatMap((file) => readFileSync(new URL(file, folder), 'utf8').split(/^(?=#: )/m));
    });
    expect(grammars.filter(expectWellFormed).length).toBeGreaterThan(grammars.length * 0.75);
  });

  test('for random grammars', () => {
    const numRuns = Number(process.env.GRAMMAR_RUNS ?? 60);
    expect(fc.sample(randomGrammar, { seed: 1, numRuns }).filter(expectWellFormed).length).toBeGreaterThan(numRuns / 4);
  });
});
