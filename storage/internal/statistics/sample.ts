import { exactScalar, type Scalar } from '../../../ir/scalar.ts';
import { familyOf, type SqlType } from '../../../ir/types.ts';
import { mix } from '../../hash.ts';
import { scalarAt } from '../../vectors/vector.ts';
import { pickedRows, rowAt, type Selection } from '../encodings/selection.ts';
import type { RowGroup } from '../segment.ts';
import { isLive, liveSelection } from '../segments/live-rows.ts';
import { readVector } from '../segments/reader.ts';
import { MIN_SAMPLED_ROWS, SLICES, sampledRow } from './segment-sample.ts';

/** Filters are evaluated on the sample while planning, so it is small. It tells a share to within a few percent. */
const SAMPLE_ROWS = 512;

/** A table whose segments keep this many sampled rows between them makes do with those. */
const MIN_STORED_ROWS = 256;

interface SampledGroup {
  readonly group: RowGroup;
  readonly rows: Selection;
  /** Present if these are the sampled rows of some slices, whose values the segments may have kept. */
  readonly slices?: readonly number[];
}

/** The sampled rows of each group that has any. */
export type TableSample = readonly SampledGroup[];

/**
 * Cuts the table into equal strata and takes one row from each, at a place that looks random, so that data with a
 * period cannot mislead it. The same table always gives the same sample, and a small table is its own.
 */
export function sampleOf(groups: readonly RowGroup[], rowCount: number): TableSample {
  const stored = SLICES * groups.filter(({ rows }) => rows >= MIN_SAMPLED_ROWS).length;
  const usesStored = stored >= MIN_STORED_ROWS;
  const size = Math.min(rowCount, SAMPLE_ROWS, usesStored ? stored : Infinity);
  const startOf = (stratum: number) => Math.floor((stratum * rowCount) / size);
  const placeIn = (stratum: number) =>
    startOf(stratum) + ((mix(stratum, rowCount) >>> 0) % (startOf(stratum + 1) - startOf(stratum)));
  let stratum = 0;
  let before = 0;
  return groups.flatMap((group) => {
    const ranks: number[] = [];
    for (; stratum < size && placeIn(stratum) < before + group.liveCount; stratum++)
      ranks.push(placeIn(stratum) - before);
    before += group.liveCount;
    if (ranks.length === 0) return [];
    return (usesStored && inSlices(group, ranks)) || { group, rows: pickedRows(rowsOfRanks(group, ranks)) };
  });
}

/** A column's values in the sampled rows. */
export function sampledValues(sample: TableSample, column: number, type: SqlType): Scalar[] {
  const isExact = familyOf(type) === 'exact';
  return sample.flatMap(({ group, rows, slices }) => {
    const segment = group.segments[column];
    const kept = slices && segment.sample;
    if (slices && kept)
      return slices.map((slice) => {
        const value = kept[slice];
        return isExact && value !== null ? exactScalar(type, BigInt(value)) : value;
      });
    const vector = readVector(segment, type, rows);
    return Array.from({ length: rows.count }, (_, at) => scalarAt(vector, at));
  });
}

/** The sampled rows of the slices that these ranks fall into, if none of them is deleted. */
function inSlices(group: RowGroup, ranks: readonly number[]): SampledGroup | undefined {
  if (group.rows < MIN_SAMPLED_ROWS) return undefined;
  const slices = [...new Set(ranks.map((rank) => Math.floor((rank * SLICES) / group.liveCount)))];
  const rows = Int32Array.from(slices, (slice) => sampledRow(group.rows, slice));
  return rows.every((row) => isLive(group, row)) ? { group, rows: pickedRows(rows), slices } : undefined;
}

/** Up to this share of deleted rows, it matters little that the rows after them are sampled more often. */
const FEW_DELETED = 1 / 16;

/** A live row for each position among the live rows. */
function rowsOfRanks(group: RowGroup, ranks: readonly number[]): Int32Array {
  if (group.liveCount > SAMPLE_ROWS && group.rows - group.liveCount <= FEW_DELETED * group.rows) {
    return Int32Array.from(ranks, (rank) => {
      let row = rank;
      while (!isLive(group, row)) row++;
      return row;
    });
  }
  const live = liveSelection(group);
  return Int32Array.from(ranks, (rank) => rowAt(live, rank));
}
