import { bytesIn } from '../../bytes.ts';
import type { Rows } from '../../vectors/vector.ts';
import type { Notify } from '../files/faults.ts';
import { SOURCE_BATCH_ROWS } from '../interchange/batches.ts';
import { type ArrowArray, NO_BYTES } from './array.ts';
import { arrowDamage } from './damage.ts';
import { ColumnDecoder } from './decode/column-decoder.ts';
import { type ArrowField, type DeclaredField, fieldOf } from './metadata/schema.ts';
import { columnsOf } from './types.ts';

/** A column's part of one record batch. Of two names on a line, Flechette has the first and `apache-arrow` the second. */
type Chunk = {
  readonly length: number;
  readonly nullCount: number;
  /** Only bitmaps have yet to be moved by it. */
  readonly offset?: number;
  readonly children?: readonly Chunk[] | null;
  readonly dictionary?: Column;
} & Partial<Record<'validity' | 'nullBitmap', ArrayBufferView | null>> &
  Partial<Record<'offsets' | 'valueOffsets', ArrayBufferView | null>> &
  Partial<Record<'data' | 'variadicBuffers', readonly ArrayBufferView[]>> &
  Partial<Record<'values' | 'sizes' | 'typeIds', ArrayBufferView | null>>;

interface Column {
  readonly data: readonly Chunk[];
}

/** A table of Flechette or of `apache-arrow`. Only its buffers are read, as both libraries round numbers and times. */
export interface LibraryTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly DeclaredField[] };
  getChildAt(position: number): Column | null;
}

const bytesOf = (view: ArrayBufferView | null | undefined): Uint8Array => (view ? bytesIn(view) : NO_BYTES);

/** Chunks that share a dictionary then share its entries. */
type KnownDictionaries = Map<Column | undefined, ArrowArray[]>;

function arrayOf(field: ArrowField, chunk: Chunk, known: KnownDictionaries): ArrowArray {
  const { type } = field;
  if (type.kind === 'dictionary' && chunk.dictionary && !known.has(chunk.dictionary))
    known.set(
      chunk.dictionary,
      chunk.dictionary.data.map((part) => arrayOf(type.entries, part, known)),
    );
  // The NULLs of a union and of runs lie in their children.
  const hasNulls = !['null', 'union', 'runs'].includes(type.kind) && chunk.nullCount > 0;
  const validity = bytesOf(chunk.validity ?? chunk.nullBitmap);
  const firstBit = chunk.offset ?? 0;
  const isAllNull = hasNulls && chunk.nullCount === chunk.length;
  return {
    field,
    length: chunk.length,
    validity: isAllNull ? new Uint8Array(Math.ceil((firstBit + chunk.length) / 8)) : hasNulls ? validity : undefined,
    firstBit,
    offsets: bytesOf(chunk.offsets ?? chunk.valueOffsets),
    sizes: bytesOf(chunk.sizes),
    values: bytesOf(type.kind === 'union' ? chunk.typeIds : chunk.values),
    firstOffset: 0,
    data: (chunk.data ?? chunk.variadicBuffers ?? []).map(bytesOf),
    children:
      'children' in type ? (chunk.children ?? []).map((child, i) => arrayOf(type.children[i], child, known)) : [],
    dictionary: known.get(chunk.dictionary) ?? [],
  };
}

function checkedFields(name: string, table: LibraryTable): ArrowField[] {
  try {
    return table.schema.fields.map(fieldOf);
  } catch (error) {
    throw arrowDamage(name, error);
  }
}

/** The rows of a table that the caller holds. */
export function librarySource(name: string, table: LibraryTable, notify: Notify) {
  const fields = checkedFields(name, table);
  const columns = columnsOf(fields);
  const cursorOf = (position: number) => {
    const known: KnownDictionaries = new Map();
    const chunks = (table.getChildAt(position)?.data ?? []).filter(({ length }) => length > 0);
    const arrays = chunks.map((chunk) => arrayOf(fields[position], chunk, known)).reverse();
    return { arrays, first: 0, decoder: new ColumnDecoder(name, columns[position], notify) };
  };
  return {
    name,
    columns,
    rowCount: table.numRows,
    /** The columns' chunks may end at different rows. */
    *batches(positions: readonly number[]): Generator<Rows> {
      const cursors = positions.map(cursorOf);
      for (let left = table.numRows; left > 0; ) {
        const rests = cursors.map(({ arrays, first }) => (arrays.at(-1)?.length ?? 0) - first);
        const rows = Math.min(left, SOURCE_BATCH_ROWS, ...rests);
        if (rows === 0) throw arrowDamage(name, new Error('a column is shorter than its table'));
        const vectors = cursors.map((cursor, i) => {
          const { arrays, first, decoder } = cursor;
          const array = arrays[arrays.length - 1];
          if (rows === rests[i]) arrays.pop();
          cursor.first = rows === rests[i] ? 0 : first + rows;
          return decoder.vectorOf({ array, first, rows });
        });
        yield { count: rows, vectors };
        left -= rows;
      }
    },
  };
}
