import { parentPort } from 'node:worker_threads';
import { attend } from '../threads/worker.ts';

parentPort?.on('message', attend);
