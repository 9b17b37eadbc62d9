import type { PacketSource } from './capture/frame.js';
import { Engine, type EngineOptions } from './engine.js';
import type { EventHandler, EventType } from './events.js';
import { LogFolder } from './log/folder.js';
import type { LogFormat } from './log/logs.js';

export interface AnalyzeOptions extends EngineOptions {
  /** The folder for the logs. */
  readonly out: string;
  readonly format?: LogFormat;
  /** Stops reading. What was read is still logged in full. */
  readonly signal?: AbortSignal;
  /** Called once before the first packet, to add event handlers. */
  readonly subscribe?: (on: <Payload>(event: EventType<Payload>, handler: EventHandler<Payload>) => void) => void;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Progress {
  readonly packets: number;
  readonly connections: number;
  /** From 0 to 1, when the size of the input is known. */
  readonly fraction: number | undefined;
}

export interface Summary {
  readonly packets: number;
  /** Rows written, by the log's name. */
  readonly rows: ReadonlyMap<string, number>;
}

/** Analyzes packets into a folder of logs. If it fails, the folder keeps what it held before. */
export async function analyze(source: PacketSource, options: AnalyzeOptions): Promise<Summary> {
  const folder = new LogFolder(options.out, options.format ?? 'tsv');
  try {
    const engine = new Engine(folder, options);
    options.subscribe?.((event, handler) => engine.events.on(event, handler));
    await source({
      signal: options.signal,
      frame: (frame) => engine.process(frame),
      warn: (message) => engine.reporter.warn(message),
      progress: (fraction) =>
        options.onProgress?.({ packets: engine.packets, connections: engine.tracker.total, fraction }),
    });
    engine.finish();
    for (const file of folder.commit(engine.declaredLogs)) {
      engine.reporter.warn(`${file} is from another run, and was left in place`);
    }
    return { packets: engine.packets, rows: engine.logs.rowCounts() };
  } finally {
    folder.discard();
  }
}
