import { rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { hostPlatform } from '../../platform/host.ts';
import { Executor, type ExecutorOptions } from '../executor.ts';
import { wordFor } from './failures.ts';
import { framesOf, sendFrame } from './frames.ts';

// The Sinter process of one of Spark's executors. glue.py starts it with a folder for its socket, and opens a connection for each
// task. That sends the job, the task and its parcels, and gets the output. Closing it cancels the task.

const WATCH_MS = 500;

const [folder, owner] = process.argv.slice(2);
let executor: Executor | undefined;

async function serve(socket: Socket): Promise<void> {
  const cancelling = new AbortController();
  const frames = framesOf<{ options?: ExecutorOptions; isEnd?: boolean }>(socket);
  const next = async () => (await frames.next()).value ?? Promise.reject(new Error('the task was cancelled'));
  async function* inputs(): AsyncIterable<Uint8Array> {
    for (let frame = await next(); !frame.header.isEnd; frame = await next()) yield frame.body;
    void frames.next().finally(() => cancelling.abort());
  }
  try {
    const [job, task] = [await next(), await next()];
    executor ??= new Executor(hostPlatform, job.header.options ?? {});
    for await (const { partition, bytes } of executor.run(job.body, task.body, inputs(), cancelling.signal))
      await sendFrame(socket, { partition }, bytes);
    await sendFrame(socket, { isEnd: true });
  } catch (error) {
    await sendFrame(socket, { error: wordFor(error) });
  }
  socket.destroy();
}

function leave(): never {
  rmSync(folder, { recursive: true, force: true });
  process.exit();
}

createServer((socket) => void serve(socket.on('error', () => {}))).listen(join(folder, 'socket'));
process.on('SIGHUP', leave).on('SIGTERM', leave);
setInterval(() => {
  try {
    process.kill(Number(owner), 0);
  } catch {
    leave();
  }
}, WATCH_MS);
