// Scores the logs against Zeek's, and fails if one falls below its floor. Floors only rise.
import { spawnSync } from 'node:child_process';

const RUNS = [
  { options: ['--skip', 'conn.service'], floors: { conn: 97, dns: 97 } },
  { options: ['--without', 'http'], floors: { tunnel: 97 } },
];

for (const { options, floors } of RUNS) {
  const command = ['../shared/conformance/score.mjs', '--logs', Object.keys(floors).join(), ...options];
  const { status, stdout } = spawnSync(process.execPath, command, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.stdout.write(stdout);
  if (status !== 0) process.exitCode = 1;
  for (const [log, floor] of Object.entries(floors)) {
    const score = Number(new RegExp(`^${log} +([\\d.]+)%`, 'm').exec(stdout)?.[1]);
    if (score >= floor) continue;
    console.error(`${log} scores ${score}, below its floor of ${floor}`);
    process.exitCode = 1;
  }
}
