import type { ColumnDefinition } from '../../ir/catalog.ts';
import { familyOf } from '../../ir/types.ts';
import type { BlockScope } from '../block.ts';
import { GROUP_ROWS } from '../encodings/encoded.ts';
import type { RowGroup } from '../segment.ts';
import type { Rows } from '../vector.ts';
import type { ColumnValues } from './column-builder.ts';
import { encodeSegment } from './encode.ts';
import { NumberBuilder } from './number-builder.ts';
import { TextBuilder } from './text-builder.ts';

/** A group ends early once one of its columns has this much text. */
const FULL_TEXT_BYTES = 64 * 2 ** 20;

/** A builder with room for `capacity` values of a column. */
export function builderFor({ type }: ColumnDefinition, capacity: number): NumberBuilder | TextBuilder {
  const family = familyOf(type);
  return family === 'text' ? new TextBuilder(capacity) : new NumberBuilder(capacity, family);
}

/** Where new groups go. */
export interface Destination {
  readonly columns: readonly ColumnDefinition[];
  /** The groups that they follow. */
  readonly after: readonly RowGroup[];
  readonly blocks: BlockScope;
  /** The rows of a full group, if not the usual number. */
  readonly groupRows?: number;
}

/** The values of a row group, uncompressed. */
export interface GroupValues {
  readonly rows: number;
  readonly columns: readonly ColumnValues[];
  readonly full: boolean;
}

/** Cuts a stream of rows into groups, and compresses each as soon as it is full. */
export class GroupBuilder {
  /** To add rows, give each of these equally many values, at most {@link room}, and call {@link endRows}. */
  readonly columns: readonly (NumberBuilder | TextBuilder)[];
  readonly groupRows: number;
  protected readonly destination: Destination;
  private readonly texts: readonly TextBuilder[];
  private readonly groups: RowGroup[] = [];
  /** The group whose formats prevail: a full one if there is any, as small ones say little about the column. */
  protected model: RowGroup | undefined;
  private pending = 0;

  /** At most `maxRows` rows may be added. An earlier builder of the same kind, once finished, can pass on its columns. */
  constructor(destination: Destination, maxRows = Infinity, columns?: GroupBuilder['columns']) {
    this.destination = destination;
    this.groupRows = destination.groupRows ?? GROUP_ROWS;
    this.columns =
      columns ?? destination.columns.map((column) => builderFor(column, Math.min(maxRows, this.groupRows)));
    this.texts = this.columns.filter((builder) => builder instanceof TextBuilder);
    this.model = destination.after.findLast((group) => group.full) ?? destination.after.at(-1);
  }

  /** The rows that the current group still has room for. */
  get room(): number {
    return this.groupRows - this.pending;
  }

  endRows(count: number): void {
    this.pending += count;
    if (this.room === 0 || this.texts.some(({ size }) => size >= FULL_TEXT_BYTES)) this.endGroup(true);
  }

  addRows({ count, vectors }: Rows): void {
    for (let start = 0; start < count; ) {
      const end = this.endOfBatch(vectors, start, Math.min(count, start + this.room));
      for (const [i, builder] of this.columns.entries()) builder.addRows(vectors[i], start, end);
      this.endRows(end - start);
      start = end;
    }
  }

  /** Makes a group of the rows since the last, if there are any. */
  endGroup(full: boolean): void {
    const rows = this.pending;
    this.pending = 0;
    if (rows > 0) this.addValues({ rows, columns: this.columns.map((builder) => builder.take()), full });
  }

  /** Compresses values into the next group. */
  addValues({ rows, columns: values, full }: GroupValues): void {
    const { columns, blocks } = this.destination;
    const segments = columns.map((column, i) => encodeSegment(column, values[i], this.model?.segments[i], blocks));
    this.addGroup({ rows, segments, live: undefined, liveCount: rows, full });
  }

  /** Compresses the last rows, and returns all the groups. */
  finish(): RowGroup[] {
    this.endGroup(false);
    return this.groups;
  }

  protected addGroup(group: RowGroup): void {
    this.model = group;
    this.groups.push(group);
  }

  /** Ends a batch before `limit` if its text would overfill a group. */
  private endOfBatch(vectors: Rows['vectors'], start: number, limit: number): number {
    let end = limit;
    for (const { values } of vectors) {
      for (let row = start, length = 0; row < end; row++) {
        const value = values[row];
        if (typeof value !== 'string') break;
        length += value.length;
        if (length >= FULL_TEXT_BYTES) end = row + 1;
      }
    }
    return end;
  }
}
