#!/usr/bin/env node
// Declares the commands. Each one's code is imported when it runs, so `run` never loads the compiler.
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { UserError } from './user-error.js';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const program = new Command('wirepac')
  .description('Compile .pac grammars to TypeScript, and turn packet captures into Zeek-format logs.')
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof UserError) {
    console.error(`wirepac: ${error.message}`);
    process.exitCode = error.status;
  } else throw error;
}
