import { columnsIn } from '../../../../ir/expressions/traverse.ts';
import type { Wait } from '../../../../ir/resumable.ts';
import { mayPass, type PushedFilter, type ZoneMap } from '../../../../ir/sources/zone-map.ts';
import type { ByteSource } from '../../files/byte-source.ts';
import type { ParquetFile } from '../file.ts';
import { passesBloomFilters } from './bloom-filters.ts';
import { type GroupColumn, GroupColumns, type PositionOf } from './group-columns.ts';
import { type PageZones, readPageZones } from './page-index.ts';

/** Rows of a row group, from `start` up to but not including `end`. */
export type RowRange = readonly [start: number, end: number];

const NOTHING: ZoneMap = { mayHaveNulls: false, mayHaveValues: false };

/**
 * The rows of a row group that its Bloom filters and its page index do not rule out, as ascending ranges that do not
 * touch. Undefined, without a read, if the filters can use neither. The group's own zone maps are the caller's to try.
 */
export function* rowsThatMayPass(
  file: ParquetFile,
  source: ByteSource,
  group: number,
  filters: readonly PushedFilter[],
  positionOf: PositionOf,
): Generator<Wait, readonly RowRange[] | undefined> {
  const columns = new GroupColumns(file, group, positionOf);
  const indexed = indexedColumns(columns, filters);
  const passes = passesBloomFilters(columns, source, filters);
  if (!passes && indexed.size === 0) return undefined;
  if (passes && !(yield* passes)) return [];
  const pages = new Map<number, PageZones>();
  for (const [position, column] of indexed) {
    const zones = yield* readPageZones(source, column);
    if (zones) pages.set(position, zones);
  }
  return passingRanges(columns, pages, file.rowGroups[group].rows, filters);
}

const isIndexed = ({ chunk }: GroupColumn): boolean => Boolean(chunk.columnIndex && chunk.offsetIndex);

/** The columns, by position, whose page index could make a filter skip a page. */
function indexedColumns(columns: GroupColumns, filters: readonly PushedFilter[]): Map<number, GroupColumn> {
  const passesIf = (filter: PushedFilter, narrowed: (zone: ZoneMap) => ZoneMap) =>
    mayPass(
      [filter],
      columns.zoneMaps((_, column) => (isIndexed(column) ? narrowed(column.zone) : column.zone)),
    );
  // The bounds of a join's keys often cover all of a chunk.
  const coversAll = (filter: PushedFilter) =>
    filter.kind === 'within' &&
    passesIf(filter, (zone) => (zone.min === undefined ? NOTHING : { ...zone, max: zone.min })) &&
    passesIf(filter, (zone) => (zone.max === undefined ? NOTHING : { ...zone, min: zone.max }));
  const useful = filters.filter((filter) => !passesIf(filter, () => NOTHING) && !coversAll(filter));
  const indexed = new Map<number, GroupColumn>();
  for (const read of columnsIn(
    useful.map((filter) => (filter.kind === 'within' ? filter.operand : filter.condition)),
  )) {
    const position = columns.positionOf(read) ?? -1;
    const column = columns.at(position);
    if (column && isIndexed(column)) indexed.set(position, column);
  }
  return indexed;
}

/** Each column's pages end at rows of their own, so the filters are tried between any two such ends. */
function passingRanges(
  columns: GroupColumns,
  pages: ReadonlyMap<number, PageZones>,
  rows: number,
  filters: readonly PushedFilter[],
): RowRange[] {
  const cursors = new Map([...pages].map(([position, zones]) => [position, { ...zones, page: 0 }]));
  const zoneMaps = columns.zoneMaps((position, { zone }) => {
    const cursor = cursors.get(position);
    return cursor ? cursor.zones[cursor.page] : zone;
  });
  const ranges: [number, number][] = [];
  for (let start = 0, end = rows; start < rows; start = end, end = rows) {
    for (const cursor of cursors.values()) {
      if (cursor.starts[cursor.page + 1] === start) cursor.page++;
      end = Math.min(end, cursor.starts.at(cursor.page + 1) ?? rows);
    }
    if (!mayPass(filters, zoneMaps)) continue;
    const last = ranges.at(-1);
    if (last?.[1] === start) last[1] = end;
    else ranges.push([start, end]);
  }
  return ranges;
}
