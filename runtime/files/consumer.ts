import type { FileRow } from './log.js';

/** Takes a file's content in order, from its first byte. */
export interface Consumer {
  /** As files.log's `analyzers` gives it. */
  readonly name: string;
  write(bytes: Uint8Array): void;
  gap(length: number): void;
  /** Fills its columns of the file's row. */
  finish(row: FileRow): void;
}
