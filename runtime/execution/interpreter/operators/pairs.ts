import type { Resumable } from '../../../../ir/resumable.ts';
import type { Batch, BatchConsumer, Readers } from '../batch.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';

/** Collects pairs of a row of a batch and a stored row, and passes them on as joined batches. */
export class JoinPairs extends Scratch {
  readonly #probeRows = this.ints();
  readonly #storedRows = this.ints();
  readonly #batch: Batch;
  readonly #readers: Readers;
  readonly #next: BatchConsumer;
  #filled = 0;

  constructor(batch: Batch, readers: Readers, next: BatchConsumer) {
    super(BATCH_ROWS);
    this.#batch = batch;
    this.#readers = readers;
    this.#next = next;
  }

  /** Returns whether that completed a batch, which must then be flushed. Between two flushes, `probeRow` may not descend. */
  add(probeRow: number, storedRow: number): boolean {
    this.#probeRows[this.#filled] = probeRow;
    this.#storedRows[this.#filled] = storedRow;
    return ++this.#filled === BATCH_ROWS;
  }

  *flush(): Resumable {
    const count = this.#filled;
    this.#filled = 0;
    const origin = { readers: this.#readers, first: 0, picks: this.#storedRows };
    yield* this.#batch.select(this.#probeRows, count, origin).sendTo(this.#next);
    if (count === BATCH_ROWS) yield 0;
  }

  *close(): Resumable {
    yield* this.flush();
    this.release();
  }
}
