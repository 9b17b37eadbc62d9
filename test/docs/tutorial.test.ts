// Follows the tutorial in an empty folder: writes its files, runs its commands, and compares what they print.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/analysis.js';
import { ROOT } from '../support/cli.js';

const PAGE = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');

test('the tutorial works with the packed package', { timeout: 300_000 }, () => {
  const packed = scratchFolder();
  const name = execFileSync('npm', ['pack', '--silent', '--ignore-scripts', '--pack-destination', packed], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  const env = {
    ...Object.fromEntries(
      Object.entries(process.env).filter(([key]) => !/^(npm_(?!config_(registry|cache))|FORCE_COLOR)/i.test(key)),
    ),
    PATH: process.env.PATH?.split(':')
      .filter((folder) => !folder.includes('node_modules'))
      .join(':'),
    WIREPAC: join(packed, name.trim().split('\n').at(-1)!),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  let cwd = scratchFolder();
  const commands: string[] = [];
  for (const [, file, language, text] of PAGE.matchAll(/(?:`([\w.]+)`:\n\n)?^```(\w+)\n(.*?)^```/gms)) {
    if (language !== 'console') writeFileSync(join(cwd, file), text);
    else {
      for (const [command, ...output] of text
        .split(/^\$ /m)
        .slice(1)
        .map((step) => step.split('\n'))) {
        const { status, stdout } = spawnSync('bash', ['-o', 'pipefail', '-c', `exec 2>&1; ${command}`], {
          cwd,
          env,
          encoding: 'utf8',
        });
        expect(status, `${command}\n${stdout}`).toBe(0);
        if (output[0] !== '...') expect(stdout.trimEnd(), command).toBe(output.join('\n').trimEnd());
        if (command.startsWith('cd ')) cwd = join(cwd, command.slice(3));
        commands.push(command);
      }
    }
  }
  const workflow = readFileSync(join(cwd, '.github/workflows/ci.yml'), 'utf8');
  for (const command of commands.slice(-2)) expect(workflow).toContain(`run: ${command}\n`);
});
