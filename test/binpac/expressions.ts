// A grammar of random C expressions over every integer width.
import fc from 'fast-check';

const INTEGERS = ['uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'uint64', 'int64'];
const LITERALS = '0 1 2 7 010 200 255 300 65535 0x8000 2147483647 0x7fffffff 0x80000000 0xffffffff true false';

const fieldOf = (type: string) => `a_${type}`;
const oneOf = (words: string) => fc.constantFrom(...words.split(' '));
const spaced = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));

/** Parentheses are few, to try precedence. Divisors and shift counts are held to what C++ defines. */
function expression(depth: number): fc.Arbitrary<string> {
  const field = fc.constantFrom(...INTEGERS.map(fieldOf));
  if (depth === 0) return fc.oneof(field, field, oneOf(LITERALS));
  const inner = expression(depth - 1);
  const closed = spaced('(', inner, ')');
  return fc.oneof(
    field,
    closed,
    spaced(inner, oneOf('+ - *'), inner),
    spaced(inner, oneOf('+ - * & | ^'), inner),
    spaced(inner, oneOf('& | ^ && ||'), inner),
    spaced(oneOf('- ~ !'), closed),
    spaced('(', inner, oneOf('== != < <= > >='), inner, ')'),
    spaced('(', inner, oneOf('<< >>'), '(', closed, '& 31 ) )'),
    spaced('(', oneOf('a_uint64 a_int64'), oneOf('<< >>'), '(', closed, '& 63 ) )'),
    spaced(
      inner,
      oneOf('/ %'),
      oneOf('+ -').map((sign) => sign.replace('+', '')),
      '( (',
      closed,
      '& 0xfff ) + 2 )',
    ),
    spaced('(', inner, '?', inner, ':', inner, ')'),
    spaced(oneOf('as_uint8 as_int16 as_uint32 as_int64 as_bool'), '(', inner, ')'),
  );
}

export function randomExpressions(count: number, seed: number): string {
  const types = [...INTEGERS, 'bool', 'int'];
  // Most are kept in 64 bits, where a wrong type shows. An untyped let takes BinPAC's idea of the type.
  const annotation = fc.oneof(
    oneOf(':int64 :uint64'),
    fc.constantFrom('', ...types.map((type) => `:${type}`)),
    fc.constant(''),
  );
  const lets = fc.sample(spaced(annotation, '=', expression(3)), { numRuns: count, seed, unbiased: true });
  return `# Inputs: 00 00 ff ff 00000000 ffffffff 80000000 7fffffff 01 80 7f ?? ?? ??
${types.map((type) => `function as_${type}(n: ${type}): ${type} = n;`).join('\n')}
type Unit = record { ${INTEGERS.map((type) => `${fieldOf(type)}: ${type};`).join(' ')} } &let {
${lets.map((text, index) => `v${index} ${text};`).join('\n')}
};`;
}
