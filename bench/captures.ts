import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, isInstalled, print, race, report, wirepac, withMemory } from './measure.js';

const MAKE_CAPTURE = '../shared/bench/make-capture.mjs';
const TINY_CAPTURE = fileURLToPath(new URL('../../examples/sample.pcap', import.meta.url));

/** tshark's time grows faster than its input, so the packet counts are part of the benchmark. */
export const PROFILES: Readonly<Record<string, number>> = { dns: 500_000, mixed: 1_000_000, bulk: 500_000 };

const TSHARK_FIELDS = [
  'dns.qry.name',
  'http.request.uri',
  'tls.handshake.extensions_server_name',
  'smb2.filename',
  'ldap.baseObject',
];

export function analysisOf(path: string, scratch: string): Command {
  return wirepac('run', path, '--out', join(scratch, 'logs'), '--quiet');
}

export function benchStartup(scratch: string): void {
  const [ours, bare] = race(20, [analysisOf(TINY_CAPTURE, scratch), [process.execPath, '-e', '0']]);
  print(
    `run ${basename(TINY_CAPTURE)}`,
    ours,
    `${(1000 * (ours.seconds - bare.seconds)).toFixed(0)} ms over node -e 0`,
  );
}

export function benchCapture(path: string, scratch: string): void {
  const tshark: Command = [
    'tshark',
    '-n',
    '-r',
    path,
    '-T',
    'fields',
    ...TSHARK_FIELDS.flatMap((field) => ['-e', field]),
  ];
  const [ours, theirs] = race(3, [withMemory(analysisOf(path, scratch)), ...(isInstalled('tshark') ? [tshark] : [])]);
  report(`run ${basename(path)}`, ours, 'tshark', theirs);
}

export function benchProfile(profile: string, scratch: string): void {
  if (!existsSync(MAKE_CAPTURE))
    return console.log(`${profile}: skipped, since ${MAKE_CAPTURE} is absent; name a capture of your own`);
  const path = join(scratch, `${profile}.pcap`);
  execFileSync(process.execPath, [MAKE_CAPTURE, profile, String(PROFILES[profile]), path]);
  benchCapture(path, scratch);
  rmSync(path);
}
