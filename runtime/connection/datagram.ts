import { Bytes } from 'wirepac/parse/v1';
import type { ConnectionInfo } from '../analyzer/analyzer.js';
import { Dispatcher } from '../analyzer/dispatcher.js';
import { uint16 } from '../bytes.js';
import { udpData } from '../core-events.js';
import { ICMP, ICMPV6, type Packet, UDP } from '../packet/packet.js';
import { Connection } from './connection.js';
import type { Side } from './flow-table.js';

/** UDP's header, and ICMP's too. */
export const DATAGRAM_HEADER = 8;

/** Packets of UDP, ICMP or any other IP protocol but TCP, between the same ends with no long pause. */
export class DatagramConnection extends Connection {
  get transport(): ConnectionInfo['transport'] {
    if (this.protocol === UDP) return 'udp';
    return this.protocol === ICMP || this.protocol === ICMPV6 ? 'icmp' : 'unknown_transport';
  }

  get state(): string {
    if (this.protocol !== UDP) return 'OTH';
    return this.orig.packets === 0 ? 'SHR' : this.resp.packets === 0 ? 'S0' : 'SF';
  }

  process(side: Side, packet: Packet): void {
    this.lastTime = packet.time;
    if (this.protocol === UDP) this.processUdp(side, packet);
    else if (this.transport === 'icmp') side.payloadBytes += packet.length - DATAGRAM_HEADER;
  }

  payloadBytes(side: Side): number {
    return side.payloadBytes;
  }

  sawStart(): boolean {
    return true;
  }

  deadline(): number {
    return this.lastTime + this.engine.limits.datagramIdleTimeout;
  }

  protected drain(): void {}

  private processUdp(side: Side, packet: Packet): void {
    // Segmentation offload and jumbograms leave the length at 0.
    const length = uint16(packet.data, packet.start + 4) || packet.length;
    if (length !== packet.length) {
      this.weird('UDP_datagram_length_mismatch', `${length} != ${packet.length}`, 'UDP');
      if (length >= DATAGRAM_HEADER && length < packet.length) packet.limitTo(length);
    }
    if (side.packets === 1) this.addHistory('D', side);
    side.payloadBytes += packet.length - DATAGRAM_HEADER;
    if (this.isSkipped) return;
    const { events, registry } = this.engine;
    const { data, end } = packet;
    const start = packet.start + DATAGRAM_HEADER;
    if (events.isHandled(udpData) && !this.isForeign)
      events.emit(udpData, { isOrig: side === this.orig, data: new Bytes(data, start, end) }, this);
    (this.dispatcher ??= Dispatcher.forPort(this, this.isForeign ? registry.udpTunnels : registry.udp, false)).data(
      side,
      data,
      start,
      end,
    );
  }
}
