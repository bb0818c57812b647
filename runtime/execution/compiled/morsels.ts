import { variantsOf } from '../../../codegen/scan/variant.ts';
import { expected } from '../../../ir/errors.ts';
import type { ScanSource } from '../../../ir/pipelines/program.ts';
import { storedTable } from '../../../storage/internal/table.ts';
import type { MorselSizer } from '../morsels.ts';
import { type Frame, ScanFrames } from './frames.ts';
import type { LinkedPipeline } from './linked-program.ts';
import type { CompiledFunction } from './modules.ts';
import { Pins } from './pinning.ts';
import type { QueryState } from './query-state.ts';

/** One call of a generated function. */
export interface Morsel {
  readonly entry: CompiledFunction;
  readonly args: readonly number[];
  /** How many rows of a source it covers. */
  readonly rows: number;
  /** The row group that it reads, if any. */
  readonly group?: { readonly pins: Pins; frame(): Frame | undefined };
}

/** A scan's morsels from row `first` on: each row group, or parts of it, with the function for its formats. */
export function* scanMorsels(
  query: QueryState,
  scan: ScanSource,
  linked: LinkedPipeline,
  first: number,
  sizer: MorselSizer,
): Iterable<Morsel> {
  const { byGroup } = variantsOf(scan);
  const frames = new ScanFrames(query, scan, linked.arguments, linked.frames);
  let skipped = first;
  for (const [index, { rows }] of storedTable(scan.table).groups.entries()) {
    const entry = expected(linked.byRole.get(byGroup[index].key), 'variant of a scan');
    for (let start = skipped, end = 0; start < rows; start = end) {
      end = Math.min(start + sizer.rows, rows);
      const pins = new Pins(query);
      yield {
        entry,
        args: [start, end],
        rows: end - start,
        group: { pins, frame: () => frames.frame(index, entry, pins) },
      };
    }
    skipped = Math.max(skipped - rows, 0);
  }
}

export function* recordMorsels(
  entry: CompiledFunction,
  first: number,
  end: number,
  sizer: MorselSizer,
): Iterable<Morsel> {
  for (let start = first; start < end; ) {
    const rows = Math.min(sizer.rows, end - start);
    yield { entry, args: [start, start + rows], rows };
    start += rows;
  }
}
