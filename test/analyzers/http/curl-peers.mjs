// Runs curl against Node's HTTP server. record.sh captures it.
import { Buffer } from 'node:buffer';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { PAGE } from './content.mjs';

const CODINGS = {
  '/gzip': ['gzip', gzipSync],
  '/deflate': ['deflate', deflateSync],
  '/raw': ['deflate', deflateRawSync],
  '/br': ['br', brotliCompressSync],
};

function answer({ url, headers, method }, response) {
  if (method === 'POST') return response.writeHead(204).end();
  if (headers.range) {
    const [first, last] = headers.range.match(/\d+/g).map(Number);
    response.statusCode = 206;
    response.setHeader('Content-Range', `bytes ${first}-${last}/${PAGE.length}`);
    return response.end(PAGE.slice(first, last + 1));
  }
  if (!CODINGS[url]) return response.writeHead(200, { 'Content-Length': PAGE.length }).end(PAGE);
  const [coding, compress] = CODINGS[url];
  const body = compress(Buffer.from(PAGE));
  response.writeHead(200, { 'Content-Encoding': coding, Trailer: 'Checked' }).write(body.subarray(0, 100));
  response.addTrailers({ Checked: 'yes' });
  response.end(body.subarray(100));
}

const server = createServer((request, response) => request.resume().on('end', () => answer(request, response)));
server.on('connect', (_, client) => {
  client.write('HTTP/1.1 200 Connection established\r\n\r\n');
  client.pipe(connect(8080, '127.0.0.1')).pipe(client);
});
await once(server.listen(8080, '127.0.0.1'), 'listening');

const at = (path) => `http://127.0.0.1:8080${path}`;
for (const args of [
  ['--compressed', ...Object.keys(CODINGS).map(at)],
  ['--head', '--user', 'ada:secret', at('/head'), at('/head%20again')],
  ['--form', 'note=hello', '--form', 'page=@-;filename=page.html', '--header', 'Expect: 100-continue', at('/form')],
  ['--range', `1000-${PAGE.length - 1}`, at('/ranged')],
  ['--range', '0-999', at('/ranged')],
  ['--proxytunnel', '--noproxy', '', '--proxy', at(''), at('/tunnelled')],
]) {
  const curl = execFile('curl', ['--disable', '--silent', '--noproxy', '*', ...args]);
  curl.stdin.on('error', () => {}).end(PAGE);
  const [status] = await once(curl, 'close');
  if (status !== 0) throw new Error(`curl ${args.join(' ')} ended with ${status}`);
}
server.close();
