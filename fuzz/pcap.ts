// Writes conversations as a capture that any tool reads: Ethernet, IPv4, and UDP or TCP with its handshake.
import type fc from 'fast-check';
import { joined } from './bytes.js';
import type { Segment } from './input-format.js';
import { transportOf, type Subject } from './subject.js';

export interface Conversation {
  readonly transport: 'tcp' | 'udp';
  readonly port: number;
  readonly segments: readonly Segment[];
}

export interface Packet {
  readonly time: number;
  readonly bytes: Uint8Array;
}

const ETHERNET = 1;
const PROTOCOLS = { tcp: 6, udp: 17 };
const [FIN, SYN, PUSH, ACK] = [0x01, 0x02, 0x08, 0x10];
const SEGMENT_BYTES = 1460;
const LARGEST_DATAGRAM = 65_507;
const START_TIME = 1_700_000_000;

const uint16 = (value: number): number[] => [(value >>> 8) & 0xff, value & 0xff];
const uint32 = (value: number): number[] => [...uint16(value >>> 16), ...uint16(value)];

/** Where messages go when their grammar names no port. */
export const DISCARD_PORT = 9;

/** Generated conversations, for each of a grammar's flows. */
export function trafficOf(subject: Subject): fc.Arbitrary<Conversation>[] {
  return subject.analysis.grammar.flows.map((flow) =>
    subject
      .conversations(flow)
      .map((segments) => ({ transport: transportOf(flow), port: flow.ports[0] ?? DISCARD_PORT, segments })),
  );
}

export function writePcap(packets: readonly Packet[], linkType = ETHERNET): Uint8Array {
  const header = [...uint32(0xa1b2c3d4), ...uint16(2), ...uint16(4), ...[0, 0, 0x40000, linkType].flatMap(uint32)];
  const records = packets.flatMap(({ time, bytes }) => [
    [Math.floor(time), Math.floor((time % 1) * 1e6), bytes.length, bytes.length].flatMap(uint32),
    bytes,
  ]);
  return joined([header, ...records]);
}

export function captureOf(conversations: readonly Conversation[]): Uint8Array {
  return writePcap(conversations.flatMap(framesOf).map((bytes, index) => ({ time: START_TIME + index / 1024, bytes })));
}

/** Fills in the checksum at `at`, over `bytes` and `pseudoHeader`. */
function summed(bytes: Uint8Array, at: number, pseudoHeader: readonly number[] = []): Uint8Array {
  const sum = joined([pseudoHeader, bytes]).reduce((total, byte, index) => total + (index % 2 ? byte : byte << 8), 0);
  bytes.set(uint16(0xffff - (sum % 0xffff)), at);
  return bytes;
}

/** The client's address and port follow from `index`, so that each conversation is a connection of its own. */
function framesOf({ transport, port, segments }: Conversation, index: number): Uint8Array[] {
  const client = {
    host: 1,
    address: [198, 18, ...uint16(1 + (index >> 14))],
    port: 49152 + (index % 16384),
    sequence: 1000,
  };
  const server = { host: 2, address: [192, 0, 2, 1], port, sequence: 9000 };
  const frame = (isOrig: boolean, flags: number, payload: Uint8Array = new Uint8Array()): Uint8Array => {
    const [from, to] = isOrig ? [client, server] : [server, client];
    const header =
      transport === 'udp'
        ? uint16(8 + payload.length)
        : [...uint32(from.sequence), ...uint32(flags & ACK ? to.sequence : 0), 0x50, flags, 0xff, 0xff];
    const body = joined([
      uint16(from.port),
      uint16(to.port),
      header,
      transport === 'udp' ? [0, 0] : [0, 0, 0, 0],
      payload,
    ]);
    const addresses = [...from.address, ...to.address];
    const ip = Uint8Array.of(
      0x45,
      0,
      ...uint16(20 + body.length),
      0,
      0,
      0x40,
      0,
      64,
      PROTOCOLS[transport],
      0,
      0,
      ...addresses,
    );
    from.sequence += payload.length + (flags & (SYN | FIN) ? 1 : 0);
    const pseudoHeader = [...addresses, 0, PROTOCOLS[transport], ...uint16(body.length)];
    return joined([
      [2, 0, 0, 0, 0, to.host, 2, 0, 0, 0, 0, from.host, 8, 0],
      summed(ip, 10),
      summed(body, transport === 'udp' ? 6 : 16, pseudoHeader),
    ]);
  };
  if (transport === 'udp')
    return segments.flatMap(({ isOrig, isGap, bytes }) =>
      isGap ? [] : [frame(isOrig, 0, bytes.subarray(0, LARGEST_DATAGRAM))],
    );

  const frames = [frame(true, SYN), frame(false, SYN | ACK), frame(true, ACK)];
  for (const { isOrig, isGap, bytes } of segments) {
    for (let at = 0; at < bytes.length; at += SEGMENT_BYTES) {
      const sent = frame(isOrig, PUSH | ACK, bytes.subarray(at, at + SEGMENT_BYTES));
      if (!isGap) frames.push(sent);
    }
  }
  return [...frames, frame(true, FIN | ACK), frame(false, FIN | ACK), frame(true, ACK)];
}
