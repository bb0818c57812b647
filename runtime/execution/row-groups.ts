import { expected, internalError } from '../../ir/errors.ts';
import { ref } from '../../ir/expressions/build.ts';
import type { ScanFilter, ScanSource } from '../../ir/pipelines/program.ts';
import type { JoinStore } from '../../ir/pipelines/stores.ts';
import type { Wait } from '../../ir/resumable.ts';
import {
  borrow,
  isPrepared,
  type PendingGroup,
  type PreparedGroup,
  type Pushdown,
  type SourceGroup,
  zoneMapOf,
} from '../../ir/sources/row-group.ts';
import type { KeyLookup } from '../../ir/sources/table-source.ts';
import { wantedValues } from '../../ir/sources/wanted-values.ts';
import { type Bounds, mayPass, type PushedFilter } from '../../ir/sources/zone-map.ts';
import type { RunningBound } from './running-bound.ts';

/** For each key of a finished join store, bounds outside which nothing matches, if the engine knows any. */
export type KeyBounds = (store: JoinStore) => readonly (Bounds | undefined)[];

/** What a scan's filters say about the rows that it wants, now that the joins' build sides are known. */
export function pushdownOf({ columns, filters }: ScanSource, keyBounds: KeyBounds, running?: RunningBound): Pushdown {
  const pushed = (filter: ScanFilter): PushedFilter[] => {
    switch (filter.kind) {
      case 'range':
        return [
          {
            kind: 'within',
            operand: ref(filter.column),
            get bounds() {
              return (filter === running?.filter ? running : filter).bounds;
            },
          },
        ];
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

/** Filters on a coded column name positions in its dictionary. */
function lookUp({ table, columns }: ScanSource, { filters }: Pushdown): KeyLookup | undefined {
  return table.lookUp?.((position) => {
    for (const { column, index, coded, listed } of columns) {
      const wanted = index === position && !listed ? wantedValues(filters, column) : undefined;
      if (!wanted) continue;
      if (!coded) return wanted;
      const { values } = expected(table.dictionary(index), 'dictionary of a coded column');
      return wanted.flatMap((code) => values[Number(code)] ?? []);
    }
    return undefined;
  });
}

/** How many rows a scan has to read at most, before any join has narrowed it. */
export const rowsToScan = (scan: ScanSource): number =>
  lookUp(
    scan,
    pushdownOf(scan, () => []),
  )?.rowCount ?? scan.table.rowCount;

/** A scan's stop at one row group. */
export interface GroupVisit {
  readonly index: number;
  /** The position of the group's first row among all of the source's. Those of an uncounted source have gaps. */
  readonly start: number;
  readonly rows: number;
  /** Absent if zone maps rule it out. */
  readonly group: PreparedGroup | undefined;
  /** The group was prepared for this visit, and only what is pinned outlasts it. */
  readonly isBorrowed: boolean;
  readonly sharesPages?: boolean;
  /** The only rows that can pass the filters, ascending, if an index has found them. */
  readonly picks?: Int32Array;
}

/**
 * Takes either engine through the row groups of a scan, from the one that holds `firstRow` on: prunes each, and has
 * it prepared if need be. Whoever stops early must end the iterator, which releases the latest group.
 */
export function* visitRowGroups(scan: ScanSource, pushdown: Pushdown, firstRow = 0): Generator<GroupVisit | Wait> {
  let end = 0;
  let latest: PendingGroup | undefined;
  try {
    const groups = scan.table.rowGroups(scan.columns);
    // Both engines must number the rows alike, though only one of them may rule out a file.
    const spacing = scan.table.isUncounted ? Math.floor(Number.MAX_SAFE_INTEGER / groups.length) : undefined;
    const lookup = lookUp(scan, pushdown);
    for (const [index, group] of groups.entries()) {
      const skipped: GroupVisit = { index, start: end, rows: group.rows, group: undefined, isBorrowed: false };
      end += spacing ?? group.rows;
      if (end <= firstRow) continue;
      if (!survivesPruning(group, pushdown)) yield skipped;
      else if (isPrepared(group)) {
        const picks = lookup?.rowsIn(index);
        yield picks?.length === 0 ? skipped : { ...skipped, group, picks };
      } else {
        latest = group;
        yield* spacing ? visitUncounted(group, skipped, pushdown, firstRow) : visitPending(group, skipped, pushdown);
      }
    }
  } finally {
    latest?.close?.();
  }
}

/**
 * The same from the last group to the first, if the rows that a top-N wants lie at the end, as the latest events of a log
 * do. The bound is then tight from the start.
 */
export function visitBackwards(
  scan: ScanSource,
  pushdown: Pushdown,
  { filter, side }: RunningBound,
): Iterable<GroupVisit> | undefined {
  if (scan.table.isPaged || scan.table.isUncounted) return undefined;
  const groups = scan.table.rowGroups(scan.columns);
  if (!groups.every(isPrepared)) return undefined;
  const at = expected(pushdown.positions.get(filter.column), 'column of a range');
  const [first, last] = [groups.at(0), groups.at(-1)].map((group) => group?.segments[at].range);
  if (!first || !last || (side === 'min' ? last.min <= first.max : last.max >= first.min)) return undefined;
  return (function* () {
    let start = groups.reduce((sum, { rows }) => sum + rows, 0);
    for (const [index, group] of [...groups.entries()].reverse()) {
      start -= group.rows;
      yield {
        index,
        start,
        rows: group.rows,
        group: survivesPruning(group, pushdown) ? group : undefined,
        isBorrowed: false,
      };
    }
  })();
}

function* visitUncounted(
  group: PendingGroup,
  { index, start: first }: GroupVisit,
  pushdown: Pushdown,
  firstRow: number,
): Generator<GroupVisit | Wait> {
  let start = first + expected(group.seek, 'way to seek')(Math.max(0, firstRow - first));
  for (let borrowed = yield* borrow(group, pushdown); borrowed; borrowed = yield* borrow(group, pushdown)) {
    const { rows } = borrowed;
    try {
      const survivor = survivesPruning(borrowed, pushdown) ? borrowed : undefined;
      if (start + rows > firstRow) yield { index, start, rows, group: survivor, isBorrowed: true };
    } finally {
      borrowed.release();
    }
    start += rows;
  }
}

function* visitPending(group: PendingGroup, skipped: GroupVisit, pushdown: Pushdown): Generator<GroupVisit | Wait> {
  if (group.seek) throw internalError('a source has not said that it is uncounted');
  const borrowed = yield* borrow(group, pushdown);
  try {
    // Stores and counters are sized by the rows that the source has announced.
    if (borrowed && borrowed.rows !== group.rows) throw internalError('a row group has changed its size');
    // What was measured may be narrower than what was claimed, and a range test relies on an overlap.
    if (!borrowed || !survivesPruning(borrowed, pushdown)) yield skipped;
    else yield { ...skipped, group: borrowed, isBorrowed: true, sharesPages: borrowed.sharesPages };
  } finally {
    borrowed?.release();
  }
}

/** Rows that lie no further apart than this are scanned together. */
const MAX_GAP_ROWS = 256;

/** The interpreter tests packed codes from the start of a word of a bitmap. */
const WORD_ROWS = 32;

/** The stretches of a visited group that are to be scanned, each from its first row to before its last. */
export function stretchesOf({ rows, picks }: GroupVisit): [start: number, end: number][] {
  if (!picks) return [[0, rows]];
  const stretches: [number, number][] = [];
  for (const row of picks) {
    const last = stretches.at(-1);
    if (last && row - last[1] <= MAX_GAP_ROWS) last[1] = row + 1;
    else stretches.push([row - (row % WORD_ROWS), row + 1]);
  }
  return stretches;
}

export function survivesPruning(group: SourceGroup, { filters, positions }: Pushdown): boolean {
  return mayPass(filters, (column) => {
    const at = positions.get(column);
    if (at === undefined) return undefined;
    return isPrepared(group) ? zoneMapOf(group.segments[at]) : group.zoneMaps[at];
  });
}
