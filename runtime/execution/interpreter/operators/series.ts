import type { Column } from '../../../../ir/expressions/expression.ts';
import type { Operator } from '../../../../ir/pipelines/program.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import type { PhysicalForm } from '../../../../ir/types/description.ts';
import { elementEnd, readElement } from '../../../../ir/types/nested/packed.ts';
import { descriptionOf } from '../../../../ir/types.ts';
import { doublesOf, vectorOf } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { BatchConsumer } from '../batch.ts';
import type { PipelineContext } from '../context.ts';
import { evaluate } from '../expressions/evaluate.ts';
import { BATCH_ROWS, Scratch } from '../scratch.ts';

/** Goes through the lists of a batch in order, an element at a time. */
class ListCursor {
  readonly #form: PhysicalForm;
  #elements: Scalar[] = [];
  #row = 0;
  #at = 0;

  constructor(
    readonly column: Column,
    private readonly lists: Vector,
  ) {
    this.#form = descriptionOf(column.type).physical;
  }

  hasMore(row: number): boolean {
    if (row !== this.#row) [this.#row, this.#at] = [row, 0];
    return !this.lists.nulls?.[row] && this.#at < String(this.lists.values[row]).length;
  }

  take(row: number): void {
    if (!this.hasMore(row)) {
      this.#elements.push(null);
      return;
    }
    const [packed, start] = [String(this.lists.values[row]), this.#at];
    this.#at = elementEnd(packed, start);
    this.#elements.push(readElement(this.#form, packed, start, this.#at));
  }

  /** The elements since the last call. */
  taken(): Vector {
    const vector = vectorOf(this.column.type, this.#elements);
    this.#elements = [];
    return vector;
  }
}

/** Repeats each row, and gives each copy its number, and its element of each list. */
export function series(
  operator: Extract<Operator, { kind: 'series' }>,
  context: PipelineContext,
  next: BatchConsumer,
): BatchConsumer {
  return function* (batch) {
    const vector = evaluate(operator.count, batch);
    const counts = doublesOf(vector, batch);
    const scratch = new Scratch(BATCH_ROWS);
    const [rows, numbers] = [scratch.ints(), scratch.doubles()];
    const cursors = operator.lists?.map(({ column, expr }) => new ListCursor(column, evaluate(expr, batch))) ?? [];
    let [row, copy] = [0, 0];
    const fill = (): number => {
      let filled = 0;
      while (row < batch.count && filled < BATCH_ROWS) {
        if ((copy < counts[row] && !vector.nulls?.[row]) || cursors.some((cursor) => cursor.hasMore(row))) {
          for (const cursor of cursors) cursor.take(row);
          rows[filled] = row;
          numbers[filled++] = copy++;
        } else {
          row++;
          copy = 0;
        }
      }
      return filled;
    };
    while (row < batch.count && context.proceed()) {
      const copies = batch.select(rows, fill());
      copies.define(operator.column, { type: operator.column.type, values: numbers, nulls: undefined });
      for (const cursor of cursors) copies.define(cursor.column, cursor.taken());
      yield* copies.sendTo(next);
      if (row < batch.count) yield 0;
    }
    scratch.release();
  };
}
