// stored/ has modules as an earlier release generated them. They are never regenerated: users keep theirs too.
import { expect, test } from 'vitest';
import { parseField } from './stored/mime.js';
import { Context, openWebSocketOverTCP } from './stored/websocket.js';

test('a stored module parses patterns', () => {
  expect(JSON.stringify(parseField(Buffer.from('a: b\n')))).toContain(
    '{"name":"61","colon":"3a20","value":"62","eol":"0a"}',
  );
});

test.each([1, 3, 100])('a stored module parses a stream in chunks of %d', (size) => {
  const bytes = Buffer.from('\x81\x05hello\x89\x01p\x82\x02hi', 'latin1');
  const units: string[] = [];
  const context = Object.assign(new Context({ isOrig: false }), { keepChunks: true });
  const stream = openWebSocketOverTCP(
    { unit: (unit) => units.push(JSON.stringify(unit, (_, value) => (typeof value === 'bigint' ? 0 : value))) },
    context,
  );
  for (let at = 0; at < bytes.length; at += size) stream.write(Uint8Array.from(bytes.subarray(at, at + size)));
  expect(units).toEqual(['"68656c6c6f"', '"70"', '"6869"'].map((hex) => expect.stringContaining(hex)));
});
