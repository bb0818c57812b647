import { indexOfName } from '../../../ir/catalog.ts';
import { expected } from '../../../ir/errors.ts';
import type { FileColumn, ReadOptions } from '../../../ir/files.ts';
import type { ZoneMap } from '../../../ir/sources/zone-map.ts';
import type { IndexedVector } from '../../internal/segments/indexed-vector.ts';
import { rowsIn } from '../../row-counts.ts';
import { loadBytesDecompressor } from '../codecs/decompress.ts';
import type { ByteSource } from '../files/byte-source.ts';
import type { DecompressionBudget } from '../files/decompression-budget.ts';
import { damaged, invalidFile, type Notify, placed } from '../files/faults.ts';
import { flatVectors, levelVectors, presenceVectors } from './decode/columns.ts';
import type { ColumnChunk } from './decode/pages.ts';
import { type Chunk, readChunk } from './metadata/chunk.ts';
import { CODECS, type Codec } from './metadata/enumerations.ts';
import { type Footer, type RowGroup, readFooter } from './metadata/footer.ts';
import { type Field, type Leaf, type Part, type Schema, schemaOf } from './metadata/schema.ts';
import { ThriftReader } from './metadata/thrift.ts';
import { columnDecodingOf } from './metadata/types.ts';
import { zoneMapOf } from './metadata/zone-maps.ts';
import { nestedVectors } from './nested/assemble.ts';
import { flatListVectors } from './nested/flat-lists.ts';
import { partsOf } from './nested/parts.ts';

/** What one statement reads a file with. */
export interface Reading {
  readonly source: ByteSource;
  readonly notify: Notify;
  readonly allowance: DecompressionBudget;
}

/** These versions of Arrow's writer compared decimals of fixed length wrongly. */
const MISORDERS_DECIMALS = /^parquet-cpp(-arrow version [0-3]\.| version)/;

/** These versions of the Java writer left the header of a dictionary page out of its chunk's length. */
const OMITS_DICTIONARY_HEADER = /^parquet-mr($| version 1\.([01]\.|2\.[0-8]\b))/;
const MAX_DICTIONARY_HEADER_BYTES = 100;

/**
 * A Parquet file as its footer describes it. It holds nothing of the statement that opened it, so it serves for as long
 * as the file keeps its version. Row groups and columns go by their positions. Damage is thrown as a SinterError.
 */
export class ParquetFile {
  readonly source: Pick<ByteSource, 'name' | 'size' | 'version'>;
  readonly columns: readonly FileColumn[];
  readonly rowGroups: readonly RowGroup[];
  readonly rowCount: number;
  readonly schema: Schema;

  /** With `options` it serves only the statement that has those. */
  constructor(
    { name, size, version }: ParquetFile['source'],
    readonly footer: Footer,
    readonly options?: ReadOptions,
  ) {
    this.source = { name, size, version };
    this.schema = schemaOf(footer, options?.binaryAsText);
    this.columns = this.schema.columns;
    this.rowGroups = footer.rowGroups;
    this.rowCount = rowsIn(this.rowGroups);
    if (footer.chunks.length !== this.rowGroups.length * this.schema.leafCount)
      throw new Error('its row groups and its schema differ in their columns');
  }

  /** Reads the footer, and no other bytes. */
  static async open(source: ByteSource): Promise<ParquetFile> {
    try {
      return new ParquetFile(source, await readFooter(source));
    } catch (error) {
      throw damaged(source.name, 'Parquet', error);
    }
  }

  get codecs(): Codec[] {
    return CODECS.filter((_, number) => this.footer.codecs.has(number));
  }

  /** About the memory that it holds. */
  get heldBytes(): number {
    return this.footer.bytes.length + this.footer.chunks.byteLength + 32 * this.rowGroups.length;
  }

  /** The position of a column, or of a part of one, or -1. The parts are numbered on from the columns. */
  positionOf(name: string): number {
    const position = indexOfName(this.columns, name);
    const nth = position < 0 ? partsOf(this.schema).positions.get(name) : undefined;
    return nth === undefined ? position : this.columns.length + nth;
  }

  columnAt(position: number): FileColumn {
    return this.columns.at(position) ?? expected(this.#field(position).part, 'part');
  }

  /** The number of a column's first leaf among all the file's. */
  firstLeafOf(position: number): number {
    return this.#field(position).firstLeaf;
  }

  /** Undefined for one of the file's columns. */
  partAt(position: number): Part | undefined {
    return position < this.columns.length ? undefined : this.#field(position).part;
  }

  #field(position: number): Field {
    return this.schema.fields.at(position) ?? partsOf(this.schema).fields[position - this.columns.length];
  }

