import type { Address } from '../address.js';

const [ZERO, DOT, MINUS] = [0x30, 0x2e, 0x2d];
/** The most that one number or address takes. Writers reserve this much before each value. */
export const SCALAR_BYTES = 64;

/** Formats values straight into bytes. Only `ascii` and `reserve` check for room. */
export class LineBuffer {
  bytes = new Uint8Array(16 * 1024);
  length = 0;

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  /** Writes text that needs no escaping, and leaves room for a scalar after it. */
  ascii(text: string): void {
    this.reserve(text.length + SCALAR_BYTES);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length = length + text.length;
  }

  integer(value: number | bigint): void {
    if (typeof value !== 'number' || (value | 0) !== value || value < 0) this.ascii(String(value));
    else if (value < 10) this.byte(ZERO + value);
    else this.digits(value, digitCount(value));
  }

  /** Six decimals, as Zeek writes times and intervals. */
  fixed(value: number): void {
    if (!(Math.abs(value) < 2 ** 53)) return this.ascii(String(value));
    if (value < 0) this.byte(MINUS);
    const magnitude = Math.abs(value);
    const whole = Math.floor(magnitude);
    const micros = Math.round((magnitude - whole) * 1e6);
    this.integer(micros === 1e6 ? whole + 1 : whole);
    this.byte(DOT);
    this.digits(micros === 1e6 ? 0 : micros | 0, 6);
  }

  /** At most six decimals, and at least one. */
  decimal(value: number): void {
    this.fixed(value);
    if (this.bytes[this.length - 7] !== DOT || !(Math.abs(value) < 2 ** 53)) return;
    while (this.bytes[this.length - 1] === ZERO && this.bytes[this.length - 2] !== DOT) this.length--;
  }

  address(address: Address): void {
    if (!address.isIPv4) return this.ascii(address.toString());
    for (let shift = 24; shift >= 0; shift -= 8) {
      const octet = (address.word3 >> shift) & 255;
      this.digits(octet, octet < 10 ? 1 : octet < 100 ? 2 : 3);
      if (shift > 0) this.byte(DOT);
    }
  }

  private digits(value: number, count: number): void {
    const { bytes, length } = this;
    for (let at = length + count - 1, rest = value | 0; at >= length; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    this.length = length + count;
  }
}

function digitCount(value: number): number {
  let count = 2;
  for (let bound = 100; value >= bound; bound *= 10) count++;
  return count;
}
