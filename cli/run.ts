import { analyze, captureFiles, FileError, OptionError, ScriptError } from 'wirepac';
import { RunDisplay } from './run-display.js';
import { type FileFlags, fileOptions } from './run-files.js';
import { type ScriptFlags, scriptsOf, settingsOf } from './run-scripts.js';
import { UserError } from './user-error.js';

export interface RunOptions extends FileFlags, ScriptFlags {
  readonly out: string;
  readonly format: 'tsv' | 'json';
  readonly dropBadChecksums?: boolean;
  readonly quiet?: boolean;
}

/** The shell's convention: 128 plus the signal's number. */
const SIGNAL_STATUS = { SIGINT: 130, SIGTERM: 143 };

const MANY_CONNECTIONS = 100_000;

/** V8 lets its heap reach four times the live data, which a flood takes past 1 GB. Small runs skip the import's cost. */
async function restrainHeap(): Promise<void> {
  (await import('node:v8')).setFlagsFromString('--heap-growing-percent=75');
}

export async function run(captures: string[], options: RunOptions): Promise<void> {
  const { out, format, dropBadChecksums, quiet } = options;
  const { hashes, extract } = fileOptions(options);
  const readsStandardInput = captures.filter((path) => path === '-').length;
  if (readsStandardInput > 1) throw new UserError('standard input can be read only once', 2);
  if (readsStandardInput && process.stdin.isTTY) throw new UserError('standard input is a terminal, not a capture', 2);

  const display = new RunDisplay(process.stderr, quiet ?? false);
  const interruption = new AbortController();
  for (const [signal, status] of Object.entries(SIGNAL_STATUS)) {
    process.on(signal, () => {
      process.exitCode = status;
      interruption.abort();
    });
  }

  let heapRestraint: Promise<void> | undefined;
  try {
    const summary = await analyze(captureFiles(captures), {
      out,
      format,
      dropBadChecksums,
      hashes,
      extract,
      set: settingsOf(options),
      scripts: await scriptsOf(options, () => interruption.abort()),
      signal: interruption.signal,
      onWarning: (message) => display.warn(message),
      onProgress(progress) {
        display.progress(progress);
        if (progress.connections > MANY_CONNECTIONS) heapRestraint ??= restrainHeap();
      },
    });
    if (interruption.signal.aborted) display.warn('interrupted: the logs cover the packets read so far');
    display.summary(summary, out);
  } catch (error) {
    display.clear();
    if (error instanceof OptionError) throw new UserError(error.message, error.isInScript ? 1 : 2);
    throw error instanceof FileError || error instanceof ScriptError ? new UserError(error.message) : error;
  }
}
