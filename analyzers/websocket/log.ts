import { defineLog } from '../../runtime/index.js';

export const WEBSOCKET_LOG = defineLog('websocket', {
  ts: 'time',
  id: 'connection',
  host: 'string',
  uri: 'string',
  user_agent: 'string',
  subprotocol: 'string',
  client_protocols: 'vector[string]',
  server_extensions: 'vector[string]',
  client_extensions: 'vector[string]',
});
