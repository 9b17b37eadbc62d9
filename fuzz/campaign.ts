// usage: npm run fuzz -- [--runs N] [--seconds N] [--seed N] [--from DIR]... [TARGET]...
import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Fuzzer } from './engine.js';
import { GrammarTarget } from './grammar-target.js';
import { CAPTURE, FINDINGS, grammarNames, seedsOf, targetNamed } from './project.js';
import { describeCoverage, describeError, describeProgress, saveFinding } from './report.js';

const DEFAULT_SECONDS = 60;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string' },
    seconds: { type: 'string' },
    seed: { type: 'string' },
    from: { type: 'string', multiple: true },
  },
});
const seed = Number(values.seed ?? randomInt(2 ** 31));
const budget = {
  runs: Number(values.runs ?? Infinity),
  seconds: Number(values.seconds ?? (values.runs ? Infinity : DEFAULT_SECONDS)),
};

let executions = 0;
for (const name of positionals.length > 0 ? positionals : [...grammarNames(), CAPTURE]) {
  const target = targetNamed(name);
  const fuzzer = new Fuzzer(target, seed);
  for (const input of await seedsOf(target, values.from)) fuzzer.addSeed(input);
  fuzzer.fuzzToEnd(budget);
  executions += fuzzer.executions;
  const { failure } = fuzzer;
  console.log(`${name}: ${describeProgress(fuzzer)}`);
  if (target instanceof GrammarTarget) for (const line of describeCoverage(target, fuzzer)) console.log(`  ${line}`);
  if (failure === undefined) continue;
  console.log(`  FAILED: ${describeError(failure.error)}`);
  console.log(
    `  saved as ${saveFinding(join(FINDINGS, name), failure)}; to replay it: npm run fuzz -- ${name} --runs 0`,
  );
  process.exitCode = 1;
}
console.log(`${executions} executions, with --seed ${seed}`);
