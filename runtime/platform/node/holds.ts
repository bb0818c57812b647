import { connect, type Socket } from 'node:net';

// A reader in another process *holds* its snapshot by staying connected to the name that is the writer's lock. The
// writer uses no space again that was freed during a hold, until that has ended. The kernel ends it with its process.

/** A writer that is so slow to answer will still hear of the hold before its next sync has ended. */
const ANSWER_MS = 100;

/** How often a reader looks for a writer that has come since. */
const RETRY_MS = 50;

/** The writer's side. */
export class Holds {
  /** Each open connection with its number, the oldest first. */
  readonly #open = new Map<Socket, number>();
  /** What must wait for all holds up to some number, in order. */
  readonly #deferred: { readonly last: number; readonly action: () => void }[] = [];
  #count = 0;

  accept(socket: Socket): void {
    this.#open.set(socket, ++this.#count);
    socket.on('error', () => {}).on('close', () => this.#end(socket));
    socket.unref().resume().write('\n');
  }

  /** Does something once the holds that are open now have ended. */
  afterCurrent(action: () => void): void {
    if (this.#open.size === 0) action();
    else this.#deferred.push({ last: this.#count, action });
  }

  close(): void {
    this.#deferred.length = 0;
    for (const socket of this.#open.keys()) socket.destroy();
  }

  #end(socket: Socket): void {
    this.#open.delete(socket);
    const [oldest = Infinity] = this.#open.values();
    const waiting = this.#deferred.findIndex(({ last }) => last >= oldest);
    for (const { action } of this.#deferred.splice(0, waiting < 0 ? Infinity : waiting)) action();
  }
}

/** The reader's side. It resolves when the writer knows of the hold, or when there seems to be none. */
export function hold(path: string): Promise<{ isHeard: boolean; release(): void }> {
  return new Promise((resolve) => {
    let socket: Socket;
    let retry: NodeJS.Timeout | undefined;
    const release = () => {
      clearTimeout(retry);
      socket.removeAllListeners('close').destroy();
    };
    const patience = setTimeout(() => settle(false), ANSWER_MS);
    const settle = (isHeard: boolean) => {
      clearTimeout(patience);
      resolve({ isHeard, release });
    };
    const call = () => {
      socket = connect({ path }).unref();
      socket.on('error', () => {}).on('data', () => settle(true));
      socket.on('close', () => {
        settle(false);
        retry = setTimeout(call, RETRY_MS).unref();
      });
    };
    call();
  });
}
