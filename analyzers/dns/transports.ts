import { Bytes, type Stream } from 'wirepac/parse/v1';
import { Context, type FramedMessage, openDNSOverTCP, parseMessage } from '../../generated/dns.js';
import type { DatagramHandler, StreamHandler } from '../../runtime/index.js';
import type { DnsSession } from './limits.js';
import { Messages } from './messages.js';

export const NETBIOS_PORT = 137;

/** A datagram leaves nothing in a context, so one serves every connection. */
const datagramContext = new Context();

export class DnsOverUdp extends Messages implements DatagramHandler {
  constructor(session: DnsSession) {
    super(session, session.connection.resp.port === NETBIOS_PORT);
    // Resolvers reuse their ports, so these connections end far sooner than others.
    session.closeWhenIdle(session.limits.udpTimeout);
  }

  data(isOrig: boolean, data: Uint8Array, start: number, end: number): void {
    this.isOrig = isOrig;
    datagramContext.events = this;
    const result = parseMessage(new Bytes(data, start, end), { netbios: this.isNetbios }, datagramContext);
    if (!result.ok) this.error(result.error);
  }

  override finish(): void {
    super.finish();
    // After a violation the connection goes on, as another protocol's.
    this.session.closeWhenIdle(0);
  }
}

export class DnsOverTcp extends Messages implements StreamHandler {
  /** By the sender's end of the connection, which stays the same when the roles are flipped. */
  private readonly streams = new Map<object, Stream<FramedMessage>>();

  constructor(session: DnsSession) {
    super(session, false);
  }

  data(isOrig: boolean, data: Uint8Array, start: number, end: number): void {
    this.isOrig = isOrig;
    this.streamFrom(isOrig).write(data, start, end);
  }

  gap(isOrig: boolean, length: number): void {
    this.streamFrom(isOrig).gap(length);
  }

  end(isOrig: boolean): void {
    this.streamFrom(isOrig).end();
  }

  private streamFrom(isOrig: boolean): Stream<FramedMessage> {
    const { session, streams } = this;
    const sender = isOrig ? session.connection.orig : session.connection.resp;
    let stream = streams.get(sender);
    if (stream === undefined) {
      streams.set(sender, (stream = openDNSOverTCP(this, new Context({ isOrig, events: this }))));
      if (!session.sawStart(isOrig)) stream.startMidway();
    }
    return stream;
  }
}
