import { JsonWriter } from './json.js';
import type { Columns, Log, LogLimits, Row } from './schema.js';
import { TsvWriter } from './tsv.js';
import type { LogWriter } from './writer.js';

export type LogFormat = 'tsv' | 'json';

/** Where the bytes of logs go. */
export interface LogOutput {
  readonly format: LogFormat;
  /** `bytes` are whole lines, valid only during the call. */
  append(name: string, bytes: Uint8Array): void;
}

const FLUSH_BYTES = 256 * 1024;

/** The logs of one run. Each begins with its first row, so a log without rows has no file. */
export class Logs {
  private readonly writers = new Map<Log, LogWriter>();

  constructor(
    private readonly output: LogOutput,
    private readonly limits: LogLimits,
    private readonly onTruncation: (weird: string, log: Log) => void,
  ) {}

  /** Formats the row at once, and keeps nothing of it. */
  write<Of extends Columns>(log: Log<Of>, row: Row<Of>): void {
    const writer = this.writers.get(log) ?? this.open(log);
    writer.write(row);
    if (writer.out.length >= FLUSH_BYTES) this.flush(writer);
    const { cutString, cutContainer } = writer;
    if (cutString) this.onTruncation('log_string_field_truncated', log);
    if (cutContainer) this.onTruncation('log_container_field_truncated', log);
  }

  close(): void {
    for (const writer of this.writers.values()) {
      writer.close();
      this.flush(writer);
    }
  }

  rowCounts(): Map<string, number> {
    return new Map([...this.writers.values()].map((writer) => [writer.log.name, writer.rows]));
  }

  private open(log: Log): LogWriter {
    if (this.rowCounts().has(log.name)) throw new Error(`two logs are named ${log.name}`);
    const Writer = this.output.format === 'json' ? JsonWriter : TsvWriter;
    const writer = new Writer(log, { ...this.limits, ...log.limits });
    this.writers.set(log, writer);
    writer.open();
    return writer;
  }

  private flush({ log, out }: LogWriter): void {
    this.output.append(log.name, out.bytes.subarray(0, out.length));
    out.length = 0;
  }
}
