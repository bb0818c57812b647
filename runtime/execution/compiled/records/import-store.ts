import { exportedLayout } from '../../../../codegen/abi/exported-rows.ts';
import { expected } from '../../../../ir/errors.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { ExportedStore } from '../../handover.ts';
import { Arena } from '../arena.ts';
import type { JobRunner } from '../jobs/job-runner.ts';
import type { Morsels } from '../jobs/morsels.ts';
import type { QueryState } from '../query-state.ts';
import { newScalars, writeField } from './field-vectors.ts';

/** About this many values are imported at a time, which takes a millisecond or two. */
const SLICE_VALUES = 2 ** 14;

/** Fills a store with what the interpreter had put in it. One thread does so, which keeps the rows in order. */
export function* importStore(
  query: QueryState,
  jobs: JobRunner,
  { store, isFinished, start, take }: ExportedStore,
): Resumable {
  const { count, vectors } = yield* take();
  const state = query.state(store);
  const entry = expected(state.functionFor('import'), 'code to import into a store');
  const layout = exportedLayout(store);
  const sliceRows = Math.min(Math.ceil(SLICE_VALUES / (vectors.length + 1)), query.morselRows);
  const workspace = query.workspace.part();
  const buffer = workspace.allocate(sliceRows * layout.size);
  const records = Uint32Array.from({ length: sliceRows }, (_, row) => buffer + row * layout.size);
  // A store does not copy the text that it borrows, so that must last as long as the query.
  const [passing, lasting] = [new Arena(workspace, true), new Arena(query.workspace)];

  function* slices(): Morsels {
    for (let first = start; first < count; first += sliceRows) {
      const rows = Math.min(sliceRows, count - first);
      passing.empty();
      for (const [at, column] of layout.columns.entries()) {
        const values = scalarsOf(vectors[at], first, rows);
        const arena = store.borrowed?.includes(column) ? lasting : passing;
        writeField(query.memory, layout.wholeField(column), records.subarray(0, rows), values, arena);
      }
      yield { entry, args: [buffer, buffer + rows * layout.size], rows: 0 };
    }
  }

  yield* jobs.run({ entries: [entry], arguments: state.host.functions.arguments, morsels: slices() }, 1, state);
  workspace.clear();
  if (isFinished) yield* jobs.runPhases(state.finish(), state);
}

function scalarsOf({ values, nulls }: Vector, first: number, count: number): Scalar[] {
  const scalars = newScalars(count);
  for (let row = 0; row < count; row++) if (!nulls?.[first + row]) scalars[row] = values[first + row];
  return scalars;
}
