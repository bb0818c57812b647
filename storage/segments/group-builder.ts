import type { ColumnDefinition } from '../../ir/catalog.ts';
import { familyOf } from '../../ir/types.ts';
import type { BlockScope } from '../block.ts';
import { GROUP_ROWS } from '../encodings/encoded.ts';
import type { RowGroup } from '../segment.ts';
import type { Rows } from '../vector.ts';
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
}

/** Cuts a stream of rows into groups, and compresses each as soon as it is full. */
export class GroupBuilder {
  /** To add rows, give each of these equally many values, at most {@link room}, and call {@link endRows}. */
  readonly columns: readonly (NumberBuilder | TextBuilder)[];
  private readonly texts: readonly TextBuilder[];
  private readonly destination: Destination;
  private readonly groups: RowGroup[] = [];
  /** The group whose formats prevail: a full one if there is any, as small ones say little about the column. */
  private model: RowGroup | undefined;
  private pending = 0;

  /** At most `maxRows` rows may be added. */
  constructor(destination: Destination, maxRows = Infinity) {
    this.destination = destination;
    this.columns = destination.columns.map((column) => builderFor(column, Math.min(maxRows, GROUP_ROWS)));
    this.texts = this.columns.filter((builder) => builder instanceof TextBuilder);
    this.model = destination.after.findLast((group) => group.full) ?? destination.after.at(-1);
  }

  /** The rows that the current group still has room for. */
  get room(): number {
    return GROUP_ROWS - this.pending;
  }

  endRows(count: number): void {
    this.pending += count;
    if (this.room === 0 || this.texts.some(({ size }) => size >= FULL_TEXT_BYTES)) this.flush(true);
  }

  addRows({ count, vectors }: Rows): void {
    for (let start = 0; start < count; ) {
      const end = this.endOfBatch(vectors, start, Math.min(count, start + this.room));
      for (const [i, builder] of this.columns.entries()) builder.addRows(vectors[i], start, end);
      this.endRows(end - start);
      start = end;
    }
  }

  /** Compresses the last rows, and returns all the groups. */
  finish(): RowGroup[] {
    if (this.pending > 0) this.flush(false);
    return this.groups;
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

  private flush(full: boolean): void {
    const { columns, blocks } = this.destination;
    const segments = this.columns.map((builder, i) =>
      encodeSegment(columns[i], builder.take(), this.model?.segments[i], blocks),
    );
    this.model = { rows: this.pending, segments, live: undefined, liveCount: this.pending, full };
    this.groups.push(this.model);
    this.pending = 0;
  }
}
