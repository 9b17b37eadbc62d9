import type { ConnectionInfo } from './analyzer/analyzer.js';
import type { Reporter } from './reporter.js';

/** A kind of event, which carries a `Payload`. */
export interface EventType<Payload> {
  readonly name: string;
  /** Never set: it ties the payload's type to the event. */
  readonly payload?: Payload;
}

/** Byte views in a payload are valid only during the call. */
export type EventHandler<Payload> = (payload: Payload, connection: ConnectionInfo) => void;

export function defineEvent<Payload = void>(name: string): EventType<Payload> {
  return { name };
}

export const connectionStarted = defineEvent('connection_started');
export const connectionEnded = defineEvent('connection_ended');

/** The handlers of one run. */
export class Events {
  private readonly handlers = new Map<EventType<unknown>, EventHandler<never>[]>();

  constructor(private readonly reporter: Reporter) {}

  on<Payload>(event: EventType<Payload>, handler: EventHandler<Payload>): void {
    this.handlers.set(event, [...(this.handlers.get(event) ?? []), handler]);
  }

  isHandled(event: EventType<unknown>): boolean {
    return this.handlers.size > 0 && this.handlers.has(event);
  }

  emit<Payload>(event: EventType<Payload>, payload: Payload, connection: ConnectionInfo): void {
    if (this.isHandled(event)) this.callHandlers(event, payload, connection);
  }

  private callHandlers<Payload>(event: EventType<Payload>, payload: Payload, connection: ConnectionInfo): void {
    for (const handler of this.handlers.get(event) as EventHandler<Payload>[]) {
      try {
        handler(payload, connection);
      } catch (error) {
        this.reporter.bug(`a handler of ${event.name}`, error);
      }
    }
  }
}
