import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decoding } from '../../../analyzers/mime/codings.js';
import { Description } from '../../../analyzers/mime/entity.js';
import { fileNameOf } from '../../../analyzers/mime/file-name.js';
import { Bytes } from '../../../runtime/parse/v1.js';

function decoded(encoding: string, pieces: Iterable<string>) {
  let output = '';
  const sink = decoding(encoding, { write: (data) => (output += data.latin1()), gap() {}, end() {} });
  for (const piece of pieces) sink.write(Bytes.of(Buffer.from(piece, 'latin1')));
  sink.end();
  return output;
}

test.each([
  ['base64', 'aGVs\r\nbG8', 'hello'],
  ['BASE64 ', 'YQ==\r\nYmM=\r\n', 'abc'],
  ['quoted-printable', 'a=3d=\r\nb= \t\r\nc  \r\nd=20\r\n=zz=', 'a=bc\r\nd \r\n=zz'],
])('%s: %j', (encoding, text, expected) => {
  expect(decoded(encoding, [text])).toBe(expected);
});

test.each(['base64', 'quoted-printable'])('%s gives the same wherever it is cut', (encoding) => {
  const texts = fc.array(fc.constantFrom('=', '4', 'a', 'Z', ' ', ' '.repeat(75), '\r', '\n'), { maxLength: 12 });
  const property = fc.property(texts, (parts) => {
    expect(decoded(encoding, parts.join(''))).toBe(decoded(encoding, [parts.join('')]));
  });
  fc.assert(property, { numRuns: 500 });
});

test.each([
  ['filename="a b.txt"', 'a b.txt'],
  ['filename*1=".txt"; filename*0=long', 'long.txt'],
  ["filename=x; filename*=iso-8859-1'en'%A3.txt", '£.txt'],
  ["filename*0*=utf-8''%C3; filename*1*=%A9; filename*2=%41", 'é%41'],
  ["filename*=unknown''%41", 'A'],
  ['filename="=?UTF-8?B?w6k=?= =?koi8-r?q?=C1_b?= c.txt"', 'éа b c.txt'],
  ['filename="a=?b"', 'a=?b'],
])('%s', (parameters, expected) => {
  const name = fileNameOf(Object.assign(new Description(), { disposition: `attachment; ${parameters}` }));
  expect(String(name)).toBe(expected);
});
