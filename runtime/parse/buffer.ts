import { Bytes } from './bytes.js';
import type { Cursor } from './cursor.js';

const SLAB_BYTES = 16 * 1024;
const SMALLEST_CARRY = 256;
let slab = new Uint8Array(0);
let slabUsed = 0;

/** Small buffers are cut from a shared slab, since a typed array of its own costs ten times as much. */
function allocate(size: number): Uint8Array {
  if (size > SLAB_BYTES / 4) return new Uint8Array(size);
  if (slabUsed + size > slab.length) {
    slab = new Uint8Array(SLAB_BYTES);
    slabUsed = 0;
  }
  return slab.subarray(slabUsed, (slabUsed += size));
}

/**
 * The bytes of a stream that are at hand: `data[pos..end)`. They are the caller's own chunk where possible, and a
 * copy when something straddles chunks. A copy is never overwritten, so views into it stay valid.
 */
export class StreamBuffer {
  data: Uint8Array = Bytes.EMPTY.data;
  pos = 0;
  /** `filled`, or sooner if the window ends sooner. */
  end = 0;
  /** The stream offset of `data[0]`. */
  base = 0;
  /** The stream offset at which the innermost `&length` window ends. */
  limit = Infinity;
  /** The stream offset from which consumed bytes are still needed. */
  keepFrom = Infinity;
  private filled = 0;
  private owned = true;
  /** What is left of the caller's chunk, beyond `data`. */
  private chunk: Uint8Array = Bytes.EMPTY.data;
  private chunkPos = 0;
  private chunkEnd = 0;

  /** `cursor` is told where the bytes are, so that it can give input offsets. A sink's bytes have none. */
  constructor(private readonly cursor: Cursor | undefined) {}

  get offset(): number {
    return this.base + this.pos;
  }

  supply(chunk: Uint8Array, start: number, end: number): void {
    this.chunk = chunk;
    this.chunkPos = start;
    this.chunkEnd = end;
    this.locate();
  }

  /** Lets go of the caller's chunk, keeping what has not been consumed. */
  release(): void {
    if (this.firstNeeded() === this.filled) this.replace(Bytes.EMPTY.data, 0, 0, true);
    else this.own();
    this.chunk = Bytes.EMPTY.data;
  }

  /** Makes views of the bytes at hand outlive the caller's chunk. */
  own(): void {
    if (!this.owned) this.relocate(this.filled - this.firstNeeded());
  }

  /** Consumes `length` bytes, and gives the index of the first. */
  take(length: number): number {
    return (this.pos += length) - length;
  }

  /** Keeps all from here on, and gives what `keepFrom` should be set back to. */
  keep(): number {
    const outer = this.keepFrom;
    this.keepFrom = Math.min(outer, this.offset);
    return outer;
  }

  /** The bytes consumed since the stream offset `from`, which `keepFrom` has kept. */
  since(from: number): Bytes {
    this.own();
    return new Bytes(this.data, from - this.base, this.pos);
  }

  setLimit(limit: number): void {
    this.limit = limit;
    this.end = Math.min(this.filled, limit - this.base);
  }

  /** Brings `wanted` bytes to hand if they have arrived, and as many as there are if not. */
  pull(wanted: number): boolean {
    const lacking = wanted - (this.filled - this.pos);
    if (lacking <= 0) return true;
    if (this.chunkPos === this.chunkEnd) return false;
    if (this.firstNeeded() === this.filled) {
      this.replace(this.chunk, this.chunkPos, this.chunkEnd, false);
      this.chunkPos = this.chunkEnd;
    } else this.append(Math.min(lacking, this.chunkEnd - this.chunkPos), lacking);
    return this.filled - this.pos >= wanted;
  }

  private append(length: number, lacking: number): void {
    if (!this.owned || this.filled + length > this.data.length) {
      // Doubling keeps copying linear, and a length field alone never decides how much is allocated.
      const held = this.filled - this.firstNeeded();
      const spare = this.keepFrom === Infinity ? lacking - length : Infinity;
      this.relocate(held + length + Math.min(spare, Math.max(held + length, SMALLEST_CARRY)));
    }
    this.data.set(this.chunk.subarray(this.chunkPos, (this.chunkPos += length)), this.filled);
    this.filled += length;
    this.setLimit(this.limit);
  }

  private firstNeeded(): number {
    return Math.min(this.pos, this.keepFrom - this.base);
  }

  private relocate(capacity: number): void {
    const from = this.firstNeeded();
    const data = allocate(capacity);
    data.set(this.data.subarray(from, this.filled));
    this.replace(data, this.pos - from, this.filled - from, true);
  }

  /** Moves to another buffer, at the same stream offset. */
  private replace(data: Uint8Array, pos: number, filled: number, owned: boolean): void {
    this.base = this.offset - pos;
    this.data = data;
    this.pos = pos;
    this.filled = filled;
    this.owned = owned;
    this.locate();
  }

  protected locate(): void {
    this.setLimit(this.limit);
    if (this.cursor === undefined) return;
    this.cursor.data = this.data;
    this.cursor.base = this.base;
  }
}
