// The other side of scripts/ping-pong.ts. It knows nothing of wirepac but two subjects.
import { connect } from '@nats-io/transport-node';

const nats = await connect({ servers: process.env.NATS_URL });
const pings = nats.subscribe('wirepac.events.ping', { max: 3 });
await nats.flush();
console.log('ready');
for await (const ping of pings) {
  const { round } = ping.json().data;
  nats.publish('wirepac.in.pong', JSON.stringify({ round, from: '192.0.2.1' }));
}
await nats.drain();
