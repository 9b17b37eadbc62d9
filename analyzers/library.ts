// The package's entry point: the runtime, with the built-in analyzers.
import { analyze as analyzeWith, type AnalyzeOptions, type Summary } from '../runtime/analyze.js';
import type { PacketSource } from '../runtime/capture/frame.js';
import { BUILT_IN_ANALYZERS } from './index.js';
import { SERVER_PORTS } from './server-ports.js';

export { fromPcapParser } from '../runtime/capture/pcap-parser.js';
export { captureFiles } from '../runtime/capture/timeline.js';
export { FileError } from '../runtime/errors.js';

export type Options = Pick<
  AnalyzeOptions,
  'out' | 'format' | 'dropBadChecksums' | 'hashes' | 'extract' | 'limits' | 'signal' | 'onWarning' | 'onProgress'
>;

/** Analyzes packets into a folder of logs, as `wirepac run` does. */
export function analyze(source: PacketSource, options: Options): Promise<Summary> {
  return analyzeWith(source, { ...options, analyzers: BUILT_IN_ANALYZERS, serverPorts: SERVER_PORTS });
}
