// The entry point of a worker thread.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { captureFiles } from 'wirepac';
import { analyzeShard } from './job.js';
import { type Assignment, failureOf, type FromWorker, type ToWorker } from './messages.js';

const PROGRESS_MILLISECONDS = 100;

const { job, captures, shard, part } = workerData as Assignment;
const port = parentPort as MessagePort;
const send = (message: FromWorker): void => port.postMessage(message);
const stop = new AbortController();
const queues = captures.map((): (Uint8Array | undefined)[] => []);
let wake: (() => void)[] = [];

port.on('message', (message: ToWorker) => {
  if (message.kind === 'stop') stop.abort();
  else queues[message.capture].push(message.bytes);
  for (const resume of wake) resume();
  wake = [];
});

async function* blocksOf(capture: number): AsyncGenerator<Uint8Array, void> {
  for (;;) {
    while (queues[capture].length === 0 && !stop.signal.aborted) await new Promise<void>((resume) => wake.push(resume));
    const block = queues[capture].shift();
    if (block === undefined) return;
    send({ kind: 'taken', capture });
    yield block;
  }
}

const origins = captures.map(({ path, isPiped }, at) => (isPiped ? { path, bytes: blocksOf(at) } : path));
let reportedAt = 0;
try {
  const summary = await analyzeShard(captureFiles(origins), job, shard, part, {
    signal: stop.signal,
    onWarning: (message) => send({ kind: 'warning', message }),
    onOutputClosed: () => stop.signal.aborted || (stop.abort(), send({ kind: 'output closed' })),
    onProgress(progress) {
      if (Date.now() - reportedAt < PROGRESS_MILLISECONDS) return;
      reportedAt = Date.now();
      send({ kind: 'progress', progress });
    },
  });
  // The main thread ends this one when it hears, and what scripts printed must be out by then.
  if (job.load)
    for (const stream of [process.stdout, process.stderr]) await new Promise((done) => stream.write('', done));
  send({ kind: 'done', summary });
} catch (error) {
  const failure = failureOf(error);
  if (failure === undefined) throw error;
  send({ kind: 'failed', failure });
}
