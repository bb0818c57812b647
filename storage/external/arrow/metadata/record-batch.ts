import type { Extent } from '../../files/byte-source.ts';
import { type FlatTable, type FlatVector, sizeAt } from './flatbuffer.ts';
import type { Message } from './messages.ts';
import { type ArrowField, type ArrowType, VIEW_BYTES } from './schema.ts';

/** What a buffer holds. A union's type of each row and a dictionary's codes count as values. */
export type BufferRole = 'validity' | 'offsets' | 'sizes' | 'values';

/** One field's part of a record batch, as the metadata describes it. Its buffers lie within the batch's body. */
export interface StoredArray {
  readonly field: ArrowField;
  readonly length: number;
  readonly nullCount: number;
  readonly buffers: Partial<Record<BufferRole, Extent>>;
  /** The buffers that views point into. */
  readonly data: readonly Extent[];
  readonly children: readonly StoredArray[];
}

/** For each dictionary by its id, the batch that defines it and those that add to it. */
export type Dictionaries = ReadonlyMap<string, readonly RecordBatch[]>;

/** The numbers of the fields of RecordBatch. */
const BATCH = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 };

const CODECS = ['LZ4_FRAME', 'ZSTD'] as const;
export type ArrowCodec = (typeof CODECS)[number];

/** Before this version a union had a validity of its own. */
const VERSION_5 = 4;

function rolesOf(type: ArrowType, version: number): readonly BufferRole[] {
  switch (type.kind) {
    case 'null':
    case 'runs':
      return [];
    case 'struct':
    case 'fixedList':
      return ['validity'];
    case 'list':
    case 'map':
      return ['validity', 'offsets'];
    case 'listView':
      return ['validity', 'offsets', 'sizes'];
    case 'bytes':
      return ['validity', 'offsets', 'values'];
    case 'union':
      return (['validity', 'values', 'offsets'] as const).slice(version < VERSION_5 ? 0 : 1, type.isDense ? 3 : 2);
    case 'bool':
    case 'int':
    case 'float':
    case 'decimal':
    case 'date':
    case 'time':
    case 'timestamp':
    case 'duration':
    case 'interval':
    case 'fixedBinary':
    case 'views':
    case 'dictionary':
      return ['validity', 'values'];
  }
}

/** The bytes that each row takes in the buffer of values, if that is the same for all. */
export function rowBytesOf(type: ArrowType): number | undefined {
  if (type.kind === 'dictionary') return type.codes.width;
  if ('width' in type) return type.width;
  return type.kind === 'bool' ? 1 / 8 : type.kind === 'views' ? VIEW_BYTES : undefined;
}

/** A place in each of a batch's lists, which go through the fields depth first. */
interface Cursor {
  node: number;
  buffer: number;
  views: number;
}

/** The metadata of a record batch. It stays encoded, and a column is described when it is asked for. */
export class RecordBatch {
  readonly rows: number;
  readonly body: Extent;
  readonly codec: ArrowCodec | undefined;
  private readonly version: number;
  private readonly nodes: FlatVector;
  private readonly extents: FlatVector;
  private readonly variadicCounts: FlatVector;
  /** The cursor at each column. */
  private readonly starts: Uint32Array;

  /** Checks all that the metadata says, and throws an Error if it is damaged. */
  constructor(
    header: FlatTable,
    { body, version }: Message,
    private readonly fields: readonly ArrowField[],
    readonly dictionaries: Dictionaries,
  ) {
    this.rows = header.size(BATCH.length);
    if (this.rows >= 2 ** 32) throw new Error(`a batch claims ${this.rows} rows`);
    this.body = body;
    this.version = version;
    const compression = header.table(BATCH.compression);
    this.codec = compression && CODECS[compression.integer(0, 1)];
    if (compression && (!this.codec || compression.integer(1, 1) !== 0)) throw new Error('its compression is unknown');
    this.nodes = header.structs(BATCH.nodes, 16);
    this.extents = header.structs(BATCH.buffers, 16);
    this.variadicCounts = header.structs(BATCH.variadicCounts, 8);
    this.starts = new Uint32Array(3 * fields.length);
    const cursor = { node: 0, buffer: 0, views: 0 };
    for (const [position, field] of fields.entries()) {
      this.starts.set([cursor.node, cursor.buffer, cursor.views], 3 * position);
      const { length } = this.next(field, cursor);
      if (length !== this.rows) throw new Error(`a column has ${length} values in a batch of ${this.rows} rows`);
    }
    if (cursor.node !== this.nodes.count || cursor.buffer !== this.extents.count)
      throw new Error('a batch and its schema differ in their columns');
  }

  column(position: number): StoredArray {
    const [node, buffer, views] = this.starts.subarray(3 * position);
    return this.next(this.fields[position], { node, buffer, views });
  }

  private next(field: ArrowField, cursor: Cursor): StoredArray {
    const { type } = field;
    if (cursor.node >= this.nodes.count) throw new Error('a batch and its schema differ in their columns');
    const at = 16 * cursor.node++;
    const [length, nullCount] = [sizeAt(this.nodes.view, at), sizeAt(this.nodes.view, at + 8)];
    const buffers: StoredArray['buffers'] = {};
    for (const role of rolesOf(type, this.version)) buffers[role] = this.nextExtent(cursor);
    const data: Extent[] = [];
    if (type.kind === 'views')
      for (let left = sizeAt(this.variadicCounts.view, 8 * cursor.views++); left > 0; left--)
        data.push(this.nextExtent(cursor));
    const isShort = (role: BufferRole, rowBytes = 0) => (buffers[role]?.length ?? Infinity) < length * rowBytes;
    const offsetWidth = 'offsetWidth' in type ? type.offsetWidth : 0;
    if (!this.codec && (isShort('values', rowBytesOf(type)) || isShort('offsets', offsetWidth)))
      throw new Error('a batch has more rows than values');
    const children = 'children' in type ? type.children.map((child) => this.next(child, cursor)) : [];
    return { field, length, nullCount, buffers, data, children };
  }

  private nextExtent(cursor: Cursor): Extent {
    if (cursor.buffer >= this.extents.count) throw new Error('a batch and its schema differ in their columns');
    const at = 16 * cursor.buffer++;
    const [offset, length] = [sizeAt(this.extents.view, at), sizeAt(this.extents.view, at + 8)];
    if (length > 0 && offset + length > this.body.length) throw new Error('a buffer lies outside its batch');
    return { start: this.body.start + offset, length };
  }
}

/** The bytes that an array takes in the file. */
export const storedBytesOf = ({ buffers, data, children }: StoredArray): number =>
  [...Object.values(buffers), ...data].reduce((sum, { length }) => sum + length, 0) +
  children.reduce((sum, child) => sum + storedBytesOf(child), 0);
