import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { HTTP_LIMITS } from '../../../analyzers/http/limits.js';

const manual = readFileSync(new URL('../../../docs/protocols/http.md', import.meta.url), 'utf8');

test.each(Object.entries(HTTP_LIMITS))('the manual gives http.%s as %d', (name, value) => {
  const written = value >= 2 ** 20 ? `${(value / 2 ** 20).toLocaleString('en')} MiB` : value.toLocaleString('en');
  expect(manual).toMatch(new RegExp(`\`http.${name}\` +\\| ${written} `));
});
