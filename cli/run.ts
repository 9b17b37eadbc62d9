import { analyze, captureFiles, OptionError, ScriptError } from 'wirepac';
import { type Job, type Observer, optionsOf } from '../workers/job.js';
import { type JobFlags, jobOf } from './job-flags.js';
import { type Outcome, RunDisplay, STANDARD_ERROR } from './run-display.js';
import { UserError } from './user-error.js';

export interface RunOptions extends JobFlags {
  readonly out: string;
  readonly workers?: number;
  readonly quiet?: boolean;
}

/** The shell's convention: 128 plus the signal's number. */
const SIGNAL_STATUS = { SIGINT: 130, SIGTERM: 143 };

const MANY_CONNECTIONS = 100_000;

/** V8 lets its heap reach four times the live data, which a flood takes past 1 GB. Small runs skip the import's cost. */
async function restrainHeap(): Promise<void> {
  (await import('node:v8')).setFlagsFromString('--heap-growing-percent=75');
}

/** Aborted by Ctrl-C or SIGTERM, which also set the exit status. */
export function interruptions(): AbortController {
  const interruption = new AbortController();
  for (const [signal, status] of Object.entries(SIGNAL_STATUS)) {
    process.on(signal, () => {
      process.exitCode = status;
      interruption.abort();
    });
  }
  return interruption;
}

export async function run(captures: string[], options: RunOptions): Promise<void> {
  const job = jobOf(options);
  const readsStandardInput = captures.filter((path) => path === '-').length;
  if (readsStandardInput > 1) throw new UserError('standard input can be read only once', 2);
  if (readsStandardInput && process.stdin.isTTY) throw new UserError('standard input is a terminal, not a capture', 2);

  const display = new RunDisplay(STANDARD_ERROR, options.quiet ?? false);
  const interruption = interruptions();
  const onOutputClosed = (): void => interruption.abort();
  if (job.load) process.stdout.on('error', onOutputClosed);
  let heapRestraint: Promise<void> | undefined;
  try {
    const outcome = await carryOut(job, captures, options, {
      signal: interruption.signal,
      onOutputClosed,
      onWarning: (message) => display.warn(message),
      onProgress(progress) {
        display.progress(progress);
        if (progress.connections > MANY_CONNECTIONS) heapRestraint ??= restrainHeap();
      },
    });
    if (interruption.signal.aborted) display.warn('interrupted: the logs cover the packets read so far');
    display.summary(outcome, options.out);
  } catch (error) {
    display.clear();
    if (error instanceof OptionError) throw new UserError(error.message, error.isInScript ? 1 : 2);
    throw error instanceof ScriptError ? new UserError(error.message) : error;
  }
}

async function carryOut(
  job: Job,
  captures: string[],
  { out, workers = 1 }: RunOptions,
  observer: Observer,
): Promise<Outcome> {
  if (workers === 1) return analyze(captureFiles(captures), { ...(await optionsOf(job, observer)), out });
  return (await import('../workers/threads.js')).analyzeInThreads(captures, job, workers, out, observer);
}
