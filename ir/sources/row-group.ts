import type { Column } from '../expressions/expression.ts';
import type { Format } from '../format.ts';
import { type Encoded, isPaged } from '../formats/encoded.ts';
import type { Pinnable } from '../formats/pinnable.ts';
import type { Range } from '../range.ts';
import { type Wait, waitFor } from '../resumable.ts';
import type { PushedFilter, ZoneMap } from './zone-map.ts';

/** At most `GROUP_ROWS` rows of a source, which an engine takes as one morsel or cuts into several. */
export type SourceGroup = PreparedGroup | PendingGroup;

/** Rows that are ready to be scanned. Their formats are known, so their code is compiled before the query starts. */
export interface PreparedGroup {
  /** Counts the rows that are not live too. */
  readonly rows: number;
  /** One for each column that was asked for. */
  readonly segments: readonly ScannedSegment[];
  /** A bitmap with a 1 for each row that the scan is to see; absent if it sees all. */
  readonly live: Pinnable | undefined;
}

/** Rows that have yet to be fetched or unpacked. If their formats then come as a surprise, so does their code. */
export interface PendingGroup {
  readonly rows: number;
  /** If the source is a list of files, the place of the one that holds these rows. */
  readonly file?: number;
  /** The place in that file of Parquet's own row group that they are cut from. */
  readonly rowGroup?: number;
  /** One for each column that was asked for. A group that these rule out is never prepared. */
  readonly zoneMaps: readonly (ZoneMap | undefined)[];
  /** The formats that its segments are likely to have. */
  readonly formats?: readonly Format[];
  /**
   * A scan prepares one group at a time, in order, while its threads work on the earlier ones. It applies all its
   * filters itself, so a source may ignore them, or mark rows that fail them as not live.
   * One that seldom has to wait gives a coroutine, which may also find that no row passes.
   */
  prepare(pushdown: Pushdown): Promise<BorrowedGroup | undefined> | Generator<Wait, BorrowedGroup | undefined>;
  /**
   * Present if the source is uncounted. This then stands for any number of groups, which `prepare` gives one after
   * another until it gives nothing. A scan first names the row that it starts from, and hears where the next group does,
   * which may be earlier.
   */
  seek?(row: number): number;
  /** Called on the latest group that a scan has prepared, when that scan ends in any way. */
  close?(): void;
}

/** What a scan wants of its rows. The bounds of a join's keys are among the filters, once its build side is known. */
export interface Pushdown {
  readonly filters: readonly PushedFilter[];
  /** The places of the filters' columns among those that were asked for. */
  readonly positions: ReadonlyMap<Column, number>;
}

export interface BorrowedGroup extends PreparedGroup {
  /** The scan has pinned whatever it still needs, and will pin nothing more. */
  release(): void;
  /** The next group needs some of the same pages, so one thread had better scan both. */
  readonly sharesPages?: boolean;
}

/** Has a group prepared, in whichever of the two ways it does that. */
export function borrow(group: PendingGroup, pushdown: Pushdown): Generator<Wait, BorrowedGroup | undefined> {
  const preparing = group.prepare(pushdown);
  return preparing instanceof Promise ? waitFor(preparing, (unwanted) => unwanted?.release()) : preparing;
}

export const isPrepared = (group: SourceGroup): group is PreparedGroup => 'segments' in group;

/** One column of one row group, compressed. All that it says of its values is measured before any is read. */
export interface EncodedSegment {
  readonly block: Pinnable;
  readonly encoded: Encoded;
  /** That of `encoded`. A source of many short-lived segments gives one object for all that are alike, to save time. */
  readonly format?: Format;
  readonly rows: number;
  /** A paged segment has yet to count them, and gives 1 if there may be any. */
  readonly nullCount: number;
  /** The offset in the block of a bitmap with a 1 for each row that is not NULL; absent if all are. */
  readonly validity: number | undefined;
  /** The least and greatest value of an exact column; absent if all are NULL. */
  readonly range: Range | undefined;
}

export function zoneMapOf({ encoded, range, nullCount, rows }: EncodedSegment): ZoneMap {
  const mayHaveValues = nullCount < rows || isPaged(encoded);
  return { min: range?.min, max: range?.max, mayHaveNulls: nullCount > 0, mayHaveValues };
}

/** A segment as a scan sees it. For a coded column, its values are positions in the source's dictionary. */
export interface ScannedSegment extends EncodedSegment {
  /** Stands for the block of `encoded`'s dictionary, where that maps the segment's own codes to the source's. */
  readonly translation?: Int32Array;
}
