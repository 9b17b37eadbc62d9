import { type ConnectionInfo, defineLog, type RowOf, type Text } from '../../runtime/index.js';

export const SSL_LOG = defineLog('ssl', {
  ts: 'time',
  id: 'connection',
  version: 'string',
  cipher: 'string',
  curve: 'string',
  server_name: 'string',
  resumed: 'bool',
  last_alert: 'string',
  next_protocol: 'string',
  established: 'bool',
  ssl_history: 'string',
  cert_chain_fps: 'vector[string]',
  client_cert_chain_fps: 'vector[string]',
  sni_matches_cert: 'bool',
});

/** What the clear part of a handshake tells: a row of ssl.log. */
export class HandshakeSummary implements RowOf<typeof SSL_LOG> {
  version: string | undefined;
  cipher: string | undefined;
  curve: string | undefined;
  server_name: Text | undefined;
  resumed = false;
  last_alert: string | undefined;
  next_protocol: Text | undefined;
  established = false;
  ssl_history = '';
  cert_chain_fps: string[] | undefined;
  client_cert_chain_fps: string[] | undefined;
  sni_matches_cert: boolean | undefined;

  constructor(
    readonly ts: number,
    readonly id: ConnectionInfo,
  ) {}
}
