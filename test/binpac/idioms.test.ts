// Ways of writing that analyzers in the wild rely on. Each `#:` section of idioms/ is one grammar.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { TestGrammar, typeErrors } from '../support/grammar.js';
import { hasPrograms } from '../support/programs.js';
import { runBinpac } from './reference.js';

const flowOf = (unit: string) => `flow Flow(is_orig: bool) {
  ${unit} withcontext(connection, this);
  function note(): bool %{ return true; %}
  function left(): int %{ return 0; %}
};`;

/** A flow comes after the type of its unit, and before what refines it. */
function inAnalyzer(section: string): string {
  const isStream = /^type Stream\b/m.test(section);
  return `extern type ZeekAnalyzer;
    extern type ZeekVal;
    analyzer Idiom withcontext { connection: Conn; flow: Flow; };
    connection Conn(zeek_analyzer: ZeekAnalyzer) { upflow = Flow(true); downflow = Flow(false); };
    ${isStream ? '' : `type Idle = record { n: uint8; }; ${flowOf('datagram = Idle')}`}
    # ${section}
    ${isStream ? flowOf('flowunit = Stream(is_orig)') : ''}`;
}

const IDIOMS = new URL('idioms/', import.meta.url);
const idioms = readdirSync(IDIOMS)
  .flatMap((file) => readFileSync(new URL(file, IDIOMS), 'utf8').split(/^#: /m).slice(1))
  .map((section) => [section.slice(0, section.indexOf('\n')), inAnalyzer(section)]);

describe('we accept', () => {
  const modules: string[] = [];

  it.for(idioms)('%s', ([, source]) => {
    expect(() => modules.push(new TestGrammar(source).text)).not.toThrow();
  });

  it('and what we emit for them type-checks', () => {
    expect(typeErrors(modules)).toEqual([]);
  });
});

describe.runIf(hasPrograms('the check that BinPAC accepts the idioms', 'binpac'))('BinPAC accepts', () => {
  let folder: string | undefined;
  afterAll(() => folder && rmSync(folder, { recursive: true }));

  it.for(idioms.filter(([title]) => !title.endsWith('(newer than 0.59)')))('%s', ([, source]) => {
    folder ??= mkdtempSync(join(tmpdir(), 'wirepac-idioms-'));
    expect(runBinpac(folder, 'idiom', source)).toContain('namespace Idiom');
  });
});
