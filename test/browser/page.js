// Runs in the browser, and posts what it saw to the server that it came from.
import { openGreetingsOverTCP, parseGreeting, serializeGreeting } from './greetings.js';

const { TextDecoder, TextEncoder, fetch } = globalThis;
const encode = (text) => new TextEncoder().encode(text);

function tryEval() {
  try {
    return new Function('return "allowed"')();
  } catch (error) {
    return error.name;
  }
}

function stream(text) {
  const names = [];
  const flow = openGreetingsOverTCP({ unit: ({ name }) => names.push(name) });
  for (const byte of encode(text)) flow.write(Uint8Array.of(byte));
  flow.end();
  return names;
}

const message = 'HI 12 \0\0\0\0\0\0\0\x07\x05café';
const { value } = parseGreeting(encode(message));
const report = {
  eval: tryEval(),
  parsed: { version: value.version.latin1(), id: `${typeof value.id} ${value.id}`, name: value.name },
  streamed: stream(message + message),
  serialized: new TextDecoder().decode(serializeGreeting({ version: encode('3'), id: 1n, name: 'né' })),
  error: parseGreeting(encode('HI x')).error.message,
};
await fetch('/report', { method: 'POST', body: JSON.stringify(report) });
