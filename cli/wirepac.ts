#!/usr/bin/env node
// Declares the commands. Each one's code is imported when it runs, so `run` never loads the compiler.
import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import type { RunOptions } from './run.js';
import { UserError } from './user-error.js';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const program = new Command('wirepac')
  .description('Compile .pac grammars to TypeScript, and turn packet captures into Zeek-format logs.')
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

program
  .command('run')
  .description('analyze captures and write Zeek-format logs')
  .argument('<capture...>', 'pcap or pcapng files, gzipped or not; - is standard input')
  .option('--out <dir>', 'folder for the logs', 'logs')
  .addOption(new Option('--format <format>', 'log format').choices(['tsv', 'json']).default('tsv'))
  .option('--drop-bad-checksums', 'ignore packets whose IP, TCP, UDP or ICMP checksum is wrong')
  .option('--quiet', 'show neither progress nor the summary')
  .action(async (captures: string[], options: RunOptions) => (await import('./run.js')).run(captures, options));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof UserError) {
    console.error(`wirepac: ${error.message}`);
    process.exitCode = error.status;
  } else throw error;
}
