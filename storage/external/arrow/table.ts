import { scalarAt, type Vector } from '../../vectors/vector.ts';
import { SOURCE_BATCH_ROWS } from '../interchange/batches.ts';
import { checkedVector, type Decoding, placed } from '../interchange/decoding.ts';
import { distinctNames } from '../interchange/names.ts';
import { damaged, type Notify, viewOf } from '../interchange/source.ts';
import { type ArrowField, type ArrowSlot, type ArrowType, fieldDecodingOf } from './types.ts';

/** A column's part of one record batch. Flechette has `isValid`, and `apache-arrow` has `getValid`. */
interface ArrowChunk {
  readonly length: number;
  readonly nullCount: number;
  readonly values?: unknown;
  readonly offsets?: ArrayLike<unknown> | null;
  readonly dictionary?: ArrowColumn;
  isValid?(index: number): boolean;
  getValid?(index: number): boolean;
}

interface ArrowColumn {
  readonly type: ArrowType;
  readonly data: readonly ArrowChunk[];
  get(row: number): unknown;
}

/** A table of Flechette or of `apache-arrow`. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly ArrowField[] };
  getChildAt(position: number): ArrowColumn | null;
}

/** A little-endian integer of any size. */
function integerAt(view: DataView, at: number, size: number): number | bigint {
  if (size <= 4) return size === 1 ? view.getInt8(at) : size === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
  let value = view.getBigInt64(at + size - 8, true);
  for (let word = size - 16; word >= 0; word -= 8) value = (value << 64n) | view.getBigUint64(at + word, true);
  return value;
}

/** A bound on the rows that a chunk's buffers can hold. */
function capacityOf({ offsets, values, length, nullCount, getValid }: ArrowChunk): number {
  // A table of `apache-arrow` is the caller's own, and comes from no file.
  if (getValid || nullCount === length) return Infinity;
  return offsets?.length ?? (ArrayBuffer.isView(values) ? 8 * values.byteLength : Infinity);
}

/** Reads the rows of a column in order. Numbers and times come from the buffers, as both libraries round them. */
class ArrowColumnCursor implements ArrowSlot {
  private row = -1;
  private index = -1;
  private chunks: ArrowChunk[];
  private chunk: ArrowChunk = { length: 0, nullCount: 0 };
  private view: DataView = new DataView(new ArrayBuffer(0));
  private entries: { readonly of: ArrowColumn; readonly vector: Vector } | undefined;

  constructor(
    private readonly column: ArrowColumn,
    private readonly decoding: Decoding<ArrowSlot>,
  ) {
    this.chunks = column.data.filter(({ length }) => length > 0).reverse();
  }

  read(count: number): Vector {
    const { dictionary } = this.column.type;
    const { type, decode } = this.decoding;
    return checkedVector(type, count, () => {
      if (!this.advance()) return null;
      return dictionary ? scalarAt(this.dictionary(), this.code()) : decode(this);
    });
  }

  value(): unknown {
    const value = this.column.get(this.row);
    if (value === undefined) throw new Error('a value is missing');
    return value;
  }

  integer(width: number, offset = 0, size = width): number | bigint {
    return integerAt(this.view, width * this.index + offset, size);
  }

  /** Moves to the next row, and tells whether it has a value. */
  private advance(): boolean {
    this.row++;
    if (++this.index === this.chunk.length) {
      const next = this.chunks.pop();
      if (!next) throw new Error('a column is shorter than its table');
      [this.chunk, this.index] = [next, 0];
      if (ArrayBuffer.isView(next.values)) this.view = viewOf(next.values);
      if (next.length > capacityOf(next)) throw new Error('a batch has more rows than values');
    }
    const { chunk, index } = this;
    if (chunk.nullCount === 0) return true;
    return chunk.nullCount < chunk.length && Boolean(chunk.getValid?.(index) ?? chunk.isValid?.(index));
  }

  private code(): number {
    const code = Number((this.chunk.values as ArrayLike<number | bigint>)[this.index]);
    if (code >= 0 && code < this.dictionary().values.length) return code;
    throw new Error('a code lies outside its dictionary');
  }

  private dictionary(): Vector {
    const { dictionary } = this.chunk;
    if (!dictionary) throw new Error('a dictionary is missing');
    if (this.entries?.of !== dictionary) {
      const count = dictionary.data.reduce((sum, { length }) => sum + length, 0);
      this.entries = { of: dictionary, vector: new ArrowColumnCursor(dictionary, this.decoding).read(count) };
    }
    return this.entries.vector;
  }
}

/** The rows of an Arrow table. */
export function arrowSource(name: string, table: ArrowTable, notify: Notify) {
  const { fields } = table.schema;
  const names = distinctNames(fields.map((field) => field.name));
  const readerOf = (position: number): ((count: number) => Vector) => {
    const place = `${name}, column "${names[position]}"`;
    const notice = `${place}: nanoseconds were cut to microseconds`;
    const column = table.getChildAt(position);
    const cursor =
      column &&
      new ArrowColumnCursor(
        column,
        fieldDecodingOf(fields[position], () => notify(notice)),
      );
    return (count) => {
      try {
        if (!cursor) throw new Error('it has no values');
        return cursor.read(count);
      } catch (error) {
        throw damaged(place, 'Arrow', placed(place, error));
      }
    };
  };
  return {
    name,
    columns: fields.map((field, i) => ({
      name: names[i],
      type: fieldDecodingOf(field, () => {}).type,
    })),
    rowCount: table.numRows,
    *batches(positions: readonly number[]) {
      const readers = positions.map(readerOf);
      for (let left = table.numRows; left > 0; left -= SOURCE_BATCH_ROWS) {
        const count = Math.min(left, SOURCE_BATCH_ROWS);
        yield { count, vectors: readers.map((read) => read(count)) };
      }
    },
  };
}
