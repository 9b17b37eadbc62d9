import { type ConnectionInfo, defineLog, type RowOf, type Text } from '../../runtime/index.js';

export const DNS_LOG = defineLog('dns', {
  ts: 'time',
  id: 'connection',
  proto: 'enum',
  trans_id: 'count',
  rtt: 'interval',
  query: 'string',
  qclass: 'count',
  qclass_name: 'string',
  qtype: 'count',
  qtype_name: 'string',
  rcode: 'count',
  rcode_name: 'string',
  AA: 'bool',
  TC: 'bool',
  RD: 'bool',
  RA: 'bool',
  Z: 'count',
  answers: 'vector[string]',
  TTLs: 'vector[interval]',
  rejected: 'bool',
  opcode: 'count',
  opcode_name: 'string',
});

/**
 * A query and its reply, or the one of them that was seen: a row of dns.log.
 * It is a class because V8, seeing that many wait for a while, would make every such literal in its old generation.
 */
export class Transaction implements RowOf<typeof DNS_LOG> {
  readonly ts: number = 0;
  readonly id: ConnectionInfo;
  readonly proto: string;
  readonly trans_id: number;
  rtt: number | undefined;
  query: Text | undefined;
  qclass: number | undefined;
  qclass_name: string | undefined;
  qtype: number | undefined;
  qtype_name: string | undefined;
  rcode: number | undefined;
  rcode_name: string | undefined;
  AA = false;
  TC = false;
  RD = false;
  RA = false;
  Z = 0;
  answers: Text[] | undefined;
  TTLs: number[] | undefined;
  rejected = false;
  opcode: number | undefined;
  opcode_name: string | undefined;

  constructor(ts: number, connection: ConnectionInfo, id: number) {
    this.ts = ts;
    this.id = connection;
    this.proto = connection.transport;
    this.trans_id = id;
  }
}
