// Builds sample.pcap with the generated serializers: a few lookups, two through tunnels, and an NTP exchange.
// After `npm run build`: node examples/make-sample.mjs > examples/sample.pcap
import { Buffer } from 'node:buffer';
import { Class, ParameterKey, Rcode, serializeMessage, Type } from '../dist/generated/dns.js';
import { serializePacket as serializeGre } from '../dist/generated/gre.js';
import { Mode, serializeMessage as serializeNtp } from '../dist/generated/ntp.js';
import { serializePacket as serializeVxlan } from '../dist/generated/vxlan.js';

const [UDP, GRE, IPV4] = [17, 47, 0x0800];
const START = Date.UTC(2025, 0, 1, 12) / 1000;
const RESOLVER = '192.0.2.53';
const QUERY_FLAGS = { qr: false, opcode: 0, aa: false, tc: false, rd: true, ra: false, z: 0, rcode: 0 };

const words = (...values) => Buffer.from(values.flatMap((value) => [value >>> 8, value & 255]));
const longs = (...values) => words(...values.flatMap((value) => [value >>> 16, value & 0xffff]));
const address = (text) => Buffer.from(text.split('.').map(Number));
const text = (string) => ({ text: Buffer.from(string) });
const name = (dotted) => ({ labels: dotted.split('.').filter(Boolean).map(text), root: 0 });
const ethernet = (packet) => Buffer.concat([words(0x200, 0, 2, 0x200, 0, 1, IPV4), packet]);

function ip(source, destination, protocol, payload) {
  const fields = words(0x4500, 20 + payload.length, 0, 0, 0x4000 | protocol, 0);
  const header = Buffer.concat([fields, address(source), address(destination)]);
  const sum = header.reduce((total, byte, at) => total + (at % 2 ? byte : byte << 8), 0);
  header.writeUInt16BE(0xffff - (sum % 0xffff), 10);
  return Buffer.concat([header, payload]);
}

function udp(source, sourcePort, destination, destinationPort, payload) {
  const header = words(sourcePort, destinationPort, 8 + payload.length, 0);
  return ip(source, destination, UDP, Buffer.concat([header, payload]));
}

function throughGre(packet) {
  const flags = {
    checksum: false,
    routing: false,
    strict_route: false,
    acknowledgment: false,
    recursion: 0,
    reserved: 0,
    version: 0,
  };
  return ip('198.51.100.1', '198.51.100.2', GRE, serializeGre({ flags, protocol_type: IPV4, key: 7, payload: packet }));
}

function throughVxlan(packet) {
  const flags = { reserved_high: 0, valid_vni: true, reserved_low: 0 };
  const payload = serializeVxlan({ flags, vni: 42, reserved: 0, payload: ethernet(packet) });
  return udp('203.0.113.1', 50000, '203.0.113.2', 4789, payload);
}

const alpn = { key: ParameterKey.ALPN, protocols: [text('h2'), text('h3')] };
const LOOKUPS = [
  { query: 'example.com', type: Type.A, answers: [{ a: '192.0.2.80' }, { a: '192.0.2.81' }] },
  { query: 'example.com', type: Type.AAAA, answers: [{ aaaa: '2001:db8::80' }] },
  {
    query: 'example.com',
    type: Type.HTTPS,
    answers: [{ svcb: { priority: 1, target: name(''), parameters: [alpn] } }],
  },
  { query: 'example.org', type: Type.MX, answers: [{ mx: { preference: 10, exchange: name('mail.example.org') } }] },
  { query: 'missing.example', type: Type.A, answers: [], rcode: Rcode.NXDOMAIN },
  { query: 'branch.example.net', type: Type.A, answers: [{ a: '192.0.2.90' }], carry: throughGre },
  { query: 'cloud.example.net', type: Type.TXT, answers: [{ strings: [text('v=spf1 -all')] }], carry: throughVxlan },
];

function record(seconds, microseconds, packet) {
  const frame = ethernet(packet);
  return Buffer.concat([longs(START + seconds, microseconds, frame.length, frame.length), frame]);
}

function exchange({ query, type, answers, rcode = Rcode.NOERROR, carry = (packet) => packet }, index) {
  const [client, port] = [`10.0.0.${10 + index}`, 40000 + index];
  const message = (flags, records) =>
    serializeMessage(
      {
        header: { id: 1000 + index, flags: { ...QUERY_FLAGS, ...flags } },
        questions: [{ qname: name(query), qtype: type, qclass: Class.IN }],
        answers: records.map((data) => ({ name: name(query), type, class: Class.IN, ttl: 300, ...data })),
        authorities: [],
        additionals: [],
      },
      { netbios: false },
    );
  return [
    record(index, 0, carry(udp(client, port, RESOLVER, 53, message({}, [])))),
    record(index, 12_000, carry(udp(RESOLVER, 53, client, port, message({ qr: true, ra: true, rcode }, answers)))),
  ];
}

function timeMessage(mode, stratum) {
  const [zero, now] = [0, START + 10 + 2_208_988_800].map((seconds) => ({ seconds, fraction: 0 }));
  const source = stratum === 0 ? { kiss_code: Buffer.from('INIT') } : { server: '192.0.2.1' };
  const times = { reference: zero, origin: zero, receive: zero, transmit: now };
  const time = { stratum, poll: 6, precision: -20, root_delay: zero, root_dispersion: zero, ...source, ...times };
  return serializeNtp({ flags: { leap: 0, version: 4, mode }, time: { ...time, extensions: [] } });
}

const timeExchange = [
  record(10, 0, udp('10.0.0.10', 123, '192.0.2.123', 123, timeMessage(Mode.CLIENT, 0))),
  record(10, 9000, udp('192.0.2.123', 123, '10.0.0.10', 123, timeMessage(Mode.SERVER, 2))),
];

const header = longs(0xa1b2c3d4, 0x00020004, 0, 0, 65535, 1);
process.stdout.write(Buffer.concat([header, ...LOOKUPS.flatMap(exchange), ...timeExchange]));
