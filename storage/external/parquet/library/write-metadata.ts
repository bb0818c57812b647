import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { FileColumn, PageCodec } from '../../../../ir/files.ts';
import { descriptionOf, type SqlType } from '../../../../ir/types.ts';
import { rowsIn } from '../../../row-counts.ts';
import { leafKeyOf, recordedJson, typeKeyOf } from '../../interchange/recorded-types.ts';
import type { ChunkSummary } from '../write/chunk.ts';
import { type WrittenField, writtenField } from '../write/striping.ts';

// The only use of hyparquet-writer, which spells page headers and footers in Thrift.

// It has a copy of hyparquet of its own, whose types differ from ours.
type Metadata = Parameters<typeof writeMetadata>[1];
type SchemaElement = Metadata['schema'][number];
type RowGroup = Metadata['row_groups'][number];
type ColumnChunk = RowGroup['columns'][number];

export interface WrittenPage {
  readonly kind: 'dictionary' | 'codes' | 'plain';
  /** Its entries, or its rows. */
  readonly count: number;
  readonly size: number;
  readonly compressedSize: number;
}

/** A column chunk, and its place in the file. */
export interface PlacedChunk extends ChunkSummary {
  readonly offset: number;
  readonly bytes: number;
}

export interface WrittenGroup {
  readonly rows: number;
  readonly chunks: readonly PlacedChunk[];
}

/** A longer text's bounds are cut to this length: the least as it is, and the greatest rounded up. */
const BOUND_BYTES = 64;

export function pageHeaderBytes({ kind, count, size, compressedSize }: WrittenPage): Uint8Array {
  const writer = new ByteWriter(64);
  const sizes = { uncompressed_page_size: size, compressed_page_size: compressedSize };
  const values = { num_values: count, encoding: kind === 'codes' ? 'RLE_DICTIONARY' : 'PLAIN' } as const;
  const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
  writePageHeader(
    writer,
    kind === 'dictionary'
      ? { type: 'DICTIONARY_PAGE', ...sizes, dictionary_page_header: values }
      : { type: 'DATA_PAGE', ...sizes, data_page_header: { ...values, ...levels } },
  );
  return writer.getBytes();
}

interface WrittenLeaf {
  readonly path: string[];
  readonly type: SqlType;
}

function leavesOf({ name, type, children }: WrittenField): WrittenLeaf[] {
  if (type) return [{ path: [name], type }];
  return children.flatMap(leavesOf).map((leaf) => ({ ...leaf, path: [name, ...leaf.path] }));
}

function elementsOf({ name, repetition, type, annotation, children }: WrittenField): SchemaElement[] {
  const field = { name, repetition_type: repetition };
  if (type) return [{ ...field, ...descriptionOf(type).parquet.element }];
  const annotations = annotation && { converted_type: annotation, logical_type: { type: annotation } };
  return [{ ...field, ...annotations, num_children: children.length }, ...children.flatMap(elementsOf)];
}

function columnChunkOf(chunk: PlacedChunk, { path, type }: WrittenLeaf, codec: PageCodec): ColumnChunk {
  const { offset, bytes, dictionaryBytes, uncompressedBytes, nullCount, bounds } = chunk;
  return {
    file_offset: 0n,
    meta_data: {
      type: descriptionOf(type).parquet.element.type,
      encodings: dictionaryBytes > 0 ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN', 'RLE'],
      path_in_schema: path,
      codec,
      num_values: BigInt(chunk.count),
      total_uncompressed_size: BigInt(uncompressedBytes),
      total_compressed_size: BigInt(bytes),
      data_page_offset: BigInt(offset + dictionaryBytes),
      dictionary_page_offset: dictionaryBytes > 0 ? BigInt(offset) : undefined,
      statistics: { null_count: BigInt(nullCount), min_value: bounds?.[0], max_value: bounds?.[1] },
    },
  };
}

/** The types that the schema alone would not give back. */
function recordsOf(field: WrittenField): { key: string; value: string }[] {
  const { name, type } = field;
  if (type)
    return descriptionOf(type).parquet.codec || recordedJson(type.kind)
      ? [{ key: typeKeyOf(name), value: type.kind }]
      : [];
  return leavesOf(field).flatMap(({ type: { kind } }, nth) =>
    recordedJson(kind) ? { key: leafKeyOf(name, nth), value: kind } : [],
  );
}

/** The footer and its length. It declares that each column's bounds follow the order of its type. */
export function footerBytes(columns: readonly FileColumn[], groups: readonly WrittenGroup[], codec: PageCodec) {
  const fields = columns.map(({ name, type }) => writtenField(name, type));
  const leaves = fields.flatMap(leavesOf);
  const rowGroupOf = ({ rows, chunks }: WrittenGroup): RowGroup => ({
    columns: chunks.map((chunk, at) => columnChunkOf(chunk, leaves[at], codec)),
    num_rows: BigInt(rows),
    file_offset: BigInt(chunks[0].offset),
    total_byte_size: BigInt(chunks.reduce((sum, { uncompressedBytes }) => sum + uncompressedBytes, 0)),
    total_compressed_size: BigInt(chunks.reduce((sum, { bytes }) => sum + bytes, 0)),
  });
  const records = fields.flatMap(recordsOf);
  const writer = new ByteWriter();
  const metadata = {
    version: 2,
    created_by: 'Sinter',
    schema: [{ name: 'root', num_children: fields.length }, ...fields.flatMap(elementsOf)],
    num_rows: BigInt(rowsIn(groups)),
    row_groups: groups.map(rowGroupOf),
    key_value_metadata: records.length > 0 ? records : undefined,
    metadata_length: 0,
  };
  writeMetadata(writer, metadata, BOUND_BYTES);
  return writer.getBytes();
}
