import { execSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/analysis.js';

const README = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
const WIREPAC = `"${process.execPath}" "${fileURLToPath(new URL('../../dist/cli/wirepac.js', import.meta.url))}"`;
const block = (language: string) => new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'ms').exec(README)?.[1] ?? '';

test("the README's commands print what it shows", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'ntp.pac'), block('pac'));
  symlinkSync(fileURLToPath(new URL('../../examples', import.meta.url)), join(cwd, 'examples'));
  const steps = block('console').split(/^\$ /m).slice(1);
  expect(steps).not.toEqual([]);
  for (const [command, ...output] of steps.map((step) => step.split('\n'))) {
    const env = { PATH: process.env.PATH, XDG_CACHE_HOME: cwd };
    expect(execSync(`${command.replace('npx wirepac', WIREPAC)} 2>&1`, { cwd, env, encoding: 'utf8' })).toBe(
      output.join('\n'),
    );
  }
});
