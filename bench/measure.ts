import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export type Command = readonly [program: string, ...args: string[]];

export function wirepac(...args: string[]): Command {
  return [process.execPath, fileURLToPath(new URL('../cli/wirepac.js', import.meta.url)), ...args];
}

export function isInstalled(program: string): boolean {
  return spawnSync(program, ['--version'], { stdio: 'ignore' }).error === undefined;
}

/** The best wall time of each command, in seconds. They take turns, so that a busy spell slows them alike. */
export function race(rounds: number, commands: readonly Command[], cwd?: string): number[] {
  const best = commands.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    commands.forEach(([program, ...args], at) => {
      const start = performance.now();
      const { status, stderr } = spawnSync(program, args, {
        cwd,
        stdio: ['ignore', 'ignore', 'pipe'],
        maxBuffer: 1 << 28,
      });
      if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed:\n${stderr}`);
      best[at] = Math.min(best[at], (performance.now() - start) / 1000);
    });
  }
  return best;
}

export function report(work: string, ours: number, peer: string, theirs: number | undefined): void {
  const comparison =
    theirs === undefined
      ? `${peer} is not installed`
      : `${peer} ${theirs.toFixed(2)} s, ratio ${(theirs / ours).toFixed(2)}`;
  console.log(`${work.padEnd(36)} ${ours.toFixed(2).padStart(6)} s   ${comparison}`);
}
