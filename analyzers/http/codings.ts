// Stages that undo the codings of an entity's content.
import { Bytes } from 'wirepac/parse/v1';
import { parseDeflateStart } from '../../generated/http.js';
import { Decompressor, type Expansion, type Format } from './decompress.js';
import type { HttpSession } from './limits.js';

/** Where content goes. Bytes are valid only during the call. */
export interface Sink {
  write(data: Bytes): void;
  gap(length: number): void;
  end(): void;
}

const MAGIC_BYTES = 2;

/** Undoes gzip, deflate or brotli. What follows a gap or a failure cannot be decoded, and is dropped. */
export class Inflating implements Sink {
  private decompressor: Decompressor | undefined;
  /** A first byte that came alone. */
  private held: Bytes | undefined;
  private isOver = false;

  constructor(
    private readonly isBrotli: boolean,
    private readonly session: HttpSession,
    private readonly expansion: Expansion,
    private readonly next: Sink,
  ) {}

  write(data: Bytes): void {
    if (this.isOver) return;
    if (this.decompressor === undefined) {
      if (this.held) data = Bytes.of(Buffer.concat([this.held.view(), data.view()]));
      if (data.length < MAGIC_BYTES) return void (this.held = data.copy());
      this.decompressor = new Decompressor(this.formatOf(data), this.expansion, (output) => this.next.write(output));
    }
    const outcome = this.decompressor.write(data);
    if (outcome === undefined) return;
    if (outcome !== 'ended') this.session.weird(outcome);
    this.stop();
  }

  gap(length: number): void {
    this.next.gap(length);
    this.stop();
  }

  end(): void {
    this.stop();
    this.next.end();
  }

  private stop(): void {
    this.isOver = true;
    this.decompressor?.close();
  }

  private formatOf(data: Bytes): Format {
    if (this.isBrotli) return 'brotli';
    const start = parseDeflateStart(data);
    return start.ok && start.value.is_gzip ? 'gzip' : start.ok && start.value.is_zlib ? 'zlib' : 'raw';
  }
}

/** A coding of bytes as text, which may be cut anywhere. */
export interface TextCoding {
  /** The bytes that `text` surely stands for, and the few characters at its end that depend on what follows. */
  decode(text: string): [bytes: Uint8Array, rest: string];
  /** The bytes that such a rest stands for when nothing follows. */
  finish(rest: string): Uint8Array;
}

/** RFC 2045, sections 6.7 and 6.8. */
export const TEXT_CODINGS: ReadonlyMap<string, TextCoding> = new Map<string, TextCoding>([
  [
    'base64',
    {
      decode(text) {
        const digits = text.replace(/[^A-Za-z\d+/]/g, '');
        const whole = digits.length - (digits.length % 4);
        return [Buffer.from(digits.slice(0, whole), 'base64'), digits.slice(whole)];
      },
      finish: (rest) => Buffer.from(rest, 'base64'),
    },
  ],
  [
    'quoted-printable',
    {
      decode(text) {
        const rest = /=[\da-f\r]?$/i.exec(text.slice(-2))?.[0] ?? '';
        const decoded = text
          .slice(0, text.length - rest.length)
          .replace(/=(?:([\da-f]{2})|\r?\n)/gi, (_, hex?: string) =>
            hex ? String.fromCharCode(parseInt(hex, 16)) : '',
          );
        return [Buffer.from(decoded, 'latin1'), rest];
      },
      finish: (rest) => Buffer.from(rest === '=' ? '' : rest, 'latin1'),
    },
  ],
]);

export class TextDecoding implements Sink {
  private rest = '';

  constructor(
    private readonly coding: TextCoding,
    private readonly next: Sink,
  ) {}

  write(data: Bytes): void {
    const [bytes, rest] = this.coding.decode(this.rest + data.latin1());
    this.rest = rest;
    this.pass(bytes);
  }

  gap(length: number): void {
    this.rest = '';
    this.next.gap(length);
  }

  end(): void {
    this.pass(this.coding.finish(this.rest));
    this.next.end();
  }

  private pass(bytes: Uint8Array): void {
    if (bytes.length > 0) this.next.write(Bytes.of(bytes));
  }
}
