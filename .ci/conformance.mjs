// Scores the logs against Zeek's, and fails if one falls below its floor. Floors only rise.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const FOLDER = '../shared/conformance';
const { readLog } = await import(`../${FOLDER}/logs.mjs`);

/** Zeek names no service for NTP with Network Time Security, so the port counts too. */
const hasMailChatOrTime = (capture) =>
  readLog(`${FOLDER}/expected/${capture}`, 'conn').rows.some(
    (row) => /\b(smtp|irc|ntp)\b/.test(row.service) || (row.proto === 'udp' && row['id.resp_p'] === '123'),
  );

/** Each capture is in one group. A floor is a mean, so it holds only for the captures that it was set on. */
const GROUPS = [
  {
    title: 'Captures without SMTP, IRC or NTP',
    has: (capture) => !hasMailChatOrTime(capture),
    floors: {
      conn: 98.5,
      tunnel: 100,
      dns: 100,
      ssl: 98.9,
      x509: 98,
      http: 93.2,
      websocket: 100,
      smb_mapping: 100,
      smb_files: 96.8,
      ldap: 95.8,
      ldap_search: 100,
      files: 93.4,
    },
  },
  {
    title: 'The others',
    has: hasMailChatOrTime,
    floors: {
      conn: 94,
      tunnel: 100,
      dns: 100,
      ssl: 100,
      x509: 100,
      http: 50,
      files: 93.5,
      ntp: 88.9,
      smtp: 91.4,
      irc: 100,
    },
  },
];

for (const { title, has, floors } of GROUPS) {
  const names = readdirSync(`${FOLDER}/captures`).filter(has);
  const only = `^(${names.map((name) => name.replace(/\W/g, '\\$&')).join('|')})$`;
  const command = [`${FOLDER}/score.mjs`, '--logs', Object.keys(floors).join(), '--only', only];
  const { status, stdout } = spawnSync(process.execPath, command, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.stdout.write(`${title}:\n${stdout}`);
  if (status !== 0) process.exitCode = 1;
  for (const [log, floor] of Object.entries(floors)) {
    const score = Number(new RegExp(`^${log} +([\\d.]+)%`, 'm').exec(stdout)?.[1]);
    if (score >= floor) continue;
    console.error(`${log} scores ${score}, below its floor of ${floor}`);
    process.exitCode = 1;
  }
}
