#!/usr/bin/env node
// Declares the commands. Each one's code is imported when it runs, so `run` never loads the compiler.
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { FileError } from '../runtime/errors.js';
import type { CompileOptions } from './compile.js';
import type { DocOptions } from './doc.js';
import type { DumpOptions } from './dump.js';
import type { EncodeOptions } from './encode.js';
import type { FuzzOptions } from './fuzz.js';
import type { GrammarOptions } from './grammar-files.js';
import type { RunOptions } from './run.js';
import { UserError } from './user-error.js';

// An import would load all that node:fs can do, at every start.
const { readFileSync } = process.getBuiltinModule('node:fs');
const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

const program = new Command('wirepac')
  .description('Compile .pac grammars to TypeScript, and turn packet captures into Zeek-format logs.')
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

program
  .command('run')
  .description('analyze captures and write Zeek-format logs')
  .argument('<capture...>', 'pcap or pcapng files, gzipped or not; - is standard input')
  .option('--out <dir>', 'folder for the logs', 'logs')
  .addOption(new Option('--format <format>', 'log format').choices(['tsv', 'json']).default('tsv'))
  .option('--load <path>', 'a .pac grammar, a .ts or .js script, or a package folder (repeatable)', collect)
  .option('-I, --include <dir>', 'a folder that %include searches (repeatable)', collect)
  .option('--set <name=value>', 'change an option, such as http.tcpPorts+=8081 (repeatable)', collect)
  .option('--workers <n>', 'threads that share the connections', number(/^([1-9]|[1-5]\d|6[0-4])$/, 'from 1 to 64'))
  .option('--signatures <file>', "match signatures in Zeek's format (repeatable)", collect)
  .option('--intel <file>', "look for the indicators of a file in Zeek's intel format (repeatable)", collect)
  .option('--software', 'log which programs each host runs')
  .option('--dump-events [regex]', 'print events, or those whose names match')
  .option('--contents <dir>', 'write each direction of each TCP connection into this folder')
  .option('--drop-bad-checksums', 'ignore packets whose IP, TCP, UDP or ICMP checksum is wrong')
  .option('--hash <names>', 'hash transferred files: md5, sha1, sha256, with commas between', collect)
  .option('--extract <dir>', 'write transferred files into this folder')
  .option('--extract-type <type>', 'extract only this MIME type, such as image/png or image/* (repeatable)', collect)
  .option('--extract-limit <size>', 'cut extracted files off at this size, such as 500K (default: 100M)')
  .option('--extract-free-holes', 'do not count missing bytes toward that limit')
  .option('--quiet', 'show neither progress nor the summary')
  .action(async (captures: string[], options: RunOptions) => (await import('./run.js')).run(captures, options));

function grammarCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-I, --include <dir>', 'a folder that %include searches (repeatable)', collect);
}

function treeCommand(name: string, description: string): Command {
  return grammarCommand(name, description)
    .argument('<grammar>', 'a .pac file')
    .option('--type <name>', "the type, if not the flow's unit")
    .option('--arg <name=value>', 'a parameter of that type (repeatable)', collect);
}

grammarCommand('compile', 'write a TypeScript module for each grammar')
  .argument('<grammar...>', '.pac files')
  .option('--out <dir>', 'folder for the modules', 'generated')
  .option('--verify', 'write nothing, and fail if the files on disk differ')
  .addOption(new Option('--watch', 'compile again whenever a grammar or an include changes').conflicts('verify'))
  .action(async (grammars: string[], options: CompileOptions) =>
    (await import('./compile.js')).compile(grammars, options),
  );

grammarCommand('check', 'report what is wrong with grammars')
  .argument('<grammar...>', '.pac files')
  .action(async (grammars: string[], options: GrammarOptions) => (await import('./check.js')).check(grammars, options));

grammarCommand('doc', "render a grammar's reference page, in Markdown")
  .argument('<grammar>', 'a .pac file')
  .option('--out <file>', 'write the page here, and not to standard output')
  .option('--verify', 'write nothing, and fail if that file differs')
  .action(async (grammar: string, options: DocOptions) => (await import('./doc.js')).doc(grammar, options));

treeCommand('dump', 'parse an input, and show its fields beside their bytes')
  .argument('<input>', 'a file of raw bytes; - is standard input')
  .option('--hex', 'the input is hex, one datagram or stream chunk a line')
  .addOption(new Option('--port <port>', 'the input is a capture; parse this port, such as 53/udp').conflicts('hex'))
  .option('--json', 'print one JSON tree a line')
  .action(async (grammar: string, input: string, options: DumpOptions) =>
    (await import('./dump.js')).dump(grammar, input, options),
  );

treeCommand('encode', 'turn JSON trees, as dump --json prints them, into bytes')
  .argument('<tree>', 'a file of one JSON tree, or of one a line; - is standard input')
  .option('--hex', 'print hex, one message a line')
  .action(async (grammar: string, tree: string, options: EncodeOptions) =>
    (await import('./encode.js')).encode(grammar, tree, options),
  );

program
  .command('new')
  .description('make a package for a new protocol: a grammar, an analyzer, samples, tests, fuzzing and CI')
  .argument('<name>', "the protocol's name, and its folder")
  .action(async (name: string) => (await import('./new.js')).scaffold(name));

function number(pattern: RegExp, what: string): (text: string) => number {
  return (text) => {
    if (!pattern.test(text)) throw new InvalidArgumentError(`It must be ${what}.`);
    return Number(text);
  };
}

grammarCommand('fuzz', 'fuzz a grammar with generated and mutated messages')
  .argument('<grammar>', 'a .pac file')
  .option('--type <name>', 'fuzz only this type')
  .option('--seed <n>', 'repeat an earlier run', number(/^-?\d{1,10}$/, 'a whole number'))
  .option('--runs <n>', 'stop after this many executions', number(/^[1-9]\d*$/, 'a whole number above 0'))
  .option('--seconds <n>', 'stop after this long (default: 10, without --runs)', number(/^\d*\.?\d+$/, 'a number'))
  .option('--from <capture>', "start from this capture's messages too (repeatable)", collect)
  .option('--findings <dir>', 'where to save a failing input (default: fuzz/findings/GRAMMAR)')
  .option('--replay <file>', 'check one saved input, and do no fuzzing (repeatable)', collect)
  .addOption(
    new Option('--pcap <file>', 'write --runs generated conversations as a capture, and do no fuzzing').conflicts(
      'replay',
    ),
  )
  .action(async (grammar: string, options: FuzzOptions) => (await import('./fuzz.js')).fuzz(grammar, options));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof UserError || error instanceof FileError) {
    console.error(`wirepac: ${error.message}`);
    process.exitCode = error instanceof UserError ? error.status : 1;
  } else throw error;
}
