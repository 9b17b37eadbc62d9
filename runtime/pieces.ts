import type { Budget } from './limits.js';

export interface Piece {
  readonly offset: number;
  readonly data: Uint8Array;
}

/** Copies of bytes that came out of order: sorted by offset, and never overlapping. */
export class Pieces {
  bytes = 0;
  private readonly sorted: Piece[] = [];

  constructor(private readonly budget: Budget) {}

  get count(): number {
    return this.sorted.length;
  }

  /** The offset of the first stored byte. */
  get start(): number {
    return this.sorted.length === 0 ? Infinity : this.sorted[0].offset;
  }

  /** The offset after the last stored byte. */
  get end(): number {
    return this.sorted.length === 0 ? 0 : endOf(this.sorted[this.sorted.length - 1]);
  }

  /** Stores the bytes that are new. Returns false if the others differ from those already stored. */
  add(offset: number, data: Uint8Array, start: number, end: number): boolean {
    const { sorted } = this;
    let agrees = true;
    for (let index = this.firstEndingAfter(offset); start < end; index++) {
      const next = sorted.at(index);
      let length = end - start;
      if (next === undefined || next.offset > offset) {
        length = Math.min(length, (next?.offset ?? Infinity) - offset);
        sorted.splice(index, 0, { offset, data: this.budget.copy(data, start, start + length) });
        this.bytes += length;
      } else {
        length = Math.min(length, endOf(next) - offset);
        for (let i = 0; i < length && agrees; i++) agrees = next.data[offset - next.offset + i] === data[start + i];
      }
      offset += length;
      start += length;
    }
    return agrees;
  }

  /** Removes the first piece. */
  shift(): Piece | undefined {
    const piece = this.sorted.shift();
    if (piece === undefined) return undefined;
    this.bytes -= piece.data.length;
    this.budget.release(piece.data);
    return piece;
  }

  clear(): void {
    for (const piece of this.sorted.splice(0)) this.budget.release(piece.data);
    this.bytes = 0;
  }

  private firstEndingAfter(offset: number): number {
    let low = 0;
    for (let high = this.sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (endOf(this.sorted[middle]) > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

function endOf(piece: Piece): number {
  return piece.offset + piece.data.length;
}
