import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { sniff } from '../../../runtime/files/sniff.js';

const zipEntry = (name: string) => `PK\x03\x04${'\0'.repeat(26)}${name}data`;
const sample = new URL('../../../examples/sample.pcap', import.meta.url);

test.each([
  ['application/x-gzip', gzipSync('text').toString('latin1')],
  ['application/vnd.tcpdump.pcap', readFileSync(sample, 'latin1')],
  ['application/x-dosexec', 'MZ\x90\0'],
  ['application/x-sharedlib', `\x7fELF\x02\x01${'\0'.repeat(10)}\x03\0`],
  ['application/x-executable', `\x7fELF\x01\x02${'\0'.repeat(10)}\0\x02`],
  ['application/x-java-applet', '\xca\xfe\xba\xbe\0\0\0\x34'],
  ['application/x-mach-o-executable', '\xca\xfe\xba\xbe\0\0\0\x02'],
  ['application/x-tar', `${'name'.padEnd(257, '\0')}ustar`],
  ['application/zip', zipEntry('a.txt')],
  [
    'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
    zipEntry('[Content_Types].xml') + zipEntry('word/document.xml'),
  ],
  ['image/webp', 'RIFF\n\0\0\0WEBP'],
  ['text/x-python', '#!/usr/bin/env python3\n'],
  ['text/html', '\xef\xbb\xbf\n<?xml version="1.0"?>\n<!-- a -->\n<!-- b --><!DOCTYPE  html>'],
  ['image/svg+xml', '<?xml version="1.0"?>\n<svg>'],
  ['application/xml', '<?xml version="1.0"?><note/>'],
  ['text/json', ' {\n "a": 1}'],
  ['text/json', '[]\n'],
  ['text/plain', '<!-- never closed <html>'],
  ['text/plain', '0123456789\xff'],
  [undefined, '012345678'],
  [undefined, '\0'.repeat(4096)],
  [undefined, ''],
])('%s (%#)', (type, head) => {
  expect(sniff(head)).toBe(type);
});
