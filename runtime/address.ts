import { int32 } from './bytes.js';

const IPV4_MAPPED = 0xffff;

/** An IP address as four 32-bit words. IPv4 is held as ::ffff:a.b.c.d. */
export class Address {
  constructor(
    public word0 = 0,
    public word1 = 0,
    public word2 = 0,
    public word3 = 0,
  ) {}

  /** Reads 4 or 16 bytes. */
  static fromBytes(data: Uint8Array, start = 0, end = data.length): Address {
    const address = new Address();
    if (end - start === 4) address.readIPv4(data, start);
    else if (end - start === 16) address.readIPv6(data, start);
    else throw new RangeError(`an address has 4 or 16 bytes, not ${end - start}`);
    return address;
  }

  get isIPv4(): boolean {
    return this.word2 === IPV4_MAPPED && this.word0 === 0 && this.word1 === 0;
  }

  get isMulticast(): boolean {
    return this.isIPv4 ? this.word3 >>> 28 === 0xe : this.word0 >>> 24 === 0xff;
  }

  readIPv4(data: Uint8Array, at: number): void {
    this.word0 = this.word1 = 0;
    this.word2 = IPV4_MAPPED;
    this.word3 = int32(data, at);
  }

  readIPv6(data: Uint8Array, at: number): void {
    this.word0 = int32(data, at);
    this.word1 = int32(data, at + 4);
    this.word2 = int32(data, at + 8);
    this.word3 = int32(data, at + 12);
  }

  equals(other: Address): boolean {
    return (
      this.word3 === other.word3 &&
      this.word2 === other.word2 &&
      this.word1 === other.word1 &&
      this.word0 === other.word0
    );
  }

  toString(): string {
    if (this.isIPv4) return dotted(this.word3);
    // inet_ntop, and so Zeek, writes the old IPv4-compatible addresses this way.
    if ((this.word0 | this.word1 | this.word2) === 0 && this.word3 >>> 16 !== 0) return `::${dotted(this.word3)}`;
    const { word0: a, word1: b, word2: c, word3: d } = this;
    return compressed([a >>> 16, a & 0xffff, b >>> 16, b & 0xffff, c >>> 16, c & 0xffff, d >>> 16, d & 0xffff]);
  }
}

function dotted(word: number): string {
  return `${word >>> 24}.${(word >>> 16) & 255}.${(word >>> 8) & 255}.${word & 255}`;
}

/** RFC 5952, section 4.2: the first longest run of two or more zero groups becomes "::". */
function compressed(groups: number[]): string {
  let runStart = -1;
  let runLength = 1;
  for (let i = 0, zeros = 0; i < groups.length; i++) {
    zeros = groups[i] === 0 ? zeros + 1 : 0;
    if (zeros > runLength) [runStart, runLength] = [i + 1 - zeros, zeros];
  }
  let text = '';
  for (let i = 0; i < groups.length; i++) {
    if (i === runStart) {
      text += '::';
      i += runLength - 1;
    } else text += (text === '' || text.endsWith(':') ? '' : ':') + groups[i].toString(16);
  }
  return text;
}
