// The entry point `wirepac/load`: what `--load` does.
import { accessSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FileError, type Script, ScriptError } from 'wirepac';
import { contentsOf } from './package.js';

export interface LoadOptions {
  /** Folders that `%include` searches, as with `-I`. */
  readonly include?: readonly string[];
}

/** Loads grammars, scripts and package folders, each once, as `scripts` for `analyze`. */
export async function load(paths: readonly string[], { include = [] }: LoadOptions = {}): Promise<Script[]> {
  const scripts: Script[] = [];
  for (const path of filesOf(paths, new Set())) {
    if (/\.pac$/i.test(path)) scripts.push(await (await import('./grammar.js')).loadGrammar(path, include));
    else if (/\.(m?ts|[cm]?js)$/.test(path)) scripts.push(...(await (await import('./script.js')).loadScript(path)));
    else throw new ScriptError(`${path} cannot be loaded: it is no .pac, .ts or .js file, and no folder`);
  }
  return scripts;
}

function filesOf(paths: readonly string[], seen: Set<string>): string[] {
  return paths.flatMap((written) => {
    const installed = join('node_modules', written);
    const path = !existsSync(written) && existsSync(installed) ? installed : written;
    try {
      accessSync(path, constants.R_OK);
      const real = realpathSync(path);
      if (seen.has(real)) return [];
      seen.add(real);
      return statSync(path).isDirectory() ? filesOf(contentsOf(path), seen) : [path];
    } catch (error) {
      throw error instanceof ScriptError ? error : FileError.from(`load ${path}`, error);
    }
  });
}
