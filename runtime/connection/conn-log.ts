import { defineLog } from '../log/schema.js';
import type { Connection } from './connection.js';
import { isLocal } from './local-networks.js';

export const CONN_LOG = defineLog('conn', {
  ts: 'time',
  id: 'connection',
  proto: 'enum',
  service: 'string',
  duration: 'interval',
  orig_bytes: 'count',
  resp_bytes: 'count',
  conn_state: 'string',
  local_orig: 'bool',
  local_resp: 'bool',
  missed_bytes: 'count',
  history: 'string',
  orig_pkts: 'count',
  orig_ip_bytes: 'count',
  resp_pkts: 'count',
  resp_ip_bytes: 'count',
  tunnel_parents: 'set[string]',
  ip_proto: 'count',
});

export function logConnection(connection: Connection): void {
  const { orig, resp } = connection;
  const duration = connection.lastTime - connection.startTime;
  // Zeek leaves these three unset when no time passed.
  const hasDuration = duration > 0;
  connection.engine.logs.write(CONN_LOG, {
    ts: connection.startTime,
    id: connection,
    proto: connection.transport,
    service: connection.service,
    duration: hasDuration ? duration : undefined,
    orig_bytes: hasDuration ? connection.payloadBytes(orig) : undefined,
    resp_bytes: hasDuration ? connection.payloadBytes(resp) : undefined,
    conn_state: connection.state,
    local_orig: isLocal(orig.address),
    local_resp: isLocal(resp.address),
    missed_bytes: connection.missedBytes,
    history: connection.history || undefined,
    orig_pkts: orig.packets,
    orig_ip_bytes: orig.ipBytes,
    resp_pkts: resp.packets,
    resp_ip_bytes: resp.ipBytes,
    tunnel_parents: connection.tunnelParents,
    ip_proto: connection.protocol,
  });
}
