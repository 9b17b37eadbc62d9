// Turns the flags of `run` into scripts. What no flag asks for is not even imported.
import type { Script } from 'wirepac';
import { UserError } from './user-error.js';

export interface ScriptFlags {
  readonly load?: readonly string[];
  readonly include?: readonly string[];
  readonly set?: readonly string[];
  readonly contents?: string;
  readonly dumpEvents?: string | true;
}

export function settingsOf({ set = [] }: ScriptFlags): [string, string][] {
  return set.map((assignment) => {
    const [, name, value] = /^\s*([^=\s]+?)\s*=(.*)$/s.exec(assignment.replace(/\s+\+=/, '+=')) ?? [];
    if (name === undefined) throw new UserError(`--set takes name=value, not "${assignment}"`, 2);
    return [name, value];
  });
}

/** `stop` is called when nobody reads standard output any more. */
export async function scriptsOf(
  { load, include, contents, dumpEvents }: ScriptFlags,
  stop: () => void,
): Promise<Script[]> {
  const scripts: Script[] = [];
  if (dumpEvents !== undefined) {
    const { writeOutput } = await import('./terminal.js');
    scripts.push(
      (await import('../frameworks/dump-events.js')).dumpEvents(patternOf(dumpEvents), (text) =>
        writeOutput(text, stop),
      ),
    );
  }
  if (contents !== undefined) scripts.push((await import('../frameworks/contents.js')).contents(contents));
  if (load) process.stdout.on('error', stop);
  if (load) scripts.push(...(await (await import('../loader/library.js')).load(load, { include })));
  return scripts;
}

function patternOf(written: string | true): RegExp {
  try {
    return new RegExp(written === true ? '' : written);
  } catch (error) {
    throw new UserError(`--dump-events takes a regular expression: ${(error as Error).message}`, 2);
  }
}
