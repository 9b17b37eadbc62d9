import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isInstalled, race, report, wirepac, type Command } from './measure.js';

const MAKE_CAPTURE = '../shared/bench/make-capture.mjs';

/** tshark's time grows faster than its input, so the packet counts are part of the benchmark. */
export const PROFILES: Readonly<Record<string, number>> = { dns: 500_000 };

const TSHARK_FIELDS = [
  'dns.qry.name',
  'http.request.uri',
  'tls.handshake.extensions_server_name',
  'smb2.filename',
  'ldap.baseObject',
];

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
  const [ours, theirs] = race(3, [
    wirepac('run', path, '--out', join(scratch, 'logs'), '--quiet'),
    ...(isInstalled('tshark') ? [tshark] : []),
  ]);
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
