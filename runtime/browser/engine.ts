import { SinterError } from '../../ir/errors.ts';
import { serve } from '../execution/threads/serve.ts';
import { asSinterError } from '../host-errors.ts';
import { THREAD_NAME } from '../platform/browser/threads.ts';
import { setAssets } from './loader.ts';
import { DATABASE, type Handle, type Message, type Request } from './protocol.ts';
import { Service } from './service.ts';

// The script of the engine's worker, and of that worker's threads.

const isThread = self.name.startsWith(THREAD_NAME);
if (isThread) setAssets(JSON.parse(self.name.slice(THREAD_NAME.length)));

const send = (message: Message): void => postMessage(message);

const services = new Map<Handle, Service>();
services.set(DATABASE, new Service(send, services));

async function answer({ id, target, method, args }: Request): Promise<void> {
  const service = services.get(target);
  try {
    if (!service) throw new SinterError('CLOSED', 'the connection is closed');
    const value = await Reflect.apply(service[method], service, args);
    send({ kind: 'returned', id, status: service.status(), value });
  } catch (error) {
    const { code, message, position } = asSinterError(error);
    send({ kind: 'threw', id, status: service?.status(), failure: { code, message, position } });
  }
}

addEventListener('message', ({ data }) => (isThread ? serve(data, (reply) => postMessage(reply)) : answer(data)));
