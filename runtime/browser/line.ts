import { invalidArgument, messageOf, SinterError } from '../../ir/errors.ts';
import type { Listeners } from '../external/access.ts';
import type { Handle, Message, Request, Status } from './protocol.ts';

interface Pending {
  resolve(value: unknown): void;
  reject(error: SinterError): void;
  hear(status: Status): void;
}

/** The page's end of the line to one engine's worker. */
export class Line {
  /** Why no more calls can be made. */
  ending: SinterError | undefined;
  readonly listeners = new Map<Handle, Listeners>();
  readonly #worker: Worker;
  readonly #pending = new Map<number, Pending>();
  #lastNumber = 0;

  constructor(url: string) {
    this.#worker = new Worker(url, { type: 'module', name: 'sinter' });
    this.#worker.onmessage = ({ data }) => this.#receive(data);
    this.#worker.onerror = ({ message = `cannot load ${url}` }) =>
      this.end(new SinterError('IO_ERROR', `the engine's worker failed: ${message}`));
  }

  newHandle(): Handle {
    return ++this.#lastNumber;
  }

  /** The arguments are copied before it returns. */
  request(call: Omit<Request, 'id'>, hear: Pending['hear']): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.ending) throw this.ending;
      const request: Request = { id: ++this.#lastNumber, ...call };
      try {
        this.#worker.postMessage(request);
      } catch (error) {
        throw uncopiable(error);
      }
      this.#pending.set(request.id, { resolve, reject, hear });
    });
  }

  /** Stops the worker and its threads, and fails the calls that still wait. */
  end(reason: SinterError): void {
    this.ending ??= reason;
    this.#worker.terminate();
    for (const { reject } of this.#pending.values()) reject(reason);
    this.#pending.clear();
  }

  #receive(message: Message): void {
    if (message.kind === 'onNotice') this.listeners.get(message.handle)?.onNotice?.(message.value);
    else if (message.kind === 'onProgress') this.listeners.get(message.handle)?.onProgress?.(message.value);
    else if (message.kind === 'onQueryProgress') this.listeners.get(message.handle)?.onQueryProgress?.(message.value);
    else {
      const pending = this.#pending.get(message.id);
      this.#pending.delete(message.id);
      if (message.status) pending?.hear(message.status);
      if (message.kind === 'returned') pending?.resolve(message.value);
      else pending?.reject(new SinterError(message.failure.code, message.failure.message, message.failure));
    }
  }
}

/** The error for a value that structured cloning refuses, such as a function or a Proxy. */
export const uncopiable = (error: unknown): SinterError =>
  invalidArgument(`a value cannot be copied to the engine's worker: ${messageOf(error)}`);
