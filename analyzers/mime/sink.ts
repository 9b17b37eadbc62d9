import type { Bytes } from 'wirepac/parse/v1';

/** Where content goes. Bytes are valid only during the call. */
export interface Sink {
  write(data: Bytes): void;
  gap(length: number): void;
  end(): void;
  /** Shows bytes that are held back because they may begin a delimiter. If they do not, they are written later. */
  anticipate?(data: Bytes): void;
}
