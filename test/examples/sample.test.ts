import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Analysis } from '../support/analysis.js';

const example = (name: string) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

test.each(['sample', 'modbus'])('its script reproduces %s.pcap', (name) => {
  expect(execFileSync(process.execPath, [example(`make-${name}.mjs`)])).toEqual(readFileSync(example(`${name}.pcap`)));
});

test('the sample gives conn, dns and tunnel logs, and no weird', async () => {
  const analysis = await new Analysis().runFiles(example('sample.pcap'));
  expect(analysis.rows('conn')).toHaveLength(9);
  expect(analysis.rows('dns')).toHaveLength(7);
  expect(new Set(analysis.column('tunnel', 'tunnel_type'))).toEqual(new Set(['Tunnel::GRE', 'Tunnel::VXLAN']));
  expect(analysis.weirds).toEqual([]);
});
