import type { Column } from '../../../../ir/expressions/expression.ts';
import type { Format } from '../../../../ir/format.ts';
import type { Wait } from '../../../../ir/resumable.ts';
import type { BorrowedGroup, EncodedSegment, PendingGroup, Pushdown } from '../../../../ir/sources/row-group.ts';
import { mayPass, type ZoneMap } from '../../../../ir/sources/zone-map.ts';
import { bitmapOf } from '../../../bitmap.ts';
import { rowsPerGroup } from '../../../row-counts.ts';
import { SegmentOwner } from '../paged/allocation.ts';
import { formatOfShape } from '../paged/shapes.ts';
import { type RowRange, rowsThatMayPass } from '../pruning/rows.ts';
import type { SharedPages } from './chunk-pages.ts';
import { ChunkScan, type ScanContext } from './chunk-scan.ts';
import type { FileGroup } from './column.ts';
import { type ScannedColumn, usualShape, zoneMapIn } from './scanned-column.ts';

/** While one row group is scanned, this many more are on their way from a distant file. */
const GROUPS_AHEAD = 3;

type RowRanges = readonly RowRange[];

/** One pass over the row groups of some files. It holds the chunks of the group that it is in. */
export class ParquetScan {
  private isUnderWay = false;
  private readonly formats: readonly Format[];
  /** The chunks of each row group that is being read, or is about to be. */
  private readonly open = new Map<number, readonly ChunkScan[]>();
  /** The rows that the page index and Bloom filters leave of the current group, if they have been asked. */
  private candidates: { readonly at: number; readonly ranges: RowRanges | undefined } | undefined;

  constructor(
    private readonly context: ScanContext,
    private readonly groups: readonly FileGroup[],
    private readonly columns: readonly ScannedColumn[],
    /** Given if its rows are the entries of lists: the columns of their own rows that are read beside them. */
    private readonly parents?: readonly ScannedColumn[],
  ) {
    this.formats = columns.map((column) => formatOfShape(usualShape(column)));
  }

  /** Parquet's row groups, each cut into as many as it needs. */
  pendingGroups(): PendingGroup[] {
    return this.groups.flatMap((_, at) => this.pendingIn(at));
  }

  pendingIn(at: number): PendingGroup[] {
    const [{ rows: all, fileIndex: file, index: rowGroup }, formats] = [this.groups[at], this.formats];
    const [step, zoneMaps, close] = [this.segmentRows(at), this.zoneMaps(at), () => this.closeBefore(Infinity)];
    return Array.from({ length: Math.ceil(all / step) }, (_, nth): PendingGroup => {
      const [first, rows] = [nth * step, Math.min(step, all - nth * step)];
      const prepare = (pushdown: Pushdown) => this.prepare(at, first, rows, nth % 2 === 0, pushdown);
      return { rows, file, rowGroup, zoneMaps, formats, close, prepare };
    });
  }

  /** The position of its last column in a row group's file. */
  positionOfLast(at: number): number {
    return this.columns[this.columns.length - 1].column.parts[at].position;
  }

  private zoneMaps(at: number): (ZoneMap | undefined)[] {
    return this.columns.map((column) => zoneMapIn(column, at));
  }

  segmentRows(at: number): number {
    const bytes = [...this.columns, ...(this.parents ?? [])].reduce(
      (sum, { column }) => sum + column.parts[at].bytes,
      1,
    );
    return rowsPerGroup(this.groups[at].rows, bytes, this.context.memory.limit);
  }

  private *prepare(
    at: number,
    first: number,
    rows: number,
    mayLead: boolean,
    pushdown: Pushdown,
  ): Generator<Wait, BorrowedGroup | undefined> {
    this.closeBefore(at);
    const wanted = within(yield* this.candidatesIn(at, pushdown), first, rows);
    if (wanted?.length === 0) return undefined;
    const chunks = this.opened(at);
    if (!this.groups[at].source.readNow) this.readAhead(at, pushdown);
    this.isUnderWay = true;
    const owner = new SegmentOwner(this.context.memory);
    const release = () => owner.release();
    let group: BorrowedGroup | undefined;
    try {
      const segments: EncodedSegment[] = [];
      for (const chunk of chunks) segments.push(yield* chunk.segment(first, rows, owner));
      const live = wanted && wanted.length < rows ? owner.blocks.store(bitmapOf(wanted, rows)) : undefined;
      group = { rows, segments, live, release, sharesPages: mayLead && chunks.some((chunk) => chunk.endsWithinPage) };
      return group;
    } finally {
      if (!group) release();
    }
  }

  private *candidatesIn(at: number, { filters, positions }: Pushdown): Generator<Wait, RowRanges | undefined> {
    if (this.candidates?.at !== at) {
      const { file, source, index } = this.groups[at];
      const positionOf = (column: Column) => {
        const scanned = this.columns[positions.get(column) ?? -1];
        const part = scanned && !scanned.dictionary ? scanned.column.parts[at] : undefined;
        return part?.chunk && part.zoneMap ? part.position : -1;
      };
      // A page index counts the file's rows, and not entries.
      const ranges =
        filters.length > 0 && !this.parents
          ? yield* rowsThatMayPass(file, source, index, filters, positionOf)
          : undefined;
      this.candidates = { at, ranges };
    }
    return this.candidates.ranges;
  }

  private opened(at: number): readonly ChunkScan[] {
    const { context, groups, columns } = this;
    const own = { ...context, allowance: context.allowance.rest() };
    const shared: SharedPages | undefined = this.parents && new Map();
    const scanOf = (scanned: ScannedColumn) =>
      new ChunkScan(own, groups[at], scanned, scanned.column.parts[at], this.segmentRows(at), shared);
    const chunks = this.open.get(at) ?? columns.map(scanOf);
    this.open.set(at, chunks);
    return chunks;
  }

  /** A plain LIMIT seldom needs a second segment, so nothing else is sent for along with the first. */
  private readAhead(at: number, { filters, positions }: Pushdown): void {
    const end = Math.min(this.groups.length, at + 1 + (this.isUnderWay ? GROUPS_AHEAD : 0));
    for (let next = at; next < end; next++) {
      const zoneMaps = this.zoneMaps(next);
      if (mayPass(filters, (column) => zoneMaps[positions.get(column) ?? -1]))
        for (const chunk of this.opened(next)) chunk.readAhead();
    }
  }

  private closeBefore(end: number): void {
    for (const [at, chunks] of this.open) {
      if (at >= end) continue;
      for (const chunk of chunks) chunk.close();
      this.open.delete(at);
    }
  }
}

/** The rows of some ranges that lie in a segment, counted from its first. */
function within(ranges: RowRanges | undefined, first: number, rows: number): Uint16Array | undefined {
  if (!ranges || ranges.some(([start, end]) => start <= first && end >= first + rows)) return undefined;
  const listed = new Uint16Array(rows);
  let count = 0;
  for (const [start, end] of ranges)
    for (let row = Math.max(start, first); row < Math.min(end, first + rows); row++) listed[count++] = row - first;
  return listed.subarray(0, count);
}
