import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where the compiler gets its files. */
export interface FileSystem {
  /** Undefined when there is no such file. */
  read(path: string): Uint8Array | undefined;
  /** The same for every name of one file. */
  identify(path: string): string;
}

export const disk: FileSystem = {
  read(path) {
    try {
      return statSync(path).isDirectory() ? undefined : readFileSync(path);
    } catch {
      return undefined;
    }
  },
  identify(path) {
    try {
      return realpathSync(path);
    } catch {
      return path;
    }
  },
};

const ZEEK_DECLARATIONS = 'function network_time(): double;\n';

/** The headers that grammars written for Zeek include. Their functions are built in, and types need no declaration. */
export const BUILT_IN_FILES: ReadonlyMap<string, string> = new Map([
  ['binpac.pac', ''],
  ['zeek/binpac.pac', ''],
  ['binpac-lib.pac', ''],
  ['zeek.pac', ZEEK_DECLARATIONS],
  ['zeek/zeek.pac', ZEEK_DECLARATIONS],
  ['bro.pac', ZEEK_DECLARATIONS],
]);

/** This file is two levels down in the source tree, and three in the built one. */
export const PACKAGE_ROOT = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../..' : '../../..', import.meta.url),
);

/** BinPAC's search order, then beside the including file. `wirepac/NAME` is a grammar that we ship. */
export function includeCandidates(name: string, includer: string, searchPath: readonly string[]): string[] {
  if (isAbsolute(name)) return [name];
  const beside = join(dirname(includer), name);
  if (name.startsWith('.')) return [beside];
  const shipped = name.startsWith('wirepac/') ? [join(PACKAGE_ROOT, 'grammars', name.slice('wirepac/'.length))] : [];
  return [...new Set([...searchPath.map((folder) => join(folder, name)), name, beside, ...shipped])];
}
