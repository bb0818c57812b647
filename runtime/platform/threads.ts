/** A thread that runs `serve` on each message. It never keeps the process alive. */
export interface WorkerHandle {
  readonly hasEnded: boolean;
  send(message: unknown): void;
  /** Sends a message that has an answer. If the worker ends first, the answer is `undefined`. */
  ask(message: unknown): Promise<unknown>;
  end(): void;
}

/** The host's threads. */
export interface Threads {
  readonly cores: number;
  startWorker(): WorkerHandle;
  /** Acts after a while, unless the process has ended by then. Returns the way to cancel. */
  later(milliseconds: number, action: () => void): () => void;
}

/** The handle of a worker, whose host reports to it what the worker does. A worker answers in order. */
export class HostedWorker implements WorkerHandle {
  hasEnded = false;
  private readonly waiting: ((answer: unknown) => void)[] = [];

  constructor(
    readonly send: (message: unknown) => void,
    readonly end: () => void,
  ) {}

  ask(message: unknown): Promise<unknown> {
    if (this.hasEnded) return Promise.resolve(undefined);
    this.send(message);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  readonly answered = (answer: unknown): void => this.waiting.shift()?.(answer);

  readonly ended = (): void => {
    this.hasEnded = true;
    for (const resolve of this.waiting.splice(0)) resolve(undefined);
  };
}

/** What a host that forbids threads gives. */
export const NO_WORKER: WorkerHandle = { hasEnded: true, send() {}, ask: async () => undefined, end() {} };
