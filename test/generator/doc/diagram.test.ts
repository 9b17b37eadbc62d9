import { expect, test } from 'vitest';
import { drawDiagram } from '../../../generator/doc/diagram.js';
import { slotsOf } from '../../../generator/doc/slots.js';
import { check } from '../../support/grammar.js';

function slots(fields: string) {
  const { grammar, sizes } = check(`type T = record { ${fields} };`).analysis!;
  return slotsOf(grammar.types[0], sizes);
}

const diagram = (fields: string) => `\n${drawDiagram(slots(fields))}`;

test('bits run from the most significant, and a label that does not fit gets a key', () => {
  expect(
    diagram(`flags: bitfield(uint8) { version: 0..1; keyed: 7 as bool; }; length: uint8;
      key: uint16 &if(flags.keyed); payload: bytestring &length=length;`),
  ).toBe(`
 0                   1                   2                   3
 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|K|    -    | V |    length     |             key?              |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
:                            payload                            :
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+

K: keyed
V: version
-: has no name
?: may be absent`);
});

test('short names are stacked, long ones broken, and the ruler is as long as the row', () => {
  expect(diagram('a: bitfield(uint8) { fin: 7; option_words: 0..6; }; : "\\xfe";')).toBe(`
 0                   1
 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|f|             |               |
|i|option_words |     0xfe      |
|n|             |               |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+`);
  expect(diagram('a: uint8; number_of_the_next_thing: uint8;')).toContain('|  next_thing   |');
});

test('fields wrap, and a long one is shortened without losing its place in the row', () => {
  expect(
    diagram(`a: uint24; split: uint16; mac: bytestring &length=6; sname: bytestring &length=65;
      b: uint24; the_rest_of_the_message: bytestring &restofdata;`),
  ).toBe(`
 0                   1                   2                   3
 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|                       a                       |     split     |
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|      ...      |                      mac                      |
+-+-+-+-+-+-+-+-+                               +-+-+-+-+-+-+-+-+
|                                               |               ~
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+               +
~                       sname (65 bytes)                        ~
+                                                               +
~                                                               ~
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+
|                       b                       |               :
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+               +
:                    the_rest_of_the_message                    :
+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+-+`);
});

test('overlapping ranges give each bit to the narrowest', () => {
  expect(slots('a: bitfield(uint8) { all: 0..7; top: 7; };').map(({ label, bits }) => [label, bits])).toEqual([
    ['top', 1],
    ['all (part)', 7],
  ]);
});

test('no key serves two flags, even when there are more flags than keys', () => {
  const flags = Array.from({ length: 64 }, (_, bit) => `flag${bit}: ${bit};`).join(' ');
  const text = diagram(`a: bitfield(uint64) { ${flags} };`);
  const keys = text.match(/^.(?=: flag)/gm)!;
  expect(new Set(keys).size).toBe(keys.length);
  expect(keys.length + text.match(/g(?=\|)/g)!.length).toBe(64);
});

test.for([
  'method: RE/[A-Z]+/; : " "; target: RE/[^ ]+/;',
  'only: uint32; nothing: empty;',
  'size: varint; data: bytestring &length=size;',
])('there is no diagram of %s', (fields) => expect(slots(fields)).toEqual([]));
