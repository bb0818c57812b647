import { type Program, pipelinesOf } from '../../ir/pipelines/program.ts';

/** The interpreter gets through this many rows in about the time that compiling takes. */
const MAX_SMALL_ROWS = 200_000;

/** About what it costs to load the compiler, and to compile a query and warm up its code. */
const LOAD_MS = 1000;
const COMPILE_MS = 20;

/** The first rows of a query are too slow to tell how long it will take, until this share of the cost is spent. */
const TRIAL_SHARE = 0.2;

/**
 * Decides for `auto` when compiling pays. The interpreter answers at once, and most queries are over before the
 * compiler could have been loaded. A query that turns out long starts again in compiled code: the engines' stores
 * differ, and deciding early loses little. Many large queries pay for the loading together.
 */
export class AdaptivePolicy {
  isCompilerLoaded = false;
  /** The time that large queries have spent in the interpreter. */
  #largeMs = 0;

  compilesAtOnce(program: Program): boolean {
    return isLarge(program) && (this.isCompilerLoaded || this.#largeMs >= LOAD_MS);
  }

  /** Whether a query that has got through so many rows in so much time should leave the interpreter. */
  switches(program: Program, doneRows: number, milliseconds: number): boolean {
    const cost = this.isCompilerLoaded ? COMPILE_MS : LOAD_MS;
    const projected = (milliseconds * (sourceRows(program) - doneRows)) / Math.max(doneRows, 1);
    // Sorts, recursions and joins that fan out take time that no count of rows foretells.
    return milliseconds > TRIAL_SHARE * cost && Math.max(projected, milliseconds / 2) > cost;
  }

  recordInterpreted(program: Program, milliseconds: number): void {
    if (isLarge(program)) this.#largeMs += milliseconds;
  }
}

const isLarge = (program: Program): boolean => sourceRows(program) > MAX_SMALL_ROWS;

function sourceRows({ steps }: Program): number {
  return pipelinesOf(steps).reduce((rows, { source }) => {
    if (source.kind === 'numbers') return rows + source.count;
    return rows + (source.kind === 'scan' ? source.table.rowCount : 0);
  }, 0);
}
