import { carriedLayout } from '../../../codegen/abi/carried.ts';
import { expected } from '../../../ir/errors.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import type { CarriedStore, Contents } from '../handover.ts';
import { Arena } from './arena.ts';
import type { QueryCrew, Steps } from './crew.ts';
import { newScalars, writeField } from './field-vectors.ts';
import type { Morsel } from './morsels.ts';
import type { QueryState } from './query-state.ts';

/** About this many values are poured at a time, which takes a millisecond or two. */
const SLICE_VALUES = 2 ** 14;

/** Fills a store with what the interpreter had put in it. One thread does so, which keeps the rows in order. */
export function* pour(query: QueryState, crew: QueryCrew, { store, isFinished, start, take }: CarriedStore): Steps {
  const { count, columns } = yield* take();
  const state = query.state(store);
  const entry = expected(state.functionFor('pour'), 'code to pour into a store');
  const layout = carriedLayout(store);
  const sliceRows = Math.min(Math.ceil(SLICE_VALUES / (columns.length + 1)), query.morselRows);
  const workspace = query.workspace.part();
  const buffer = workspace.allocate(sliceRows * layout.size);
  const records = Uint32Array.from({ length: sliceRows }, (_, row) => buffer + row * layout.size);
  // A store does not copy the text that it borrows, so that must last as long as the query.
  const [passing, lasting] = [new Arena(workspace, true), new Arena(query.workspace)];

  function* slices(): Iterable<Morsel> {
    for (let first = start; first < count; first += sliceRows) {
      const rows = Math.min(sliceRows, count - first);
      passing.empty();
      for (const [at, column] of layout.columns.entries()) {
        const values = scalarsOf(columns[at], first, rows);
        const arena = store.borrowed?.includes(column) ? lasting : passing;
        writeField(query.memory, layout.wholeField(column), records.subarray(0, rows), values, arena);
      }
      yield { entry, args: [buffer, buffer + rows * layout.size], rows: 0 };
    }
  }

  yield* crew.run({ entries: [entry], arguments: state.host.functions.arguments, morsels: slices() }, 1, state);
  workspace.clear();
  if (isFinished) yield* crew.runPhases(state.finish(), state);
}

function scalarsOf({ values, nulls }: Contents['columns'][number], first: number, count: number): Scalar[] {
  const scalars = newScalars(count);
  for (let row = 0; row < count; row++) if (!nulls?.[first + row]) scalars[row] = values[first + row];
  return scalars;
}
