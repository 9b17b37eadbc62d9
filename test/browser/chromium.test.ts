import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import ts from 'typescript';
import { expect, onTestFinished, test } from 'vitest';
import { TestGrammar } from '../support/grammar.js';
import { hasPrograms } from '../support/programs.js';

const GRAMMAR = `
protocol Greetings over tcp = Greeting;
type Greeting = record {
    :        "HI ";
    version: RE/[0-9]+/;
    :        " ";
    id:      uint64;
    size:    uint8;
    name:    bytestring as utf8 &length=size;
};`;

const POLICY = "default-src 'none'; script-src 'self'; connect-src 'self'";
const SUPPORT_LIBRARY = new URL('../../runtime/parse/', import.meta.url);
const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((what) => `--disable-${what}`);

function toJavaScript(source: string): string {
  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2023 };
  return ts.transpileModule(source, { compilerOptions }).outputText;
}

function site(): Map<string, string> {
  const library = readdirSync(SUPPORT_LIBRARY).map((name): [string, string] => [
    `/parse/${name.replace(/ts$/, 'js')}`,
    toJavaScript(readFileSync(new URL(name, SUPPORT_LIBRARY), 'utf8')),
  ]);
  return new Map([
    ['/', '<!doctype html><script type="module" src="page.js"></script>'],
    ['/page.js', readFileSync(new URL('page.js', import.meta.url), 'utf8')],
    // A bundler would resolve the import.
    ['/greetings.js', toJavaScript(new TestGrammar(GRAMMAR).text).replaceAll('wirepac/parse/v1', '/parse/v1.js')],
    ...library,
  ]);
}

/** Serves the files on loopback under the policy. The server emits `report` with what a page posts. */
async function serve(files: Map<string, string>) {
  const server = createServer(async (request, response) => {
    const { method, url = '' } = request;
    if (method === 'POST') server.emit('report', JSON.parse(await text(request)));
    response.writeHead(files.has(url) ? 200 : 404, {
      'Content-Security-Policy': POLICY,
      'Content-Type': `${url === '/' ? 'text/html' : 'text/javascript'}; charset=utf-8`,
    });
    response.end(files.get(url));
  });
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** Fails with Chromium's log, which holds the page's errors, when Chromium exits or a minute has passed. */
async function visit(url: string): Promise<never> {
  const profile = mkdtempSync(join(tmpdir(), 'wirepac-chromium-'));
  const flags = ['--headless', '--no-first-run', '--enable-logging=stderr', `--user-data-dir=${profile}`, ...QUIET];
  // Chromium's sandbox does not start as root.
  if (process.getuid?.() === 0) flags.push('--no-sandbox');
  const browser = spawn('chromium', [...flags, url], { stdio: ['ignore', 'ignore', 'pipe'], timeout: 60_000 });
  const log = text(browser.stderr);
  onTestFinished(async () => {
    browser.kill();
    await log;
    rmSync(profile, { recursive: true, maxRetries: 5 });
  });
  throw new Error(`the page sent no report:\n${await log}`);
}

test.runIf(hasPrograms('the browser check', 'chromium'))(
  'a generated module runs where eval is forbidden',
  async () => {
    const server = await serve(site());
    const { port } = server.address() as AddressInfo;
    const [report] = await Promise.race([once(server, 'report'), visit(`http://127.0.0.1:${port}/`)]);
    expect(report).toEqual({
      eval: 'EvalError',
      parsed: { version: '12', id: 'bigint 7', name: 'café' },
      streamed: ['café', 'café'],
      serialized: 'HI 3 \0\0\0\0\0\0\0\x01\x03né',
      error: expect.stringMatching(/^Greeting\.version at byte 3: expected .* \(test\.pac:5\)$/),
    });
  },
);
