import type { Hash } from 'node:crypto';
import type { Consumer } from './consumer.js';
import type { FileRow } from './log.js';

export const HASH_NAMES = ['md5', 'sha1', 'sha256'] as const;
export type HashName = (typeof HASH_NAMES)[number];

export class FileHash implements Consumer {
  readonly name: string;
  private readonly hash: Hash;

  constructor(private readonly algorithm: HashName) {
    this.name = algorithm.toUpperCase();
    this.hash = process.getBuiltinModule('node:crypto').createHash(algorithm);
  }

  write(bytes: Uint8Array): void {
    this.hash.update(bytes);
  }

  gap(): void {}

  /** The hash of a part of a file identifies nothing, so it is left out. */
  finish(row: FileRow): void {
    const isWhole = row.missing_bytes === 0 && (row.seen_bytes ?? 0) >= (row.total_bytes ?? 0);
    if (isWhole) row[this.algorithm] = this.hash.digest('hex');
  }
}
