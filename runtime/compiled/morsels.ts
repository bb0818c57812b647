import type { Entry } from '../../codegen/abi/run.ts';
import { variantsOf } from '../../codegen/scan/variant.ts';
import { expected } from '../../ir/errors.ts';
import type { ScanSource } from '../../ir/pipelines/program.ts';
import { storedTable } from '../../storage/table.ts';
import type { MorselSizer } from '../morsels.ts';
import { GroupPins } from './pinning.ts';
import type { QueryState } from './query-state.ts';

/** One call of a generated function. */
export interface Morsel {
  readonly entry: Entry;
  readonly args: readonly number[];
  /** How many rows of a source it covers. */
  readonly rows: number;
  /** The row group that it reads, which stays in memory until it is released. */
  readonly group?: GroupPins;
}

/** A scan's morsels: each row group, or parts of it, with the function for its formats. */
export function* scanMorsels(
  query: QueryState,
  scan: ScanSource,
  entries: ReadonlyMap<string, Entry>,
  sizer: MorselSizer,
): Iterable<Morsel> {
  const { byGroup } = variantsOf(scan);
  for (const [index, { rows }] of storedTable(scan.table).groups.entries()) {
    const entry = expected(entries.get(byGroup[index].key), 'variant of a scan');
    for (let start = 0, end = 0; start < rows; start = end) {
      end = Math.min(start + sizer.rows, rows);
      yield { entry, args: [start, end], rows: end - start, group: new GroupPins(query, scan, index) };
    }
  }
}

export function* recordMorsels(entry: Entry, first: number, end: number, sizer: MorselSizer): Iterable<Morsel> {
  for (let start = first; start < end; ) {
    const rows = Math.min(sizer.rows, end - start);
    yield { entry, args: [start, start + rows], rows };
    start += rows;
  }
}
