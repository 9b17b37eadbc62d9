import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { http } from '../../analyzers/http/index.js';
import { irc } from '../../analyzers/irc/index.js';
import { smtp } from '../../analyzers/smtp/index.js';

describe.each([http, irc, smtp])('the page of $name', ({ name: protocol, limits = {} }) => {
  const manual = readFileSync(new URL(`../../docs/protocols/${protocol}.md`, import.meta.url), 'utf8');

  test.each(Object.entries<number>(limits))('gives %s as %d', (name, value) => {
    const written = value >= 2 ** 20 ? `${(value / 2 ** 20).toLocaleString('en')} MiB` : value.toLocaleString('en');
    expect(manual).toMatch(new RegExp(`\`${protocol}.${name}\` +\\| ${written} `));
  });
});
