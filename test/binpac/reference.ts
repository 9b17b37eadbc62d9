// Builds grammars with the real BinPAC and g++, into one program that prints their JSON trees.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Field, Grammar, Let, TypeDecl, WireOf } from '../../generator/ir/ir.js';
import { coreOf, treeMembersOf } from '../../generator/ir/walk.js';
import { hex } from '../support/grammar.js';

const NATIVE = fileURLToPath(new URL('native', import.meta.url));

/** Makes an analyzer of a grammar's type `Unit`, a datagram, or `Stream`. `tick()` counts its calls, to show their order. */
export function asAnalyzer(name: string, source: string): string {
  const [kind, type] = /^type Stream\b/m.test(source) ? ['flowunit', 'Stream'] : ['datagram', 'Unit'];
  return `analyzer ${name} withcontext { connection: Conn; flow: Flow; };
    function tick(): int %{ return ++ticks; %}
    ${source}
    %header{ void show(${type}*); %}
    function report(unit: ${type}): bool %{ show(unit); cout << ','; return true; %}
    type Top = record { unit: ${type}; } &let { reported: bool = report(unit); } &byteorder=bigendian;
    connection Conn { upflow = Flow; downflow = Flow; };
    flow Flow { ${kind} = Top withcontext(connection, this); };`;
}

/** Throws with BinPAC's message if it refuses. Gives the C++ header. */
export function runBinpac(folder: string, name: string, source: string): string {
  writeFileSync(join(folder, `${name}.pac`), source);
  execFileSync('binpac', ['-q', `${name}.pac`], { cwd: folder, stdio: 'pipe' });
  return readFileSync(join(folder, `${name}_pac.h`), 'utf8');
}

export interface Analyzer {
  readonly name: string;
  readonly source: string;
  readonly grammar: Grammar;
}

export function buildReference(folder: string, analyzers: readonly Analyzer[]): void {
  const parts = analyzers.map(({ name, source, grammar }) => {
    const header = runBinpac(folder, name, source);
    // BinPAC makes no class for some aliases.
    const classes = grammar.types.filter((decl) => !decl.isWrapper && header.includes(`class ${decl.name}\n`));
    return `#include "${name}_pac.cc"
      namespace binpac::${name} {
        using binpac::show;
        ${classes.map((decl) => `void show(${decl.name}*);`).join('\n')}
        ${classes.map((decl) => `void show(${decl.name}* value) { ${showType(decl)} }`).join('\n')}
      }`;
  });
  const choices = analyzers.map(
    ({ name }) => `if (argv[1] == string("${name}")) return binpac::drive<binpac::${name}::Conn>();`,
  );
  const main = `int main(int, char** argv) { ${choices.join('\n')} return 2; }`;
  writeFileSync(join(folder, 'main.cc'), ['#include "driver.h"', ...parts, main].join('\n'));
  // C++ leaves signed overflow undefined. We define it to wrap, and so does -fwrapv.
  const flags = ['-std=c++17', '-O0', '-w', '-fwrapv', '-I', NATIVE];
  execFileSync('g++', [...flags, 'main.cc', '-lbinpac', '-o', 'reference'], { cwd: folder, stdio: 'pipe' });
}

/** For each connection, the trees of its units, and then 'error' if one failed. */
export function runReference(folder: string, name: string, connections: readonly Uint8Array[][]): unknown[][] {
  const input = connections.map((chunks) => `${chunks.map((chunk) => `x${hex(chunk)}`).join(' ')}\n`).join('');
  const options = { input, encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 60_000 } as const;
  const lines = execFileSync(join(folder, 'reference'), [name], options).trimEnd().split('\n');
  return lines.map((line) => JSON.parse(line).slice(0, -1));
}

function showType(decl: TypeDecl): string {
  if (decl.isAlias) return 'show(value->val());';
  const members = treeMembersOf(decl).map(
    (member) => `if (${presenceOf(member)}) object.key("${member.name}"), ${showMember(member)};`,
  );
  return ['JsonObject object;', ...members].join('\n');
}

/** A `&transient` array has no accessor. */
function showMember(member: Field | Let): string {
  const core = member.kind === 'field' ? coreOf(member.wire) : undefined;
  return core?.kind === 'array' && core.isTransient ? 'cout << "[]"' : `show(value->${member.name}())`;
}

function presenceOf(member: Field | Let): string {
  if (member.kind === 'let' && member.condition) return `value->has_${member.name}()`;
  if (member.parent === undefined) return 'true';
  if (member.kind === 'let') return presenceOf(member.parent);
  const index = `value->${member.parent.name}_case_index()`;
  const arms = (coreOf(member.parent.wire) as WireOf<'case'>).arms.filter(
    ({ value }) => (value === member) !== member.isDefaultArm,
  );
  const tests = arms.flatMap(({ labels }) =>
    labels.map((label) => `${index} == decltype(${index})(${label.kind === 'constant' && label.value}LL)`),
  );
  return `${member.isDefaultArm ? '!' : ''}(${tests.join(' || ') || 'false'})`;
}
