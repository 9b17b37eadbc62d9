// Builds modbus.pcap, for the tutorial: a client reads two registers, writes one, and is refused a third.
// After `npm run build`: node examples/make-modbus.mjs > examples/modbus.pcap
import { Buffer } from 'node:buffer';
import { captureOf } from '../dist/fuzz/pcap.js';

const MESSAGES = [
  '0001 0000 0006 11 03 006b 0002',
  '0001 0000 0007 11 03 04 022b 0064',
  '0002 0000 0006 11 06 0001 01f4',
  '0002 0000 0006 11 06 0001 01f4',
  '0003 0000 0006 11 03 ffff 0001',
  '0003 0000 0003 11 83 02',
];

const segments = MESSAGES.map((hex, at) => ({
  isOrig: at % 2 === 0,
  bytes: Buffer.from(hex.replaceAll(' ', ''), 'hex'),
}));
process.stdout.write(captureOf([{ transport: 'tcp', port: 502, segments }]));
