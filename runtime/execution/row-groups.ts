import { internalError } from '../../ir/errors.ts';
import { ref } from '../../ir/expressions/build.ts';
import type { ScanFilter, ScanSource } from '../../ir/pipelines/program.ts';
import type { JoinStore } from '../../ir/pipelines/stores.ts';
import { type Wait, waitFor } from '../../ir/resumable.ts';
import {
  isPrepared,
  type PreparedGroup,
  type Pushdown,
  type SourceGroup,
  zoneMapOf,
} from '../../ir/sources/row-group.ts';
import { type Bounds, mayPass, type PushedFilter } from '../../ir/sources/zone-map.ts';

/** For each key of a finished join store, bounds outside which nothing matches, if the engine knows any. */
export type KeyBounds = (store: JoinStore) => readonly (Bounds | undefined)[];

/** What a scan's filters say about the rows that it wants, now that the joins' build sides are known. */
export function pushdownOf({ columns, filters }: ScanSource, keyBounds: KeyBounds): Pushdown {
  const pushed = (filter: ScanFilter): PushedFilter[] => {
    switch (filter.kind) {
      case 'range':
        return [{ kind: 'within', operand: ref(filter.column), bounds: filter.bounds }];
      case 'keys':
        return keyBounds(filter.store).flatMap((bounds, at) =>
          bounds ? [{ kind: 'within', operand: filter.keys[at], bounds }] : [],
        );
      case 'condition':
        return [filter];
    }
  };
  return { filters: filters.flatMap(pushed), positions: new Map(columns.map(({ column }, at) => [column, at])) };
}

/** A scan's stop at one row group. */
export interface GroupVisit {
  readonly index: number;
  /** The position of the group's first row among all of the source's. */
  readonly start: number;
  readonly rows: number;
  /** Absent if zone maps rule it out. */
  readonly group: PreparedGroup | undefined;
  /** The group was prepared for this visit, and only what is pinned outlasts it. */
  readonly isBorrowed: boolean;
}

/**
 * Takes either engine through the row groups of a scan, from the one that holds `firstRow` on: prunes each, and has
 * it prepared if need be. Whoever stops early must end the iterator, which releases the latest group.
 */
export function* visitRowGroups(scan: ScanSource, pushdown: Pushdown, firstRow = 0): Generator<GroupVisit | Wait> {
  let end = 0;
  for (const [index, group] of scan.table.rowGroups(scan.columns).entries()) {
    const [start, { rows }] = [end, group];
    end += rows;
    if (end <= firstRow) continue;
    if (!survivesPruning(group, pushdown)) yield { index, start, rows, group: undefined, isBorrowed: false };
    else if (isPrepared(group)) yield { index, start, rows, group, isBorrowed: false };
    else {
      const borrowed = yield* waitFor(group.prepare(pushdown), (unwanted) => unwanted.release());
      try {
        // Stores and counters are sized by the rows that the source has announced.
        if (borrowed.rows !== rows) throw internalError(`a row group of ${scan.table.name} has changed its size`);
        // What was measured may be narrower than what was claimed, and a range test relies on an overlap.
        yield {
          index,
          start,
          rows,
          group: survivesPruning(borrowed, pushdown) ? borrowed : undefined,
          isBorrowed: true,
        };
      } finally {
        borrowed.release();
      }
    }
  }
}

function survivesPruning(group: SourceGroup, { filters, positions }: Pushdown): boolean {
  return mayPass(filters, (column) => {
    const at = positions.get(column);
    if (at === undefined) return undefined;
    return isPrepared(group) ? zoneMapOf(group.segments[at]) : group.zoneMaps[at];
  });
}
