// What an analyzer imports, built-in or not.
export { Address } from './address.js';
export {
  type Alarm,
  type Analyzer,
  type ConnectionInfo,
  type Context,
  type DatagramHandler,
  defineAnalyzer,
  type InnerFrame,
  type InnerStream,
  type Session,
  type StreamHandler,
} from './analyzer/analyzer.js';
export { latin1 } from './bytes.js';
export { defineEvent, type EventType } from './events.js';
export type { TransferredFile } from './files/file.js';
export { defineLog, type Log, type RowOf, type Text } from './log/schema.js';
