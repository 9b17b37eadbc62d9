// An analysis as plain data, so that another thread or machine can do it, or one shard of it.
import { analyze, type Options, type PacketSource, type Script } from 'wirepac';
import type { Shard } from '../runtime/shard.js';

export interface Job extends Pick<Options, 'dropBadChecksums' | 'hashes' | 'extract'> {
  readonly format: 'tsv' | 'json';
  readonly set: readonly (readonly [name: string, value: string])[];
  readonly load?: readonly string[];
  readonly include?: readonly string[];
  readonly contents?: string;
  readonly signatures?: readonly string[];
  readonly intel?: readonly string[];
  readonly software?: boolean;
  /** A regular expression. */
  readonly dumpEvents?: string;
}

/** What whoever runs a job hears of it, and how they stop it. */
export interface Observer extends Pick<Options, 'signal' | 'onWarning' | 'onProgress'> {
  /** Nobody reads standard output any more. */
  readonly onOutputClosed?: () => void;
}

export interface ShardSummary {
  readonly packets: number;
  readonly rows: readonly (readonly [path: string, rows: number])[];
  readonly declaredLogs: readonly string[];
}

/** What the job does not ask for is not even imported. */
export async function optionsOf(job: Job, { onOutputClosed, ...observer }: Observer): Promise<Options> {
  const { load, include, contents, dumpEvents, signatures, intel, software, ...plain } = job;
  const scripts: Script[] = [];
  if (dumpEvents !== undefined) {
    const { writeOutput } = await import('../runtime/output.js');
    const write = (text: string): void => writeOutput(text, onOutputClosed);
    scripts.push((await import('../frameworks/dump-events.js')).dumpEvents(new RegExp(dumpEvents), write));
  }
  if (contents !== undefined) scripts.push((await import('../frameworks/contents.js')).contents(contents));
  if (load) scripts.push(...(await (await import('../loader/library.js')).load(load, { include })));
  // After what is loaded, so that a signature can enable a loaded analyzer.
  if (signatures) scripts.push((await import('../frameworks/signatures/index.js')).signatures(...signatures));
  if (intel) scripts.push((await import('../frameworks/intel/index.js')).intel(...intel));
  if (software) scripts.push((await import('../frameworks/software.js')).software);
  return { ...plain, ...observer, scripts };
}

/** Analyzes one shard of an input into the file `part`. Doing it again gives the same rows. */
export async function analyzeShard(
  source: PacketSource,
  job: Job,
  shard: Shard,
  part: string,
  observer: Observer,
): Promise<ShardSummary> {
  const output = new (await import('./part.js')).PartWriter(part, job.format);
  const { packets, rows, declaredLogs } = await analyze(source, { ...(await optionsOf(job, observer)), shard, output });
  output.flush();
  return { packets, rows: [...rows], declaredLogs };
}
