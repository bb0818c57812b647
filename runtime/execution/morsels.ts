import { type Pipeline, type Program, pipelinesOf, storesOf } from '../../ir/pipelines/program.ts';

/** A morsel should take about this long: enough to repay its call, and too short to keep anyone waiting. */
const TARGET_MS = 4;

/** Nothing tells yet how slow a row is. Morsels grow up to eightfold each time, so starting small costs a few calls. */
const FIRST_ROWS = 4;

/** A morsel of pages is best left whole, as the threads that scan its parts would wait for each other to open them. */
const [PAGED_TARGET_MS, PAGED_FIRST_ROWS] = [25, 1024];

/** Threads end together only if each has a few morsels. A row group is cut into at most this many for that. */
const [MORSELS_PER_THREAD, MOST_CUTS] = [3, 4];

/** Whether one row of the source may turn into very many. */
export const mayFanOut = ({ operators }: Pipeline): boolean =>
  operators.some(
    (operator) =>
      operator.kind === 'series' || (operator.kind === 'probe' && !['set', 'array'].includes(operator.store.layout)),
  );

/** Chooses how many rows a pipeline takes at a time. Where a row may be slow, it starts with few and times them. */
export class MorselSizer {
  rows: number;
  /** The time that all morsels so far have taken, on whatever thread. */
  milliseconds = 0;
  rowsDone = 0;
  readonly adapts: boolean;
  readonly isPaged: boolean;
  private most: number;

  constructor(pipeline: Pipeline, most: number, slowRows = mayFanOut(pipeline)) {
    this.most = most;
    this.adapts = slowRows;
    this.isPaged = pipeline.source.kind === 'scan' && pipeline.source.table.isPaged === true;
    this.rows = slowRows ? Math.min(this.isPaged ? PAGED_FIRST_ROWS : FIRST_ROWS, most) : most;
  }

  /** Makes the morsels of a short source smaller, so that several threads can share it evenly. */
  shareOut(rows: number, threads: number): void {
    if (this.isPaged) return;
    const cuts = Math.min(Math.ceil((MORSELS_PER_THREAD * threads * this.most) / rows), MOST_CUTS);
    this.most = Math.ceil(this.most / 2 ** Math.ceil(Math.log2(cuts)));
    this.rows = Math.min(this.rows, this.most);
  }

  took(rows: number, milliseconds: number): void {
    this.milliseconds += milliseconds;
    this.rowsDone += rows;
    if (!this.adapts) return;
    const target = this.isPaged ? PAGED_TARGET_MS : TARGET_MS;
    const fitting = Math.floor((rows * target) / Math.max(milliseconds, 1e-3));
    if (rows >= this.rows || milliseconds > target) this.rows = Math.max(1, Math.min(fitting, 8 * rows, this.most));
  }
}

/** Whether rows can leave the result's store as they arrive, because nothing sorts, counts or reads them. */
export function canStream({ steps, result: { store, skip } }: Program): boolean {
  const isPlain = store.kind === 'rows' && store.order.length === 0 && !store.window && store.limit === undefined;
  const isRead = pipelinesOf(steps).some(({ source }) => source.kind === 'store' && source.store === store);
  return (
    isPlain && skip === 0 && !isRead && !steps.some((step) => step.kind === 'repeat' && storesOf(step).includes(store))
  );
}
