/** A thread that runs `serve` on each message. It never keeps the process alive. */
export interface WorkerHandle {
  send(message: unknown): void;
  end(): void;
}

/** Hears from a worker, through the event loop. */
export interface WorkerListener {
  onMessage(message: unknown): void;
  /** The worker has died, or could not start. This may be said more than once. */
  onEnd(): void;
}

/** The host's threads. */
export interface Threads {
  readonly cores: number;
  /** Throws if the host forbids threads. */
  startWorker(listener: WorkerListener): WorkerHandle;
  /** Acts after a while, unless the process has ended by then. Returns the way to cancel. */
  later(milliseconds: number, action: () => void): () => void;
}
