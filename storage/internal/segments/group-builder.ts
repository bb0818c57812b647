import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { familyOf } from '../../../ir/types.ts';
import type { BlockScope } from '../../memory/block.ts';
import type { RowGroup, Segment } from '../segment.ts';
import type { ColumnValues } from './column-builder.ts';
import { encodeSegment } from './encode.ts';
import type { InputBatch } from './indexed-vector.ts';
import { NumberBuilder } from './number-builder.ts';
import { TextBuilder } from './text-builder.ts';

/** A group ends early once one of its columns has this much text, or all of them twice as much. */
export const FULL_TEXT_BYTES = 64 * 2 ** 20;

/** A builder with room for `capacity` values of a column. */
export function builderFor({ type }: Pick<ColumnDefinition, 'type'>, capacity: number): NumberBuilder | TextBuilder {
  const family = familyOf(type);
  return family === 'text' ? new TextBuilder(capacity) : new NumberBuilder(capacity, family);
}

/** Where new groups go. */
export interface GroupDestination {
  readonly columns: readonly ColumnDefinition[];
  /** The groups that they follow. */
  readonly after: readonly RowGroup[];
  readonly blocks: BlockScope;
  /** The rows of a full group, if not the usual number. */
  readonly groupRows?: number;
  /** Hears of each new group, and may refuse it by throwing. */
  readonly onGroup?: (group: RowGroup) => void;
}

/** The values of a row group, uncompressed. */
export interface GroupValues {
  readonly rows: number;
  readonly columns: readonly ColumnValues[];
  readonly full: boolean;
}

/** The same, where a column may be worked out only when its turn comes, and may turn out to be a segment already. */
export interface LazyGroup extends Omit<GroupValues, 'columns'> {
  readonly columns: readonly (ColumnValues | (() => ColumnValues | Segment))[];
  /** Present if some rows count as deleted from the start. */
  readonly mask?: Pick<RowGroup, 'live' | 'liveCount'>;
}

/** Cuts a stream of rows into groups, and compresses each as soon as it is full. */
export class GroupBuilder {
  /** To add rows, give each of these equally many values, at most {@link room}, and call {@link endRows}. */
  readonly columns: readonly (NumberBuilder | TextBuilder)[];
  readonly groupRows: number;
  protected readonly destination: GroupDestination;
  private readonly texts: readonly TextBuilder[];
  private readonly groups: RowGroup[] = [];
  /** The group whose formats prevail: a full one if there is any, as small ones say little about the column. */
  protected model: RowGroup | undefined;
  private pending = 0;

  /** At most `maxRows` rows may be added. An earlier builder of the same kind, once finished, can pass on its columns. */
  constructor(destination: GroupDestination, maxRows = Infinity, columns?: GroupBuilder['columns']) {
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
    const sizes = this.texts.map(({ size }) => size);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (this.room === 0 || total >= 2 * FULL_TEXT_BYTES || sizes.some((size) => size >= FULL_TEXT_BYTES))
      this.endGroup(true);
  }

  addRows(batch: InputBatch): void {
    for (let start = 0; start < batch.count; ) start = this.addSome(batch, start);
  }

  /** Adds a batch's rows from `start` on, as far as the current group goes, and returns where they end. */
  addSome({ count, vectors }: InputBatch, start: number): number {
    const end = vectors.reduce((limit, vector) => endOfText(vector, start, limit), Math.min(count, start + this.room));
    for (const [i, builder] of this.columns.entries()) {
      const vector = vectors[i];
      if ('values' in vector) builder.addRows(vector, start, end);
      else builder.addIndexed(vector, start, end);
    }
    this.endRows(end - start);
    return end;
  }

  /** Makes a group of the rows since the last, if there are any. */
  endGroup(full: boolean): void {
    const rows = this.pending;
    this.pending = 0;
    if (rows > 0) this.addValues({ rows, columns: this.columns.map((builder) => builder.take()), full });
  }

  /** Compresses values into the next group. */
  addValues(group: LazyGroup): void {
    this.addSegments(group, [...this.segmentsOf(group)]);
  }

  /** Compresses the last rows, and returns all the groups. */
  finish(): RowGroup[] {
    this.endGroup(false);
    return this.groups;
  }

  /** Compresses one column after another. */
  protected *segmentsOf(group: LazyGroup): Generator<Segment> {
    const { columns, blocks } = this.destination;
    for (const [i, column] of columns.entries()) {
      const lazy = group.columns[i];
      const values = typeof lazy === 'function' ? lazy() : lazy;
      yield 'encoded' in values ? values : encodeSegment(column, values, this.model?.segments[i], blocks);
    }
  }

  protected addSegments({ rows, full, mask }: LazyGroup, segments: readonly Segment[]): void {
    this.addGroup({ rows, segments, live: undefined, liveCount: rows, full, ...mask });
  }

  protected addGroup(group: RowGroup): void {
    this.destination.onGroup?.(group);
    this.model = group;
    this.groups.push(group);
  }
}

/** Ends some rows before `limit` if their text would overfill a group. */
function endOfText(vector: InputBatch['vectors'][number], start: number, limit: number): number {
  if (familyOf(vector.type) !== 'text') return limit;
  const [entries, places] = 'values' in vector ? [vector.values] : [vector.entries, vector.places];
  const bounds = 'bounds' in entries ? entries.bounds : undefined;
  const strings = entries as readonly string[];
  if (bounds && bounds.length <= limit - start && longestOf(bounds) * (limit - start) < FULL_TEXT_BYTES) return limit;
  for (let row = start, length = 0; row < limit; row++) {
    const place = places ? places[row] : row;
    if (!vector.nulls?.[row]) length += bounds ? bounds[place + 1] - bounds[place] : strings[place].length;
    if (length >= FULL_TEXT_BYTES) return row + 1;
  }
  return limit;
}

function longestOf(bounds: Uint32Array): number {
  let longest = 0;
  for (let i = 1; i < bounds.length; i++) longest = Math.max(longest, bounds[i] - bounds[i - 1]);
  return longest;
}
