// Runs the `ws` package against itself, with compression. ../http/record.sh captures it.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { MESSAGES } from './messages.mjs';

const { WebSocket, WebSocketServer } = createRequire(import.meta.url)('ws');
const perMessageDeflate = { threshold: 0 };

const server = new WebSocketServer({ host: '127.0.0.1', port: 9001, perMessageDeflate });
server.on('connection', (peer) => peer.on('message', (data) => peer.send(data)));
await once(server, 'listening');

const client = new WebSocket('ws://127.0.0.1:9001/chat', ['v1', 'v2'], { perMessageDeflate });
await once(client, 'open');
for (const fragments of MESSAGES) {
  for (const [index, fragment] of fragments.entries()) {
    if (index === 1) client.ping('between');
    client.send(fragment, { fin: index === fragments.length - 1 });
  }
  await once(client, 'message');
}
client.close(1001, 'bye');
await once(client, 'close');
server.close();
