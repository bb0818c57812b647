import { invalidArgument, SinterError } from '../../ir/errors.ts';
import type { Listeners } from '../external/access.ts';
import type { QueryOptions } from '../options.ts';
import type { Handle, Message, Request, SentOptions, Status } from './protocol.ts';
import type { Service } from './service.ts';

interface Pending {
  resolve(value: unknown): void;
  reject(error: SinterError): void;
}

/** Options whose signal and listeners stay connected to the worker until `release`. */
export interface ConnectedOptions {
  readonly sent: SentOptions;
  release(): Promise<void>;
}

/** The page's end of the line to one engine's worker. */
export class Connection {
  status: Status | undefined;
  /** Why no more calls can be made. */
  ending: SinterError | undefined;
  readonly #worker: Worker;
  readonly #pending = new Map<number, Pending>();
  readonly #listeners = new Map<Handle, Listeners>();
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
  call<Method extends keyof Service>(method: Method, ...args: Parameters<Service[Method]>) {
    return new Promise<Awaited<ReturnType<Service[Method]>>>((resolve, reject) => {
      if (this.ending) throw this.ending;
      const request: Request = { id: ++this.#lastNumber, method, args };
      try {
        this.#worker.postMessage(request);
      } catch (error) {
        throw uncopiable(error);
      }
      this.#pending.set(request.id, { resolve, reject });
    });
  }

  /** A call whose outcome does not matter, since it fails only if the worker is gone. */
  async tell(method: 'abort' | 'release', handle: Handle): Promise<void> {
    await this.call(method, handle).catch(() => {});
  }

  lend({ signal, onNotice, onProgress, ...plain }: QueryOptions): ConnectedOptions {
    const handle = this.newHandle();
    const abort = () => this.tell('abort', handle);
    signal?.addEventListener('abort', abort);
    const given = { onNotice, onProgress };
    this.#listeners.set(handle, given);
    const listeners = (['onNotice', 'onProgress'] as const).filter((name) => given[name]);
    return {
      sent: { handle, plain, listeners, signal: signal ? (signal.aborted ? 'aborted' : 'live') : 'none' },
      release: () => {
        signal?.removeEventListener('abort', abort);
        this.#listeners.delete(handle);
        return this.tell('release', handle);
      },
    };
  }

  /** Stops the worker and its threads, and fails the calls that still wait. */
  end(reason: SinterError): void {
    this.ending ??= reason;
    this.status = undefined;
    this.#worker.terminate();
    for (const { reject } of this.#pending.values()) reject(reason);
    this.#pending.clear();
  }

  #receive(message: Message): void {
    if (message.kind === 'onNotice') this.#listeners.get(message.handle)?.onNotice?.(message.value);
    else if (message.kind === 'onProgress') this.#listeners.get(message.handle)?.onProgress?.(message.value);
    else {
      const pending = this.#pending.get(message.id);
      this.#pending.delete(message.id);
      this.status = message.status ?? this.status;
      if (message.kind === 'returned') pending?.resolve(message.value);
      else pending?.reject(new SinterError(message.failure.code, message.failure.message, message.failure));
    }
  }
}

/** The error for a value that structured cloning refuses, such as a function or a Proxy. */
export const uncopiable = (error: unknown): SinterError =>
  invalidArgument(`a value cannot be copied to the engine's worker: ${error instanceof Error ? error.message : error}`);
