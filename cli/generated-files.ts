// Compares what a command would write with what is on disk.
import { existsSync, readFileSync } from 'node:fs';
import { orUserError } from './terminal.js';

/** Git may have changed the line endings on checkout. */
export function readGenerated(path: string): string | undefined {
  if (!existsSync(path)) return undefined;
  return orUserError(`read ${path}`, () => readFileSync(path, 'utf8').replaceAll('\r\n', '\n'));
}

/** How the file differs from `text`, if it does. */
export function driftOf(path: string, text: string): string | undefined {
  const onDisk = readGenerated(path);
  return onDisk === text ? undefined : `${path} is ${onDisk === undefined ? 'missing' : 'out of date'}`;
}
