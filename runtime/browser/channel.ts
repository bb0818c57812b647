import type { SinterError } from '../../ir/errors.ts';
import type { QueryOptions } from '../options.ts';
import type { Line } from './line.ts';
import type { Handle, SentOptions, Status } from './protocol.ts';
import type { Service } from './service.ts';

/** Options whose signal and listeners stay connected to the worker until `release`. */
export interface ConnectedOptions {
  readonly sent: SentOptions;
  release(): Promise<void>;
}

/** The calls of one connection, over the line to its database's worker. */
export class Channel {
  /** Why this connection takes no more calls, though others may. */
  closed: SinterError | undefined;

  constructor(
    readonly line: Line,
    readonly target: Handle,
    public status?: Status,
  ) {}

  get ending(): SinterError | undefined {
    return this.line.ending ?? this.closed;
  }

  /** The arguments are copied before it returns. */
  async call<Method extends keyof Service>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>>> {
    if (this.ending) throw this.ending;
    const hear = (status: Status) => {
      this.status = status;
    };
    return (await this.line.request({ target: this.target, method, args }, hear)) as Awaited<
      ReturnType<Service[Method]>
    >;
  }

  /** A call whose outcome does not matter, since it fails only if the worker is gone. */
  async tell(method: 'abort' | 'release', handle: Handle): Promise<void> {
    await this.call(method, handle).catch(() => {});
  }

  lend({ signal, onNotice, onProgress, onQueryProgress, ...plain }: QueryOptions): ConnectedOptions {
    const handle = this.line.newHandle();
    const abort = () => this.tell('abort', handle);
    signal?.addEventListener('abort', abort);
    const given = { onNotice, onProgress, onQueryProgress };
    this.line.listeners.set(handle, given);
    const listeners = (['onNotice', 'onProgress', 'onQueryProgress'] as const).filter((name) => given[name]);
    return {
      sent: { handle, plain, listeners, signal: signal ? (signal.aborted ? 'aborted' : 'live') : 'none' },
      release: () => {
        signal?.removeEventListener('abort', abort);
        this.line.listeners.delete(handle);
        return this.tell('release', handle);
      },
    };
  }
}
