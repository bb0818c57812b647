import type { FrameImage } from '../../../../codegen/abi/frames.ts';
import { tracksKeyBounds } from '../../../../codegen/abi/store-layout.ts';
import { lateVariant, type Variant, variantsOf } from '../../../../codegen/scan/variant.ts';
import { expected } from '../../../../ir/errors.ts';
import type { ScanSource } from '../../../../ir/pipelines/program.ts';
import type { Wait } from '../../../../ir/resumable.ts';
import type { MorselSizer } from '../../morsels.ts';
import { pushdownOf, stretchesOf, visitBackwards, visitRowGroups } from '../../row-groups.ts';
import type { RunningBound } from '../../running-bound.ts';
import type { LinkedPipeline } from '../linking/linked-program.ts';
import type { CompiledFunction } from '../linking/modules.ts';
import type { QueryState } from '../query-state.ts';
import { ScanSchedule } from '../scan-schedule.ts';
import { ScanFrames } from './frames.ts';
import { Pins } from './pinning.ts';

/** One call of a generated function. */
export interface Morsel {
  readonly entry: CompiledFunction;
  readonly args: readonly number[];
  /** How many rows of a source it covers. */
  readonly rows: number;
  /** The thread that runs it should run the next too, which needs the same pages. */
  readonly leads?: boolean;
  /** The row group that it reads, if any. Its frame must be made before the next morsel is asked for. */
  readonly group?: { readonly index: number; readonly isLast: boolean; readonly pins: Pins; frame(): FrameImage };
}

const FIRST_RANGE = { kind: 'range', number: 0 } as const;

/** Between its morsels, a job tells of rows that were skipped and of what it waits for, as resumable work does. */
export type Morsels = IterableIterator<Morsel | number | Wait>;

/**
 * A scan's morsels from row `first` on: each row group, or parts of it, with the function for its formats. One that
 * is compiled on the way joins `entries` a step before its first morsel.
 */
export function* scanMorsels(
  query: QueryState,
  scan: ScanSource,
  linked: LinkedPipeline,
  entries: CompiledFunction[],
  first: number,
  sizer: MorselSizer,
  running?: RunningBound,
): Morsels {
  const { byGroup } = variantsOf(scan);
  const schedule = ScanSchedule.of(scan, query, linked.schedule);
  linked.schedule = schedule;
  let frames = new ScanFrames(query, linked.arguments, schedule.frames);
  const pushdown = pushdownOf(scan, (store) => (tracksKeyBounds(store) ? [query.keyBounds(store)] : []), running);
  const whole = first === 0 && (running ? visitBackwards(scan, pushdown, running) : schedule.visits(pushdown));
  let late: Variant | undefined;
  for (const visit of whole || visitRowGroups(scan, pushdown, first)) {
    if (visit instanceof Promise) {
      yield visit;
      continue;
    }
    const { index, rows, group, isBorrowed } = visit;
    const done = Math.max(first - visit.start, 0);
    if (!group) {
      yield rows - done;
      continue;
    }
    if (isBorrowed) late = lateVariant(group, late);
    const entry = linked.functionFor(expected(isBorrowed ? late : byGroup[index], 'variant'));
    if (!entries.includes(entry)) {
      entries.push(entry);
      yield 0;
    }
    const stretches = stretchesOf(visit);
    let reached = done;
    for (const [from, to] of stretches) {
      for (let start = Math.max(from, reached); start < to; start = reached) {
        if (start > reached) yield start - reached;
        const end = Math.min(start + sizer.rows, to);
        reached = end;
        const pins = new Pins(query);
        const frame = () =>
          isBorrowed ? frames.fresh(group, index, entry, pins) : frames.reused(group, index, entry, pins);
        const leads = visit.sharesPages && start === 0 && end === rows;
        yield {
          entry,
          args: [start, end],
          rows: end - start,
          leads,
          group: { index, isLast: end === stretches.at(-1)?.[1], pins, frame },
        };
      }
    }
    if (reached < rows) yield rows - reached;
    if (running?.advance()) frames = new ScanFrames(query, linked.arguments.with(FIRST_RANGE, running.bounds), []);
  }
}

export function* recordMorsels(entry: CompiledFunction, first: number, end: number, sizer: MorselSizer): Morsels {
  for (let start = first; start < end; ) {
    const rows = Math.min(sizer.rows, end - start);
    yield { entry, args: [start, start + rows], rows };
    start += rows;
  }
}
