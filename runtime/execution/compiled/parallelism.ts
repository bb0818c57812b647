import { slotsOf } from '../../../codegen/abi/store-layout.ts';
import { isSeeded } from '../../../ir/functions/numbers/randomness.ts';
import type { Pipeline, Program } from '../../../ir/pipelines/program.ts';
import type { LinkedPipeline } from './linking/linked-program.ts';

/** Calling a worker in and merging what it found takes about half of this. */
const MIN_MS_PER_THREAD = 0.4;

/** How many threads a pipeline can use well, on this many rows. */
export function threadsFor(
  program: Program,
  pipeline: Pipeline,
  { byRole, latestWorkMs = Infinity }: LinkedPipeline,
  rows: number,
  morselRows: number,
): number {
  const entries = [...byRole.values()];
  if (
    dependsOnOrder(pipeline) ||
    sharesHashTable(program, pipeline) ||
    entries.some(({ needsOrder }) => (needsOrder === 'ifSeeded' ? isSeeded() : needsOrder))
  )
    return 1;
  const { source, sink } = pipeline;
  // A worker that waited for morsels could not read them.
  if (source.kind === 'scan' && source.table.isUncounted) return 1;
  // Each thread's array of groups must be cleared and merged.
  const slots = sink.kind === 'group' && sink.store.layout === 'array' ? slotsOf(sink.store) : 0;
  const worthwhile = latestWorkMs / MIN_MS_PER_THREAD;
  return Math.max(1, Math.floor(Math.min(rows / Math.max(morselRows, slots), worthwhile)));
}

/** Whether the sink takes only the first rows, or keeps a state that tells in which order they came. */
function dependsOnOrder({ source, sink }: Pipeline): boolean {
  if (sink.kind === 'collect') {
    const { order, limit } = sink.store;
    return limit === 0 || (order.length === 0 && limit !== undefined);
  }
  if (sink.kind !== 'group') return false;
  const isSorted = source.kind === 'store' && source.store.kind === 'rows' && source.store.order.length > 0;
  return sink.store.aggregates.some(
    ({ accumulator }) => accumulator.update === 'concat' || (isSorted && accumulator.observesOrder),
  );
}

/** Whether a later pipeline goes on with the same hash table, which a merge by partition would leave without a directory. */
function sharesHashTable({ steps }: Program, pipeline: Pipeline): boolean {
  const { sink } = pipeline;
  if (sink.kind !== 'group' || sink.store.layout !== 'hash') return false;
  // A recursion's store is filled in every round, and never finished.
  const next = steps[steps.indexOf(pipeline) + 1];
  return !steps.includes(pipeline) || next?.kind !== 'finish' || next.store !== sink.store;
}
