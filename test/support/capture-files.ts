// Writes frames as capture files.
import { gzipSync } from 'node:zlib';
import { bytes, ethernet, ipPacket, type Packet } from './packets.js';

export interface TestFrame {
  time: number;
  data: Buffer;
  /** Ethernet, if not given. */
  linkType?: number;
  wireLength?: number;
}

export interface Layout {
  bigEndian?: boolean;
  nanoseconds?: boolean;
}

export function framesOf(packets: readonly Packet[]): TestFrame[] {
  return packets.map((packet) => ({ time: packet.time, data: ethernet(ipPacket(packet)) }));
}

/** What a capture with a snap length keeps. */
export function snap(frames: readonly TestFrame[], length: number): TestFrame[] {
  return frames.map((frame) => ({ ...frame, data: frame.data.subarray(0, length), wireLength: frame.data.length }));
}

function integers({ bigEndian }: Layout, size: number, ...values: (number | bigint)[]): Buffer {
  const encoded = values.map((value) =>
    Buffer.from(
      BigInt(value)
        .toString(16)
        .padStart(2 * size, '0'),
      'hex',
    ),
  );
  return Buffer.concat(bigEndian ? encoded : encoded.map((value) => value.reverse()));
}

const ticksPerSecond = (layout: Layout) => (layout.nanoseconds ? 1_000_000_000n : 1_000_000n);
const ticks = (time: number, layout: Layout) => (BigInt(Math.round(time * 1e6)) * ticksPerSecond(layout)) / 1_000_000n;

export function pcap(frames: readonly TestFrame[], layout: Layout = {}): Buffer {
  const magic = integers(layout, 4, layout.nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4);
  const header = bytes(magic, integers(layout, 2, 2, 4), integers(layout, 4, 0, 0, 262144, frames[0]?.linkType ?? 1));
  const records = frames.flatMap(({ time, data, wireLength = data.length }) => {
    const [total, unit] = [ticks(time, layout), ticksPerSecond(layout)];
    return [integers(layout, 4, total / unit, total % unit, data.length, wireLength), data];
  });
  return Buffer.concat([header, ...records]);
}

export function pcapngBlock(type: number, body: Buffer, layout: Layout = {}): Buffer {
  const padded = bytes(body, Buffer.alloc(-body.length & 3));
  return bytes(integers(layout, 4, type, padded.length + 12), padded, integers(layout, 4, padded.length + 12));
}

/** One section, with an interface for each link type. Join several for a file of several sections. */
export function pcapng(frames: readonly TestFrame[], layout: Layout = {}): Buffer {
  const linkTypes = [...new Set(frames.map((frame) => frame.linkType ?? 1))];
  const section = bytes(integers(layout, 4, 0x1a2b3c4d), integers(layout, 2, 1, 0), Buffer.alloc(8, 0xff));
  const resolution = layout.nanoseconds ? bytes(integers(layout, 2, 9, 1), [9, 0, 0, 0], [0, 0, 0, 0]) : '';
  return Buffer.concat([
    pcapngBlock(0x0a0d0d0a, section, layout),
    ...linkTypes.map((type) => pcapngBlock(1, bytes(integers(layout, 2, type, 0, 0, 0), resolution), layout)),
    ...frames.map(({ time, data, linkType = 1, wireLength = data.length }) => {
      const total = ticks(time, layout);
      const header = integers(
        layout,
        4,
        linkTypes.indexOf(linkType),
        total >> 32n,
        total & 0xffffffffn,
        data.length,
        wireLength,
      );
      return pcapngBlock(6, bytes(header, data), layout);
    }),
  ]);
}

export const CONTAINERS: Record<string, (frames: readonly TestFrame[]) => Buffer> = {
  pcap: (frames) => pcap(frames),
  'big-endian pcap': (frames) => pcap(frames, { bigEndian: true }),
  'nanosecond pcap': (frames) => pcap(frames, { nanoseconds: true }),
  'big-endian nanosecond pcap': (frames) => pcap(frames, { bigEndian: true, nanoseconds: true }),
  pcapng: (frames) => pcapng(frames),
  'big-endian nanosecond pcapng': (frames) => pcapng(frames, { bigEndian: true, nanoseconds: true }),
  'pcapng of two sections': (frames) =>
    bytes(pcapng(frames.slice(0, 1), { nanoseconds: true }), pcapng(frames.slice(1), { bigEndian: true })),
  'gzipped pcap': (frames) => gzipSync(pcap(frames)),
  'gzipped pcapng': (frames) => gzipSync(pcapng(frames)),
};
