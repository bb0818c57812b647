/** A thread that runs `attend` on each message. It never keeps the process alive. */
export interface WorkerHandle {
  readonly hasEnded: boolean;
  send(message: unknown): void;
  end(): void;
}

/** The host's threads. */
export interface Threads {
  readonly cores: number;
  startWorker(): WorkerHandle;
  /** Acts after a while, unless the process has ended by then. Returns the way to cancel. */
  later(milliseconds: number, action: () => void): () => void;
}
