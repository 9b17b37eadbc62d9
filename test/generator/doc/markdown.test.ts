import { expect, test } from 'vitest';
import { code, codeBlock, phrase, prose, table } from '../../../generator/doc/markdown.js';

test.for([
  ['<script> & &lt; a*b*c', '\\<script> & \\&lt; a\\*b\\*c'],
  ['`a<b` and ``a`b`` stay, but not ` <', '`a<b` and ``a`b`` stay, but not \\` \\<'],
  ['snake_case _word_ [MS-SMB2] T[n](x)', 'snake_case \\_word\\_ [MS-SMB2] T[n\\](x)'],
  ['two\n  lines', 'two lines'],
])('the phrase %j', ([text, expected]) => expect(phrase(text)).toBe(expected));

test('prose keeps lists and code, and makes no headings', () => {
  expect(prose('# a\nb\n---\n\n- <c>\n\n    <d>\n\nso:\n```pac\n<e>\n```')).toBe(
    '\\# a\nb\n\\---\n\n- \\<c>\n\n    <d>\n\nso:\n\n    <e>',
  );
});

test('code outgrows the backticks within it', () => {
  expect(code('"`"')).toBe('`` "`" ``');
  expect(codeBlock('```')).toBe('````text\n```\n````');
});

test('a table escapes its bars, and drops its empty columns', () => {
  expect(table(['A', 'B', 'C'], [[code('a || b'), '', 'c']])).toBe('| A | C |\n| --- | --- |\n| `a \\|\\| b` | c |');
  expect(table(['A'], [])).toBe('');
});
