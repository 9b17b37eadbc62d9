// Runs the built command in a folder of its own.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseTsv, scratchFolder } from './analysis.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/cli/wirepac.js');
export const SAMPLE = join(ROOT, 'examples/sample.pcap');

export class Workspace {
  readonly folder = scratchFolder();

  constructor(files: Record<string, string | Uint8Array> = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, content: string | Uint8Array): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  wirepac(...args: string[]) {
    const env = { ...process.env, XDG_CACHE_HOME: this.path('.cache') };
    const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
      cwd: this.folder,
      env,
      encoding: 'utf8',
    });
    return { status, stdout, stderr };
  }

  run(...args: string[]) {
    return this.wirepac('run', '--quiet', ...args);
  }

  rows(log: string, out = 'logs') {
    return existsSync(this.path(`${out}/${log}.log`)) ? parseTsv(this.read(`${out}/${log}.log`)) : [];
  }
}
