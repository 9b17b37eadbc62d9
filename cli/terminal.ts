import { readFileSync, writeSync } from 'node:fs';
import { COLOURED, PLAIN, type Paint } from '../generator/diagnostics/render.js';
import { FileError } from '../runtime/errors.js';
import { UserError } from './user-error.js';

const RETRY_MILLISECONDS = 5;

export function paintFor(stream: NodeJS.WriteStream): Paint {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  const isColoured = FORCE_COLOR === undefined ? stream.isTTY && !NO_COLOR && TERM !== 'dumb' : FORCE_COLOR !== '0';
  return isColoured ? COLOURED : PLAIN;
}

/** `action` completes "cannot …". */
export function orUserError<T>(action: string, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw new UserError(FileError.from(action, error).message);
  }
}

export function readInput(path: string): Buffer {
  return orUserError(`read ${path === '-' ? 'standard input' : path}`, () => readFileSync(path === '-' ? 0 : path));
}

/** Blocks while the reader is behind, so that output never piles up in memory. */
export function writeOutput(content: string | Uint8Array, onClosed: () => void = () => process.exit()): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(process.stdout.fd, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader that has seen enough, such as `head`, closes the pipe.
      if (code === 'EPIPE') return onClosed();
      if (code !== 'EAGAIN') throw new UserError(FileError.from('write the output', error).message);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}
