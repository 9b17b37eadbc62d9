import fc from 'fast-check';
import { expect } from 'vitest';
import type { Result } from '../../runtime/parse/v1.js';

const contentOf = (tree: unknown) =>
  JSON.stringify(tree, (_, value) => (typeof value === 'bigint' ? `${value}n` : value));

/** For a lossless grammar: bytes and their tree each come back from the other. */
export function expectRoundTrips<T>(
  inputs: fc.Arbitrary<Uint8Array>,
  parse: (input: Uint8Array) => Result<T>,
  serialize: (value: T) => Uint8Array,
): void {
  function treeOf(input: Uint8Array): T {
    const result = parse(new Uint8Array(input));
    if (!result.ok) throw new Error(result.error.message);
    return result.value;
  }
  const property = fc.property(inputs, (input) => {
    const tree = treeOf(input);
    const output = serialize(tree);
    expect(Buffer.from(output).toString('hex')).toBe(Buffer.from(input).toString('hex'));
    expect(contentOf(treeOf(output))).toBe(contentOf(tree));
  });
  fc.assert(property);
}

export const someBytes = (minLength: number, maxLength = minLength) => fc.uint8Array({ minLength, maxLength });
