// Tests that need a program which not every machine has.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Whether all are on PATH. If not, it prints a notice; but CI must not pass by skipping, so there it throws. */
export function hasPrograms(purpose: string, ...names: string[]): boolean {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const missing = names.filter((name) => !folders.some((folder) => existsSync(join(folder, name))));
  if (missing.length === 0) return true;
  const remedy = `apt-get install ${missing.join(' ')}`;
  if (process.env.CI) throw new Error(`CI must run ${purpose}: ${remedy}`);
  process.stderr.write(`Skipping ${purpose}. To run it: ${remedy}\n`);
  return false;
}
