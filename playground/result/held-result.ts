import type { Result, ResultColumn, Value } from '../../runtime/index.ts';

/** Rows beyond this many cells are only counted, or a careless `SELECT *` would exhaust the page's memory. */
const MAX_CELLS = 50_000_000;
const DECODED_BATCHES = 3;

/** A statement's result, kept as the batches of columns in which it came. Only rows that are looked at become values. */
export class HeldResult {
  columns: readonly ResultColumn[] = [];
  rowCount = 0;
  heldRows = 0;
  affectedRows = 0;
  readonly batches: Result[] = [];
  readonly #decoded = new Map<Result, Value[][]>();

  static async of(batches: AsyncIterable<Result>, maxCells = MAX_CELLS): Promise<HeldResult> {
    const result = new HeldResult();
    for await (const batch of batches) {
      result.columns = batch.columns;
      result.affectedRows = batch.affectedRows;
      result.rowCount += batch.rowCount;
      if (result.heldRows * batch.columns.length >= maxCells) continue;
      result.batches.push(batch);
      result.heldRows += batch.rowCount;
    }
    return result;
  }

  get isWhole(): boolean {
    return this.heldRows === this.rowCount;
  }

  /** The rows from `start` to before `end`. */
  slice(start: number, end: number): Value[][] {
    const parts: Value[][][] = [];
    let first = 0;
    for (const batch of this.batches) {
      if (first >= end) break;
      if (first + batch.rowCount > start)
        parts.push(this.#rowsOf(batch).slice(Math.max(0, start - first), end - first));
      first += batch.rowCount;
    }
    return parts.flat();
  }

  #rowsOf(batch: Result): Value[][] {
    const rows = this.#decoded.get(batch) ?? batch.rows();
    this.#decoded.delete(batch);
    this.#decoded.set(batch, rows);
    const [stalest] = this.#decoded.keys();
    if (this.#decoded.size > DECODED_BATCHES) this.#decoded.delete(stalest);
    return rows;
  }
}
