import { type Program, type ProgramStep, storesOf } from '../../../ir/pipelines/program.ts';
import type { Store } from '../../../ir/pipelines/stores.ts';
import type { Handover } from '../handover.ts';
import type { Stores } from './stores/stores.ts';

/** The row from which another engine could go on with a step. There is none while a batch or a round is under way. */
export interface ResumePoint {
  row: number | undefined;
}

/**
 * The store that a step reads, if the engines may hold its rows in different orders. A position then means nothing,
 * so only the unread rows are exported.
 */
function unorderedSource(step: ProgramStep): Store | undefined {
  if (step.kind !== 'pipeline' || step.source.kind !== 'store') return undefined;
  return step.source.store.kind === 'rows' ? undefined : step.source.store;
}

/** Whether a step can be handed over at this row. */
export function canHandOver({ steps, result }: Program, index: number, row: number, stores: Stores): boolean {
  const step = steps[index];
  // Finishing starts afresh, which takes rows that are all in one order. For groups it is next to no work.
  if (step.kind === 'finish')
    return step.store.kind === 'rows' ? stores.rows(step.store).isIntact : step.store.kind === 'join';
  const source = unorderedSource(step);
  if (!source) return true;
  const uses = [...steps.slice(index).flatMap(storesOf), result.store].filter((store) => store === source);
  const skips = step.kind === 'pipeline' && step.source.kind === 'store' && step.source.skip > 0;
  return uses.length === 1 && !skips && row < stores.any(source).count;
}

/** What is left of a program when a step has come to this row. */
export function remainder(
  { steps }: Program,
  index: number,
  row: number,
  stores: Stores,
): Pick<Handover, 'step' | 'row' | 'stores'> {
  const step = steps[index];
  const source = unorderedSource(step);
  const finished = steps.slice(0, index).flatMap((each) => (each.kind === 'finish' ? [each.store] : []));
  const needed = stores.held().filter((store) => step.kind !== 'repeat' || !step.scratch.includes(store));
  return {
    step: index,
    row: source ? 0 : row,
    stores: needed.map((store) => ({
      store,
      isFinished: finished.includes(store),
      start: store === source ? row : 0,
      take: () => stores.take(store),
    })),
  };
}
