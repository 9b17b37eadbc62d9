import { bytes, type Packet, type Part, type TcpHeader } from './packets.js';

export const START = 1_700_000_000;

export interface Ends {
  client?: string;
  server?: string;
  clientPort?: number;
  serverPort?: number;
  time?: number;
}

export type From = 'client' | 'server';

/** Builds the packets between a client and a server, a millisecond apart. Used as it is, it speaks UDP. */
export class Conversation {
  readonly packets: Packet[] = [];
  private readonly ends: Required<Ends>;

  constructor(ends: Ends = {}) {
    this.ends = { client: '10.0.0.1', server: '10.0.0.2', clientPort: 40000, serverPort: 7000, time: START, ...ends };
  }

  client(payload: Part): this {
    return this.say('client', payload);
  }

  server(payload: Part): this {
    return this.say('server', payload);
  }

  wait(seconds: number): this {
    this.ends.time = Math.round((this.ends.time + seconds) * 1e6) / 1e6;
    return this;
  }

  /** Takes the last packets out of the capture, as if they had been dropped. */
  lose(count = 1): this {
    this.packets.splice(-count);
    return this;
  }

  protected say(from: From, payload: Part, tcp?: TcpHeader): this {
    const { client, server, clientPort, serverPort, time } = this.ends;
    const route =
      from === 'client'
        ? { source: client, sourcePort: clientPort, destination: server, destinationPort: serverPort }
        : { source: server, sourcePort: serverPort, destination: client, destinationPort: clientPort };
    this.packets.push({ time, ...route, tcp, payload: bytes(payload) });
    return this.wait(0.001);
  }
}

/** Keeps the sequence numbers. `client` and `server` send data, and the peer's ACK of it. */
export class TcpConversation extends Conversation {
  readonly next = { client: 1000, server: 5000 };

  /** One segment. `header` overrides its numbers, and with `seq` given the stream does not advance. */
  segment(from: From, flags: string, payload: Part = '', header: Partial<TcpHeader> = {}): this {
    const ack = flags.includes('A') ? this.next[peerOf(from)] : 0;
    super.say(from, payload, { flags, seq: this.next[from], ack, ...header });
    if (header.seq === undefined) this.next[from] += payload.length + (/[SF]/.test(flags) ? 1 : 0);
    return this;
  }

  open(): this {
    return this.segment('client', 'S').segment('server', 'SA').segment('client', 'A');
  }

  close(): this {
    return this.segment('client', 'FA').segment('server', 'FA').segment('client', 'A');
  }

  protected override say(from: From, payload: Part): this {
    return this.segment(from, 'PA', payload).segment(peerOf(from), 'A');
  }
}

const peerOf = (from: From) => (from === 'client' ? 'server' : 'client');