  /** Undefined for a nested column. `notify` hears of values that its decoding cuts. */
  leaf(position: number, notify?: Notify): Leaf | undefined {
    const { tree, recorded, leaf } = this.#field(position);
    if (!notify || !leaf) return leaf;
    return { ...leaf, decoding: columnDecodingOf(tree.element, recorded, this.onRounding(position, notify)) };
  }

  /** Of a nested column, that of its leaf number `nth`. A flat column's has a value for each row. */
  chunk(group: number, position: number, nth = 0): Chunk {
    const { firstLeaf, paths, leaf, part } = this.#field(position);
    const { bytes, chunks } = this.footer;
    try {
      const offset = chunks[group * this.schema.leafCount + firstLeaf + nth];
      const chunk = readChunk(new ThriftReader(bytes, offset), this.source.size);
      if (chunk.type !== paths[nth].at(-1)?.element.type) throw new Error('the footer gives it two types');
      if (leaf && !part?.hasEntries && chunk.valueCount !== this.rowGroups[group].rows)
        throw new Error(`it has ${chunk.valueCount} values in a row group of ${this.rowGroups[group].rows} rows`);
      if (!OMITS_DICTIONARY_HEADER.test(this.footer.createdBy)) return chunk;
      return { ...chunk, length: Math.min(chunk.length + MAX_DICTIONARY_HEADER_BYTES, this.source.size - chunk.start) };
    } catch (error) {
      throw this.damage(position, error);
    }
  }

  /** Whether the bounds that the file gives for a column are in the order of its type. */
  isOrdered(position: number): boolean {
    const { firstLeaf, leaf } = this.#field(position);
    const isDoubted = leaf?.type === 'FIXED_LEN_BYTE_ARRAY' && MISORDERS_DECIMALS.test(this.footer.createdBy);
    return !isDoubted && !this.footer.unordered.includes(firstLeaf);
  }

  /** Undefined for a nested column, and for the position -1. */
  zoneMap(group: number, position: number, chunk?: Chunk): ZoneMap | undefined {
    const leaf = position < 0 ? undefined : this.leaf(position);
    const zoneMap = leaf && zoneMapOf(chunk ?? this.chunk(group, position), leaf, this.isOrdered(position));
    // Writers differ in whether an empty list counts as a NULL.
    return zoneMap && this.partAt(position)?.hasEntries
      ? { ...zoneMap, mayHaveNulls: true, mayHaveValues: true }
      : zoneMap;
  }

  /**
   * Reads any column of a row group, to be decoded a page at a time. This is the general and slow way. It takes from
   * the allowance without giving all back, so pass a `rest()`. `room` gives an array that the next page may reuse.
   */
  async vectors(
    group: number,
    position: number,
    { source, notify, allowance }: Reading,
    room = (length: number): Int32Array => new Int32Array(length),
  ): Promise<Generator<IndexedVector>> {
    const chunks: ColumnChunk[] = [];
    for (const [nth, path] of this.#field(position).paths.entries()) {
      const meta = this.chunk(group, position, nth);
      // The footer may name the same bytes for any number of columns.
      allowance.take(meta.length, `${source.name}: the columns of a row group`);
      if (meta.codec === 'LZO') throw invalidFile(source.name, 'the codec LZO is not read');
      const decompress = meta.codec === 'UNCOMPRESSED' ? undefined : await loadBytesDecompressor(meta.codec);
      chunks.push({ meta, path, allowance, decompress, bytes: await source.read(meta.start, meta.length) });
    }
    return this.#decoded(group, position, chunks, notify, room);
  }

  /** The error for whatever went wrong in a column. */
  damage(position: number, error: unknown): Error {
    const place = this.#placeOf(position);
    return damaged(place, 'Parquet', placed(place, error));
  }

  *#decoded(
    group: number,
    position: number,
    chunks: readonly ColumnChunk[],
    notify: Notify,
    room: (length: number) => Int32Array,
  ): Generator<IndexedVector> {
    const leaf = this.leaf(position, notify);
    try {
      const { part } = this.#field(position);
      if (leaf) yield* flatVectors(chunks[0], leaf, room);
      else if (part?.levels) yield* levelVectors(chunks[0], part.levels);
      else if (part?.listedFrom) yield* flatListVectors(chunks[0], part, this.onRounding(position, notify));
      else if (part?.presentFrom) yield* presenceVectors(chunks[0], part.presentFrom);
      else
        yield* nestedVectors(
          this.#field(position),
          chunks,
          this.rowGroups[group].rows,
          this.onRounding(position, notify),
        );
    } catch (error) {
      throw this.damage(position, error);
    }
  }

  #placeOf(position: number): string {
    return `${this.source.name}, column "${this.columnAt(position).name}"`;
  }

  /** What tells of a value that has lost its last digits. */
  onRounding(position: number, notify: Notify): () => void {
    const notice = `${this.#placeOf(position)}: nanoseconds were cut to microseconds`;
    return () => notify(notice);
  }
}
