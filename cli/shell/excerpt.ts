import type { Result, Value } from '../../runtime/index.ts';

/** A long result shows this many of its first rows, and as many of its last. */
export const END_ROWS = 20;

/** The two ends of a result. The batches between them are only counted, so a result of any size can be shown. */
export class Excerpt {
  rowCount = 0;
  readonly #first: Value[][] = [];
  readonly #last: Result[] = [];
  #lastRows = 0;

  /** Reads a stream to its end, and gives its last batch. */
  async take(batches: AsyncIterable<Result>): Promise<Result> {
    for await (const batch of batches) {
      if (this.#first.length < END_ROWS) this.#first.push(...batch.rows().slice(0, END_ROWS - this.#first.length));
      this.rowCount += batch.rowCount;
      this.#lastRows += batch.rowCount;
      this.#last.push(batch);
      while (this.#lastRows - this.#last[0].rowCount >= END_ROWS) this.#lastRows -= this.#last.shift()?.rowCount ?? 0;
    }
    return this.#last[this.#last.length - 1];
  }

  rows(): Value[][] {
    const wanted = Math.min(END_ROWS, this.rowCount - this.#first.length);
    return wanted === 0 ? this.#first : [...this.#first, ...this.#last.flatMap((batch) => batch.rows()).slice(-wanted)];
  }
}
