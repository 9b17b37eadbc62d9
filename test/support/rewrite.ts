// Rewrites a capture in ways that change its packets, and not what the applications said.
import { captureFiles } from '../../runtime/capture/timeline.js';
import { decodeIPv4, decodeIPv6 } from '../../runtime/packet/ip.js';
import { IGNORED, IP, IPV4, IPV6, TRUNCATED, UNKNOWN_LINK } from '../../runtime/packet/layers.js';
import { firstLayer, nextLayer } from '../../runtime/packet/link.js';
import { Packet as PacketView } from '../../runtime/packet/packet.js';
import { CONTAINERS } from './capture-files.js';
import { LINKS, TUNNELS } from './encapsulations.js';
import { fragments, ipPacket, type Packet, protocolOf, TCP_FLAGS, type TcpHeader, transport } from './packets.js';

export interface Rewrite {
  container?: string;
  link?: string;
  /** From the innermost out. */
  tunnels?: readonly string[];
  /** A multiple of 8. */
  fragmentSize?: number;
  segmentSize?: number;
  duplicates?: boolean;
  /** Shuffles the pieces of each segment, and the fragments of each packet. */
  reorders?: boolean;
  /** Makes sequence numbers wrap after this many bytes. */
  wrapsAfter?: number;
  badChecksums?: boolean;
  ackBeforeData?: boolean;
  secondSynAck?: boolean;
  dropsHandshake?: boolean;
  seed?: number;
}

/** Every packet keeps its time, so the logs keep theirs. */
export function rewriteCapture(original: readonly Packet[], rewrite: Rewrite): Buffer {
  const { container = 'pcap', link = 'Ethernet', tunnels = [], fragmentSize, wrapsAfter } = rewrite;
  let state = rewrite.seed ?? 1;
  const random = () => ((state = (Math.imul(state, 1664525) + 1013904223) | 0) >>> 8) / 2 ** 24;
  const shuffled = <T>(items: T[]) =>
    rewrite.reorders
      ? items
          .map((item) => ({ item, key: random() }))
          .sort((a, b) => a.key - b.key)
          .map(({ item }) => item)
      : items;

  let packets = wrapsAfter === undefined ? [...original] : wrapSequences(original, wrapsAfter);
  if (rewrite.dropsHandshake) packets = packets.filter((packet) => !packet.tcp?.flags.includes('S'));
  if (rewrite.secondSynAck) packets = packets.flatMap(withRivalSynAck);
  const started = new Set<string>();
  packets = packets.flatMap((packet) => {
    const pieces = resegment(packet, rewrite.segmentSize ?? Infinity);
    // Only a direction's first packet can tell where a stream without a handshake begins.
    const fixed = started.has(directionOf(packet)) ? 0 : 1;
    started.add(directionOf(packet));
    return [...pieces.slice(0, fixed), ...shuffled(pieces.slice(fixed))];
  });
  if (rewrite.ackBeforeData) packets = swapAcksForward(packets);
  // A repeated datagram is a new message to its application, so only TCP is repeated.
  if (rewrite.duplicates)
    packets = packets.flatMap((packet) => (packet.tcp && random() < 0.4 ? [packet, packet] : [packet]));
  if (rewrite.badChecksums) packets = packets.map((packet) => ({ ...packet, hasBadChecksum: true }));

  const [linkType, toFrame] = LINKS[link];
  const frames = packets.flatMap((packet, id) => {
    const parts = fragmentSize
      ? shuffled(fragments(packet, protocolOf(packet), transport(packet), fragmentSize, id))
      : [ipPacket(packet)];
    const carried = parts.map((part) => tunnels.reduce((inner, name) => TUNNELS[name].wrap(inner), part));
    return carried.map((part) => ({ time: packet.time, linkType, data: toFrame(part) }));
  });
  return CONTAINERS[container](frames);
}

