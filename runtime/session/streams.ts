import type { Result } from '../api/results/result.ts';
import { type QueryOptions, signalOf } from '../options.ts';
import type { Instance } from './instance.ts';
import type { Call } from './session.ts';

type ResultStream = AsyncGenerator<Result, void>;

/** Begins a statement, in the turn in which its first batch is asked for. */
type Starter = (instance: Instance, endTurn: () => void) => Promise<ResultStream>;

/** Makes a call of the session when its turn comes. */
type Enqueue = <T>(call: Call<T>) => Promise<T>;

/** What a stream reads from, once it has begun. */
interface Cursor {
  results?: ResultStream;
}

/** A session's streams. Each that has begun holds a snapshot, so it is ended even if its reader never comes back. */
export class OpenStreams {
  readonly #begun = new Set<ResultStream>();
  /** Ends the streams that their readers have dropped unfinished. */
  readonly #dropped = new FinalizationRegistry<Cursor>((cursor) => this.#abandon(cursor));

  /** A stream in which the request for each batch is a call of the session. */
  open(start: Starter, options: QueryOptions, enqueue: Enqueue): AsyncIterable<Result> {
    const cursor: Cursor = {};
    const stream = this.#read(cursor, start, options, enqueue);
    this.#dropped.register(stream, cursor);
    return stream;
  }

  async endAll(): Promise<void> {
    for (const results of this.#begun) await this.#end({ results });
  }

  async *#read(cursor: Cursor, start: Starter, options: QueryOptions, enqueue: Enqueue): AsyncIterable<Result> {
    const advance = async (instance: Instance, endTurn: () => void) => {
      if (cursor.results) endTurn();
      cursor.results ??= await start(instance, endTurn);
      this.#begun.add(cursor.results);
      return cursor.results.next();
    };
    // A stream that is cancelled between two batches may never be read again.
    const end = () => this.#abandon(cursor);
    const signal = signalOf(options);
    signal?.addEventListener('abort', end);
    try {
      for (;;) {
        const { done, value } = await enqueue(advance);
        if (done) return;
        yield value;
      }
    } finally {
      signal?.removeEventListener('abort', end);
      await this.#end(cursor);
    }
  }

  async #end({ results }: Cursor): Promise<void> {
    await results?.return();
    if (results) this.#begun.delete(results);
  }

  /** Nobody is there to hear if a temporary file fails to close. */
  #abandon(cursor: Cursor): void {
    this.#end(cursor).catch(() => {});
  }
}
