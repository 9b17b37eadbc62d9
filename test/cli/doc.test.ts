import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/analysis.js';

const BIN = fileURLToPath(new URL('../../dist/cli/wirepac.js', import.meta.url));
const GRAMMAR = '## A greeting.\ntype Hello = record { n: uint8; };';

function doc(cwd: string, args: string, input?: string) {
  return spawnSync(process.execPath, [BIN, 'doc', ...args.split(' ')], { cwd, input, encoding: 'utf8' });
}

test('it prints the page, with includes from -I', () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'lib'));
  writeFileSync(join(cwd, 'lib/hello.pac'), GRAMMAR);
  expect(doc(cwd, '- -I lib', '%include hello.pac')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('### type `Hello`\n\nA greeting.'),
    stderr: '',
  });
});

test('--verify passes on what --out wrote, and fails once the grammar changes', () => {
  const cwd = scratchFolder();
  expect(doc(cwd, '- --out docs/a.md', GRAMMAR)).toMatchObject({ status: 0, stdout: '', stderr: 'wrote docs/a.md\n' });
  const written = readFileSync(join(cwd, 'docs/a.md'), 'utf8');
  expect(doc(cwd, '- --out docs/a.md --verify', GRAMMAR).status).toBe(0);
  expect(doc(cwd, '- --out docs/a.md --verify', GRAMMAR.replace('8', '16'))).toMatchObject({
    status: 1,
    stderr: 'wirepac: docs/a.md is out of date; run again without --verify\n',
  });
  expect(readFileSync(join(cwd, 'docs/a.md'), 'utf8')).toBe(written);
});

test.for([
  ['a.pac --verify', 2, '--verify needs --out'],
  ['a.pac --out a.pac', 1, 'a.pac is not a page that wirepac generated'],
  ['a.pac --out .', 1, 'cannot read .'],
  ['-', 1, 'unknown type `Nothing`'],
] as const)('doc %s is refused', ([args, status, message]) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'a.pac'), GRAMMAR);
  const result = doc(cwd, args, 'type T = Nothing;');
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(readFileSync(join(cwd, 'a.pac'), 'utf8')).toBe(GRAMMAR);
});