const directionOf = (p: Packet) => `${p.source} ${p.sourcePort} ${p.destination} ${p.destinationPort}`;
const reverseOf = (p: Packet) => `${p.destination} ${p.destinationPort} ${p.source} ${p.sourcePort}`;
const withTcp = (packet: Packet, changes: Partial<TcpHeader>) => ({ ...packet, tcp: { ...packet.tcp!, ...changes } });

function wrapSequences(packets: readonly Packet[], after: number): Packet[] {
  const shifts = new Map<string, number>();
  for (const packet of packets) {
    if (packet.tcp && !shifts.has(directionOf(packet))) shifts.set(directionOf(packet), -packet.tcp.seq - 1 - after);
  }
  return packets.map((packet) => {
    if (!packet.tcp) return packet;
    const seq = packet.tcp.seq + shifts.get(directionOf(packet))!;
    return withTcp(packet, { seq, ack: packet.tcp.ack + (shifts.get(reverseOf(packet)) ?? 0) });
  });
}

function withRivalSynAck(packet: Packet): Packet[] {
  const isSynAck = packet.tcp && /S.*A/.test(packet.tcp.flags) && packet.payload.length === 0;
  return isSynAck ? [packet, withTcp(packet, { seq: packet.tcp!.seq + 123_456_789 })] : [packet];
}

function resegment(packet: Packet, size: number): Packet[] {
  const { tcp, payload } = packet;
  if (!tcp || payload.length <= size || /[SR]/.test(tcp.flags)) return [packet];
  return Array.from({ length: Math.ceil(payload.length / size) }, (_, i) => {
    const flags = (i + 1) * size < payload.length ? tcp.flags.replace('F', '') : tcp.flags;
    return {
      ...withTcp(packet, { flags, seq: tcp.seq + i * size }),
      payload: payload.subarray(i * size, (i + 1) * size),
    };
  });
}

function swapAcksForward(original: readonly Packet[]): Packet[] {
  const packets = [...original];
  for (let i = 1; i < packets.length; i++) {
    const [data, ack] = [packets[i - 1], packets[i]];
    const isBareAck = ack.tcp?.flags === 'A' && ack.payload.length === 0;
    if (
      !isBareAck ||
      data.payload.length === 0 ||
      directionOf(data) !== reverseOf(ack) ||
      data.tcp?.flags.includes('S')
    )
      continue;
    packets.splice(i++ - 1, 2, { ...ack, time: data.time }, data);
  }
  return packets;
}

/** The TCP and UDP packets of a recorded capture, ready to be rewritten. Fragments and other protocols are left out. */
export async function readPackets(path: string): Promise<Packet[]> {
  const packets: Packet[] = [];
  await captureFiles([path])({
    signal: undefined,
    progress() {},
    warn(message) {
      throw new Error(message);
    },
    frame({ time, linkType, data, start, end }) {
      const view = Object.assign(new PacketView(undefined), { data, start, end });
      let layer = firstLayer(view, linkType);
      for (; ![IP, IPV4, IPV6].includes(layer); layer = nextLayer(view, layer)) {
        if ([IGNORED, TRUNCATED, UNKNOWN_LINK].includes(layer)) return;
      }
      const fault = data[view.start] >> 4 === 4 ? decodeIPv4(view, false) : decodeIPv6(view);
      if (fault || view.fragmentOffset >= 0 || ![6, 17].includes(view.protocol)) return;
      const hosts = { source: String(view.source), destination: String(view.destination) };
      packets.push({
        time,
        ...hosts,
        ...readTransport(Buffer.from(data.subarray(view.start, view.end)), view.protocol),
      });
    },
  });
  return packets;
}

function readTransport(body: Buffer, protocol: number) {
  const ports = { sourcePort: body.readUInt16BE(0), destinationPort: body.readUInt16BE(2) };
  if (protocol === 17) return { ...ports, payload: body.subarray(8) };
  const flags = [...TCP_FLAGS].filter((_, bit) => body[13] & (1 << bit)).join('');
  const tcp = { flags, seq: body.readUInt32BE(4), ack: body.readUInt32BE(8), window: body.readUInt16BE(14) };
  return { ...ports, tcp, payload: body.subarray((body[12] >> 4) * 4) };
}
