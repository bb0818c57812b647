import { expected } from '../../../../ir/errors.ts';
import type { Format } from '../../../../ir/format.ts';
import type { Wait } from '../../../../ir/resumable.ts';
import {
  type BorrowedGroup,
  borrow,
  type EncodedSegment,
  type PendingGroup,
} from '../../../../ir/sources/row-group.ts';
import { repeatedFormat, repeatedSegment, storedLengths } from '../../../internal/nested/repeated.ts';
import { READERS } from '../../../internal/segments/reader.ts';
import { disagreement } from '../nested/leaf-cursor.ts';
import { SegmentOwner } from '../paged/allocation.ts';
import { formatOfShape } from '../paged/shapes.ts';
import { ChunkScan } from './chunk-scan.ts';
import type { ColumnSet } from './column-set.ts';
import type { ParquetScan } from './scan.ts';
import { type ScannedColumn, usualShape, zoneMapIn } from './scanned-column.ts';

const NO_FILTERS = { filters: [], positions: new Map() };

/** How far a scan has come in one of the file's row groups. */
interface Progress {
  readonly at: number;
  readonly chunks: readonly ChunkScan[];
  /** The pieces of entries that it has passed, and the rows that have started in them. */
  pieces: number;
  rows: number;
}

/**
 * Adds the columns of the lists' own rows to a scan of their entries, whose last column has the repetition levels.
 * Only those tell which rows a piece belongs to, so the main thread opens that leaf's pages.
 */
export class ParentScan {
  private progress: Progress | undefined;

  /** `isParent` tells, for each column that was asked for, whether it is the next of `columns` or the scan's next. */
  constructor(
    private readonly entries: ParquetScan,
    private readonly parents: ColumnSet,
    private readonly columns: readonly ScannedColumn[],
    private readonly isParent: readonly boolean[],
  ) {}

  pendingGroups(): PendingGroup[] {
    const formats = this.columns.map(likelyFormat);
    return this.parents.groups.flatMap((_, at) => {
      const [pieces, zoneMaps] = [this.entries.pendingIn(at), this.columns.map((column) => zoneMapIn(column, at))];
      return pieces.map((piece, nth) => ({
        ...piece,
        zoneMaps: this.merged(piece.zoneMaps, zoneMaps),
        formats: piece.formats && this.merged(piece.formats, formats),
        prepare: () => this.prepare(at, pieces, nth),
        close: () => {
          this.leaveGroup();
          piece.close?.();
        },
      }));
    });
  }

  private merged<T>(own: readonly T[], repeated: readonly T[]): T[] {
    let [nextOwn, nextRepeated] = [0, 0];
    return this.isParent.map((isParent) => (isParent ? repeated[nextRepeated++] : own[nextOwn++]));
  }

  private *prepare(at: number, pieces: readonly PendingGroup[], nth: number): Generator<Wait, BorrowedGroup> {
    const [progress, { memory }] = [this.enterGroup(at), this.parents.context];
    for (;;) {
      const group = expected(yield* borrow(pieces[progress.pieces], NO_FILTERS), 'piece of entries');
      const owner = new SegmentOwner(memory);
      const release = () => {
        owner.release();
        group.release();
      };
      let made: BorrowedGroup | undefined;
      try {
        const { lengths, rows, isContinued } = lengthsOf(group.segments[group.segments.length - 1]);
        const firstRow = progress.rows - Number(isContinued);
        progress.rows = firstRow + rows;
        this.checkRows(progress, firstRow, ++progress.pieces === pieces.length);
        // A scan may start within a row group.
        if (progress.pieces <= nth) continue;
        const span = {
          lengths: storedLengths(lengths.subarray(0, rows), owner.blocks),
          firstRow: 0,
          skipped: 0,
          count: group.rows,
        };
        const repeated: EncodedSegment[] = [];
        for (const chunk of progress.chunks)
          repeated.push(repeatedSegment(memory, span, yield* chunk.segment(firstRow, rows, owner), READERS));
        made = { ...group, segments: this.merged(group.segments, repeated), release };
        return made;
      } finally {
        if (!made) release();
      }
    }
  }

  private checkRows({ at, rows }: Progress, firstRow: number, isLast: boolean): void {
    const group = this.parents.groups[at];
    if (firstRow < 0 || rows > group.rows || (isLast && rows < group.rows))
      throw group.file.damage(this.entries.positionOfLast(at), disagreement());
  }

  private enterGroup(at: number): Progress {
    if (this.progress?.at === at) return this.progress;
    this.leaveGroup();
    const { context, groups } = this.parents;
    const own = { ...context, allowance: context.allowance.rest() };
    const rows = Math.min(groups[at].rows, this.entries.segmentRows(at));
    const chunks = this.columns.map(
      (scanned) => new ChunkScan(own, groups[at], scanned, scanned.column.parts[at], rows),
    );
    this.progress = { at, chunks, pieces: 0, rows: 0 };
    return this.progress;
  }

  private leaveGroup(): void {
    for (const chunk of this.progress?.chunks ?? []) chunk.close();
    this.progress = undefined;
  }
}

const likelyFormat = (scanned: ScannedColumn): Format => ({
  ...repeatedFormat(formatOfShape(usualShape(scanned))),
  ...(!scanned.column.facts.hasNulls && { paged: true }),
});

/** The number of entries in each row that some entries belong to, given a NULL for each that starts one. */
function lengthsOf({ block, validity, rows: count }: EncodedSegment) {
  const lengths = new Int32Array(count);
  if (validity === undefined) return { lengths: lengths.fill(count, 0, 1), rows: 1, isContinued: true };
  return block.read((view) => {
    let [rows, start] = [0, 0];
    for (let first = 0; first < count; first += 32) {
      let starts = ~view.getInt32(validity + (first >> 3), true) & (first === 0 ? -2 : -1);
      if (count - first < 32) starts &= (1 << (count - first)) - 1;
      for (; starts !== 0; starts &= starts - 1) {
        const next = first + 31 - Math.clz32(starts & -starts);
        lengths[rows++] = next - start;
        start = next;
      }
    }
    lengths[rows++] = count - start;
    return { lengths, rows, isContinued: (view.getUint8(validity) & 1) === 1 };
  });
}
