import type { Analyzer } from './analyzer/analyzer.js';
import { Registry, type ServerPorts } from './analyzer/registry.js';
import type { Frame } from './capture/frame.js';
import { Clock } from './clock.js';
import { CONN_LOG } from './connection/conn-log.js';
import { Tracker } from './connection/tracker.js';
import { TUNNEL_LOG, Tunnels } from './connection/tunnels.js';
import { Events } from './events.js';
import { type FileAnalysisOptions, Files } from './files/files.js';
import { FILES_LOG } from './files/log.js';
import { Budget, DEFAULT_LIMITS, type Limits } from './limits.js';
import { type LogOutput, Logs } from './log/logs.js';
import type { Log } from './log/schema.js';
import { Pipeline } from './packet/pipeline.js';
import { Reporter, REPORTER_LOG, WEIRD_LOG } from './reporter.js';

export interface EngineOptions extends FileAnalysisOptions {
  readonly analyzers?: readonly Analyzer[];
  /** Ports that suggest a server, besides the analyzers' own. */
  readonly serverPorts?: ServerPorts;
  /** Overrides by name: `tunnelDepth` for the runtime's, `analyzer.limit` for an analyzer's. */
  readonly limits?: Partial<Limits> & Readonly<Record<`${string}.${string}`, number>>;
  readonly dropBadChecksums?: boolean;
  readonly onWarning?: (message: string) => void;
}

/** One analysis: frames go in, events and log rows come out. Its only I/O is extraction, and it shares no state. */
export class Engine {
  readonly clock = new Clock();
  readonly limits: Limits;
  readonly logs: Logs;
  readonly reporter: Reporter;
  readonly events: Events;
  readonly registry: Registry;
  readonly tunnels: Tunnels;
  readonly files: Files;
  readonly tracker: Tracker;
  readonly pipeline: Pipeline;
  readonly reassemblyBudget: Budget;
  readonly detectionBudget: Budget;
  /** What analyzers keep across connections, by the function that made it. */
  readonly sharedState = new Map<() => unknown, unknown>();
  packets = 0;

  constructor(
    output: LogOutput,
    readonly options: EngineOptions = {},
  ) {
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.logs = new Logs(output, this.limits, (name, log) => this.reporter.sampledWeird(name, undefined, log.name));
    this.reporter = new Reporter(this.clock, this.logs, this.limits, options.onWarning ?? (() => {}));
    this.events = new Events(this.reporter);
    this.registry = new Registry(options);
    this.reassemblyBudget = new Budget(this.limits.totalBufferedBytes);
    this.detectionBudget = new Budget(this.limits.totalDetectionBytes);
    this.tunnels = new Tunnels(this);
    this.files = new Files(this.clock, this.logs, this.limits, options);
    this.tracker = new Tracker(this);
    this.pipeline = new Pipeline(this);
  }

  /** Every log that this engine could write. */
  get declaredLogs(): Log[] {
    const ofAnalyzers = (this.options.analyzers ?? []).flatMap((analyzer) => analyzer.logs ?? []);
    return [CONN_LOG, TUNNEL_LOG, FILES_LOG, WEIRD_LOG, REPORTER_LOG, ...ofAnalyzers];
  }

  /** Analyzes one frame. Its bytes are not used after the call. */
  process(frame: Frame): void {
    this.packets++;
    this.clock.advance(frame.time);
    this.pipeline.process(frame);
  }

  /** Ends the open connections, and completes the logs. */
  finish(): void {
    this.tracker.closeAll();
    this.files.closeAll();
    this.logs.close();
  }
}
