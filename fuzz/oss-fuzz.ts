// usage: npm run fuzz:oss -- DIR [TARGET]...
// Writes NAME.js (a Jazzer.js target), NAME.dict and NAME_seed_corpus/ for each target.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { toJavaScript } from '../generator/tools/load.js';
import { Fuzzer } from './engine.js';
import { GrammarTarget } from './grammar-target.js';
import { CAPTURE, grammarNames, seedsOf, targetNamed } from './project.js';

const SEEDING_RUNS = 2000;
const CAPTURE_MAGICS = [
  'a1b2c3d4',
  'd4c3b2a1',
  'a1b23c4d',
  '4d3cb2a1',
  '0a0d0d0a',
  '1a2b3c4d',
  '4d3c2b1a',
  '0800',
  '86dd',
  '8100',
  '8847',
  '8864',
];

const [folder, ...chosen] = process.argv.slice(2);
if (folder === undefined) throw new Error('usage: npm run fuzz:oss -- DIR [TARGET]...');
const fromFolder = (module: string): string => `./${relative(folder, fileURLToPath(new URL(module, import.meta.url)))}`;

for (const name of chosen.length > 0 ? chosen : [...grammarNames(), CAPTURE]) {
  const target = targetNamed(name);
  const corpus = join(folder, `${name}_seed_corpus`);
  mkdirSync(corpus, { recursive: true });
  const fuzzer = new Fuzzer(target, 1);
  for (const input of await seedsOf(target)) fuzzer.addSeed(input);
  fuzzer.fuzzToEnd({ runs: SEEDING_RUNS });
  fuzzer.corpus.forEach((input, index) => writeFileSync(join(corpus, String(index)), input));

  const words =
    target instanceof GrammarTarget ? target.words.map((word) => Buffer.from(word).toString('hex')) : CAPTURE_MAGICS;
  writeFileSync(
    join(folder, `${name}.dict`),
    ['00', ...words].map((hex) => `"${hex.replace(/../g, '\\x$&')}"\n`).join(''),
  );

  const lines = [`import * as project from '${fromFolder('./project.js')}';`];
  if (target instanceof GrammarTarget) {
    // The parser is a file of its own, so that Jazzer.js instruments it on import.
    const parser = toJavaScript(target.subject.emitted.text, 'ES2022').replace(
      'wirepac/parse/v1',
      fromFolder('../runtime/parse/v1.js'),
    );
    writeFileSync(join(folder, `${name}.parser.js`), parser);
    lines.push(
      `import * as parser from './${name}.parser.js';`,
      '',
      `export const fuzz = project.asJazzer(project.grammarTarget('${name}', { load: () => parser }));`,
    );
  } else lines.push('', `export const fuzz = project.asJazzer(project.targetNamed('${name}'));`);
  writeFileSync(join(folder, `${name}.js`), `${lines.join('\n')}\n`);
}
writeFileSync(join(folder, 'package.json'), '{ "type": "module" }\n');
