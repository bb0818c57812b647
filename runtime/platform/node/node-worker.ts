import { parentPort } from 'node:worker_threads';
import { serve } from '../../execution/threads/serve.ts';

parentPort?.on('message', (message) => serve(message, (reply) => parentPort?.postMessage(reply)));
