// Scores the logs against Zeek's, and fails if one falls below its floor. Floors only rise.
import { spawnSync } from 'node:child_process';

const FLOORS = {
  conn: 98,
  tunnel: 100,
  dns: 100,
  ssl: 98.9,
  x509: 98,
  http: 92.4,
  websocket: 100,
  smb_mapping: 100,
  smb_files: 96.8,
  ldap: 95.8,
  ldap_search: 100,
  files: 93.4,
  ntp: 88.9,
  smtp: 91.4,
  irc: 100,
};

const command = ['../shared/conformance/score.mjs', '--logs', Object.keys(FLOORS).join()];
const { status, stdout } = spawnSync(process.execPath, command, {
  encoding: 'utf8',
  stdio: ['ignore', 'pipe', 'inherit'],
});
process.stdout.write(stdout);
if (status !== 0) process.exitCode = 1;
for (const [log, floor] of Object.entries(FLOORS)) {
  const score = Number(new RegExp(`^${log} +([\\d.]+)%`, 'm').exec(stdout)?.[1]);
  if (score >= floor) continue;
  console.error(`${log} scores ${score}, below its floor of ${floor}`);
  process.exitCode = 1;
}
