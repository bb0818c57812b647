import { mix } from '../../hash.ts';
import { pickedRows, rowAt, type Selection } from '../encodings/selection.ts';
import type { RowGroup } from '../segment.ts';
import { isLive, liveSelection } from '../segments/reader.ts';

/** Filters are evaluated on the sample while planning, so it is small. It tells a share to within a few percent. */
const SAMPLE_ROWS = 512;

/** The sampled rows of each group that has any. */
export type TableSample = readonly { readonly group: RowGroup; readonly rows: Selection }[];

/**
 * Cuts the table into equal strata and takes one row from each, at a place that looks random, so that data with a
 * period cannot mislead it. The same table always gives the same sample, and a small table is its own.
 */
export function sampleOf(groups: readonly RowGroup[], rowCount: number): TableSample {
  const size = Math.min(rowCount, SAMPLE_ROWS);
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
    return ranks.length > 0 ? [{ group, rows: pickedRows(rowsOfRanks(group, ranks)) }] : [];
  });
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
