import type { Wait } from '../../../../ir/resumable.ts';
import type { ZoneMap } from '../../../../ir/sources/zone-map.ts';
import { type ByteSource, readExtents } from '../../files/byte-source.ts';
import { ThriftReader } from '../metadata/thrift.ts';
import { boundsOf } from '../metadata/zone-maps.ts';
import type { GroupColumn } from './group-columns.ts';

/** The zone map of each page of a chunk, and the row with which the page starts. The first starts at 0. */
export interface PageZones {
  readonly starts: readonly number[];
  readonly zones: readonly ZoneMap[];
}

function readStarts(offsetIndex: Uint8Array): number[] {
  const reader = new ThriftReader(offsetIndex);
  const starts: number[] = [];
  const readLocation = () => reader.struct((id) => id === 3 && starts.push(reader.integer()));
  reader.struct((id) => id === 1 && reader.each(readLocation));
  return starts;
}

function readColumnIndex(bytes: Uint8Array) {
  const reader = new ThriftReader(bytes);
  const index = {
    areNull: [] as boolean[],
    mins: [] as Uint8Array[],
    maxes: [] as Uint8Array[],
    nullCounts: [] as number[],
  };
  reader.struct((id) => {
    if (id === 1) index.areNull = reader.list(() => reader.boolean());
    else if (id === 2) index.mins = reader.list(() => reader.binary());
    else if (id === 3) index.maxes = reader.list(() => reader.binary());
    else if (id === 5) index.nullCounts = reader.list(() => reader.integer());
  });
  return index;
}

/** Some writers mark a page as all NULL when they have no statistics for it, so each claim must agree with the others. */
function zonesOf(offsetIndex: Uint8Array, columnIndex: Uint8Array, column: GroupColumn): PageZones | undefined {
  const { leaf, chunk, isOrdered, zone } = column;
  const starts = readStarts(offsetIndex);
  const { areNull, mins, maxes, nullCounts } = readColumnIndex(columnIndex);
  const sizes = starts.map((start, page) => (starts.at(page + 1) ?? chunk.valueCount) - start);
  const hasCounts = nullCounts.length > 0;
  const agreesOnNulls = (size: number, page: number): boolean =>
    hasCounts
      ? nullCounts[page] >= 0 && nullCounts[page] <= size && (!areNull[page] || nullCounts[page] === size)
      : true;
  const nulls = sizes.reduce((sum, size, page) => sum + (nullCounts.at(page) ?? (areNull[page] ? size : 0)), 0);
  const allNulls = leaf.isOptional ? chunk.nullCount : 0;
  const isSound =
    starts[0] === 0 &&
    [areNull, mins, maxes].every(({ length }) => length === starts.length) &&
    sizes.every((size, page) => size > 0 && agreesOnNulls(size, page)) &&
    (allNulls === undefined || (hasCounts ? nulls === allNulls : nulls <= allNulls));
  if (!isSound) return undefined;
  const zones = areNull.map((isNull, page) => ({
    ...(isOrdered && !isNull ? boundsOf(mins[page], maxes[page], leaf) : {}),
    mayHaveNulls: zone.mayHaveNulls && nullCounts[page] !== 0,
    mayHaveValues: !isNull,
  }));
  return { starts, zones };
}

/** Reads a chunk's ColumnIndex and OffsetIndex. Damaged ones count as absent. */
export function* readPageZones(source: ByteSource, column: GroupColumn): Generator<Wait, PageZones | undefined> {
  const { offsetIndex, columnIndex } = column.chunk;
  if (!offsetIndex || !columnIndex) return undefined;
  const [offsets, bounds] = yield* readExtents(source, offsetIndex, columnIndex);
  try {
    return zonesOf(offsets, bounds, column);
  } catch {
    return undefined;
  }
}
