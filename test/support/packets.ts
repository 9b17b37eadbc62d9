// Builds packets layer by layer, with right lengths and checksums. It shares no code with the runtime's decoders.

export type Part = Uint8Array | string | readonly number[];

/** Joins bytes. A string is Latin-1. */
export function bytes(...parts: Part[]): Buffer {
  return Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))),
  );
}

export const hex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');
export const u16 = (value: number) => [(value >>> 8) & 255, value & 255];
export const u32 = (value: number) => [...u16(value >>> 16), ...u16(value)];
export const isIPv6 = (address: string) => address.includes(':');

export function addressBytes(address: string): Buffer {
  if (!isIPv6(address)) return bytes(address.split('.').map(Number));
  const [head, tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array(8 - head.length - tail.length).fill('0'), ...tail];
  return bytes(groups.flatMap((group) => u16(parseInt(group, 16))));
}

function checksum(data: Buffer): number {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += i % 2 ? data[i] : data[i] << 8;
  return 0xffff - (sum % 0xffff);
}

export interface Hosts {
  source: string;
  destination: string;
}

export interface Fragment {
  id: number;
  offset: number;
  hasMore: boolean;
}

/** An IPv4 or IPv6 packet, by the form of the addresses. */
export function ip(hosts: Hosts, protocol: number, payload: Part, fragment?: Fragment): Buffer {
  const addresses = bytes(addressBytes(hosts.source), addressBytes(hosts.destination));
  const { id = 0, offset = 0, hasMore = false } = fragment ?? {};
  if (isIPv6(hosts.source)) {
    const body = bytes(fragment ? [protocol, 0, ...u16(offset | +hasMore), ...u32(id)] : [], payload);
    return bytes([0x60, 0, 0, 0], u16(body.length), [fragment ? 44 : protocol, 64], addresses, body);
  }
  const position = u16(offset / 8 + (hasMore ? 0x2000 : 0));
  const header = bytes([0x45, 0], u16(20 + payload.length), u16(id), position, [64, protocol, 0, 0], addresses);
  header.writeUInt16BE(checksum(header), 10);
  return bytes(header, payload);
}

/** Splits an IP payload into fragments of `size` bytes, a multiple of 8. */
export function fragments(hosts: Hosts, protocol: number, payload: Buffer, size: number, id = 1): Buffer[] {
  return Array.from({ length: Math.ceil(payload.length / size) }, (_, i) => {
    const offset = i * size;
    return ip(hosts, protocol, payload.subarray(offset, offset + size), {
      id,
      offset,
      hasMore: offset + size < payload.length,
    });
  });
}

export interface TcpHeader {
  /** Letters of "FSRPA". */
  flags: string;
  seq: number;
  ack: number;
  window?: number;
  options?: Part;
}

/** A TCP segment, or without `tcp` a UDP datagram. */
export interface Packet extends Hosts {
  time: number;
  sourcePort: number;
  destinationPort: number;
  tcp?: TcpHeader;
  payload: Buffer;
  hasBadChecksum?: boolean;
}

export const TCP_FLAGS = 'FSRPA';
export const protocolOf = (packet: Packet) => (packet.tcp ? 6 : 17);

/** The TCP or UDP header, and the payload. */
export function transport(packet: Packet): Buffer {
  const { tcp, payload } = packet;
  const ports = [...u16(packet.sourcePort), ...u16(packet.destinationPort)];
  let body = bytes(ports, u16(8 + payload.length), [0, 0], payload);
  if (tcp) {
    const { options = [], window = 65535 } = tcp;
    const flags = [...tcp.flags].reduce((bits, letter) => bits | (1 << TCP_FLAGS.indexOf(letter)), 0);
    const offset = (5 + options.length / 4) << 4;
    body = bytes(ports, u32(tcp.seq), u32(tcp.ack), [offset, flags], u16(window), u32(0), options, payload);
  }
  const pseudoHeader = [
    addressBytes(packet.source),
    addressBytes(packet.destination),
    u16(protocolOf(packet)),
    u16(body.length),
  ];
  const sum = checksum(bytes(...pseudoHeader, body));
  body.writeUInt16BE(packet.hasBadChecksum ? (sum % 0xfff0) + 7 : sum, tcp ? 16 : 6);
  return body;
}

export const ipPacket = (packet: Packet) => ip(packet, protocolOf(packet), transport(packet));
export const etherTypeOf = (packet: Buffer) => (packet[0] >> 4 === 6 ? 0x86dd : 0x0800);
export const MAC_ADDRESSES = hex('020000000002 020000000001');

export function ethernet(payload: Buffer, type = etherTypeOf(payload)): Buffer {
  return bytes(MAC_ADDRESSES, u16(type), payload);
}
