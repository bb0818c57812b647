import type { FileColumn, FooterView } from '../../../../ir/files.ts';
import { jsonOf } from '../../../../ir/json/javascript.ts';
import { formatScalar, type Scalar } from '../../../../ir/scalar.ts';
import { blobOf } from '../../../../ir/types/forms/blob.ts';
import { BIGINT, BLOB, BOOLEAN, type SqlType, typeName, VARCHAR } from '../../../../ir/types.ts';
import { viewOf } from '../../../bytes.ts';
import { decodeText } from '../../../utf8.ts';
import type { Rows } from '../../../vectors/vector.ts';
import { damaged } from '../../files/faults.ts';
import { checkedVector } from '../../interchange/decoding.ts';
import type { ParquetFile } from '../file.ts';
import { type SchemaElement, type SchemaTree, ThriftStruct } from '../library/metadata.ts';
import { CODECS, ENCODINGS, PHYSICAL_TYPES } from './enumerations.ts';
import { decodingOf, type LeafElement, type Physical } from './types.ts';

// A footer as tables, with the columns that DuckDB gives them. The numbers are those of the fields in parquet.thrift.
// What DuckDB holds in a map, a struct or a list is JSON here.

type ViewColumn<Row> = readonly [name: string, type: SqlType, valueOf: (row: Row) => Scalar | undefined];

/** One of the tables. */
export interface FooterTable {
  readonly columns: readonly FileColumn[];
  /** Damage is thrown as a SinterError. */
  rowsOf(file: ParquetFile): Rows;
}

function view<Row>(
  list: (file: ParquetFile, footer: ThriftStruct) => Row[],
  columns: readonly ViewColumn<Row>[],
): FooterTable {
  return {
    columns: [{ name: 'file_name', type: VARCHAR }, ...columns.map(([name, type]) => ({ name, type }))],
    rowsOf(file) {
      const { name } = file.source;
      try {
        const rows = list(file, ThriftStruct.of(file.footer.bytes));
        const vectors = columns.map(([, type, read]) =>
          checkedVector(type, rows.length, (at) => read(rows[at]) ?? null),
        );
        return { count: rows.length, vectors: [checkedVector(VARCHAR, rows.length, () => name), ...vectors] };
      } catch (error) {
        throw damaged(name, 'Parquet', error);
      }
    },
  };
}

const elementsOf = (tree: SchemaTree): LeafElement[] => [tree.element, ...tree.children.flatMap(elementsOf)];

function physicalOf(bytes: Uint8Array, { type }: SchemaElement): Physical {
  const view = viewOf(bytes);
  if (type === 'BOOLEAN') return view.getUint8(0) & 1;
  if (type === 'INT32') return view.getInt32(0, true);
  if (type === 'INT64') return view.getBigInt64(0, true);
  if (type === 'INT96') return (BigInt(view.getInt32(8, true)) << 64n) + view.getBigUint64(0, true);
  return type === 'FLOAT' ? view.getFloat32(0, true) : type === 'DOUBLE' ? view.getFloat64(0, true) : bytes;
}

/** A bound that is no value of its column, such as a text that was cut within a character, is shown as its bytes. */
function boundText(bytes: Uint8Array | undefined, leaf: LeafElement): string | undefined {
  if (!bytes) return undefined;
  try {
    const { type, decode } = decodingOf(leaf, () => {});
    const isLegible = type === BLOB && bytes.every((byte) => byte >= 0x20 && byte < 0x7f);
    return isLegible ? decodeText(bytes) : formatScalar(type, decode(physicalOf(bytes, leaf)));
  } catch {
    return formatScalar(BLOB, blobOf(bytes));
  }
}

function chunksOf({ schema }: ParquetFile, footer: ThriftStruct) {
  const leaves = schema.fields.flatMap(({ paths }) => paths.map((path) => path[path.length - 1].element));
  return footer.structs(4).flatMap((group, groupId) =>
    group.structs(1).map((chunk, columnId, { length }) => {
      const meta = chunk.struct(3);
      return { group, groupId, chunk, columnId, length, meta, statistics: meta.struct(12), leaf: leaves[columnId] };
    }),
  );
}

const BOX_SIDES = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax', 'mmin', 'mmax'];
const SHAPES = [
  'geometry',
  'point',
  'linestring',
  'polygon',
  'multipoint',
  'multilinestring',
  'multipolygon',
  'geometrycollection',
];
const DIMENSIONS = ['', '_z', '_m', '_zm'];

const CHUNKS = view(chunksOf, [
  ['row_group_id', BIGINT, ({ groupId }) => groupId],
  ['row_group_num_rows', BIGINT, ({ group }) => group.number(3)],
  ['row_group_num_columns', BIGINT, ({ length }) => length],
  ['row_group_bytes', BIGINT, ({ group }) => group.number(2)],
  ['column_id', BIGINT, ({ columnId }) => columnId],
  ['file_offset', BIGINT, ({ chunk }) => chunk.number(2)],
  ['num_values', BIGINT, ({ meta }) => meta.number(5)],
  ['path_in_schema', VARCHAR, ({ meta }) => meta.list<Uint8Array>(3).map(decodeText).join(', ')],
  ['type', VARCHAR, ({ meta }) => PHYSICAL_TYPES[Number(meta.number(1))]],
  ['stats_min', VARCHAR, ({ statistics, leaf }) => boundText(statistics.bytes(2), leaf)],
  ['stats_max', VARCHAR, ({ statistics, leaf }) => boundText(statistics.bytes(1), leaf)],
  ['stats_null_count', BIGINT, ({ statistics }) => statistics.number(3)],
  ['stats_distinct_count', BIGINT, ({ statistics }) => statistics.number(4)],
  ['stats_min_value', VARCHAR, ({ statistics, leaf }) => boundText(statistics.bytes(6), leaf)],
  ['stats_max_value', VARCHAR, ({ statistics, leaf }) => boundText(statistics.bytes(5), leaf)],
  ['compression', VARCHAR, ({ meta }) => CODECS[Number(meta.number(4))]],
  [
    'encodings',
    VARCHAR,
    ({ meta }) =>
      meta
        .list<number>(2)
        .map((id) => ENCODINGS[id] ?? id)
        .join(', '),
  ],
  ['index_page_offset', BIGINT, ({ meta }) => meta.number(10)],
  ['dictionary_page_offset', BIGINT, ({ meta }) => meta.number(11)],
  ['data_page_offset', BIGINT, ({ meta }) => meta.number(9)],
  ['total_compressed_size', BIGINT, ({ meta }) => meta.number(7)],
  ['total_uncompressed_size', BIGINT, ({ meta }) => meta.number(6)],
  [
    'key_value_metadata',
    VARCHAR,
    ({ meta }) => jsonOf(new Map(meta.structs(8).map((pair) => [pair.text(1), pair.text(2)]))),
  ],
  ['bloom_filter_offset', BIGINT, ({ meta }) => meta.number(14)],
  ['bloom_filter_length', BIGINT, ({ meta }) => meta.number(15)],
  ['min_is_exact', BOOLEAN, ({ statistics }) => statistics.number(8)],
  ['max_is_exact', BOOLEAN, ({ statistics }) => statistics.number(7)],
  ['row_group_compressed_bytes', BIGINT, ({ group }) => group.number(6)],
  [
    'geo_bbox',
    VARCHAR,
    ({ meta }) => {
      const box = meta.struct(17).struct(1);
      return box.has(1) ? jsonOf(new Map(BOX_SIDES.map((side, i) => [side, box.number(i + 1)]))) : null;
    },
  ],
  [
    'geo_types',
    VARCHAR,
    ({ meta }) =>
      meta.has(17)
        ? jsonOf(
            meta
              .struct(17)
              .list<number>(2)
              .map((id) => SHAPES[id % 1000] + DIMENSIONS[Math.floor(id / 1000)]),
          )
        : null,
  ],
]);

const UNITS = { MILLIS: 'MilliSeconds', MICROS: 'MicroSeconds', NANOS: 'NanoSeconds' };

/** As Thrift prints it. */
function logicalText({ logical_type: logical }: SchemaElement): string | undefined {
  if (!logical?.type) return undefined;
  const { type } = logical;
  const name = type === 'INTEGER' ? 'Int' : type === 'UUID' ? type : type[0] + type.slice(1).toLowerCase();
  if (logical.type === 'DECIMAL') return `DecimalType(scale=${logical.scale}, precision=${logical.precision})`;
  if (logical.type === 'INTEGER') return `IntType(bitWidth=${logical.bitWidth}, isSigned=${Number(logical.isSigned)})`;
  if (logical.type !== 'TIME' && logical.type !== 'TIMESTAMP') return `${name}Type()`;
  const units = Object.entries(UNITS).map(
    ([unit, word]) => `${unit}=${unit === logical.unit ? `${word}()` : '<null>'}`,
  );
  return `${name}Type(isAdjustedToUTC=${Number(logical.isAdjustedToUTC)}, unit=TimeUnit(${units.join(', ')}))`;
}

const ELEMENTS = view(
  ({ schema }) => {
    const flat = new Map(schema.fields.map(({ tree, leaf }) => [tree.element, leaf?.decoding]));
    return elementsOf(schema.root).map((element, id) => ({
      ...element,
      id,
      decoding: flat.get(element) ?? (element.type && decodingOf(element, () => {})),
    }));
  },
  [
    ['name', VARCHAR, ({ name }) => name],
    ['type', VARCHAR, ({ type }) => type],
    ['type_length', VARCHAR, ({ type_length }) => type_length],
    ['repetition_type', VARCHAR, ({ repetition_type }) => repetition_type],
    ['num_children', BIGINT, ({ num_children }) => num_children],
    ['converted_type', VARCHAR, ({ converted_type }) => converted_type],
    ['scale', BIGINT, ({ scale }) => scale],
    ['precision', BIGINT, ({ precision }) => precision],
    ['field_id', BIGINT, ({ field_id }) => field_id],
    ['logical_type', VARCHAR, logicalText],
    ['duckdb_type', VARCHAR, ({ decoding }) => decoding && typeName(decoding.type)],
    ['column_id', BIGINT, ({ id }) => id],
  ],
);

const ORDERS = ['TYPE_ORDER=TypeDefinedOrder()', 'IEEE_754_TOTAL_ORDER=IEEE754TotalOrder()'];

const FILES = view(
  (file, footer) => [{ file, footer }],
  [
    ['created_by', VARCHAR, ({ footer }) => footer.text(6)],
    ['num_rows', BIGINT, ({ footer }) => footer.number(3)],
    ['num_row_groups', BIGINT, ({ file }) => file.rowGroups.length],
    ['format_version', BIGINT, ({ footer }) => footer.number(1)],
    [
      'encryption_algorithm',
      VARCHAR,
      ({ footer }) => ['AES_GCM_V1', 'AES_GCM_CTR_V1'].find((_, i) => footer.struct(8).has(i + 1)),
    ],
    ['footer_signing_key_metadata', VARCHAR, ({ footer }) => footer.text(9)],
    ['file_size_bytes', BIGINT, ({ file }) => file.source.size],
    ['footer_size', BIGINT, ({ file }) => file.footer.bytes.length],
    [
      'column_orders',
      VARCHAR,
      ({ footer }) =>
        footer.has(7)
          ? jsonOf(footer.structs(7).map((order) => `ColumnOrder(${ORDERS.find((_, i) => order.has(i + 1)) ?? ''})`))
          : null,
    ],
  ],
);

const RECORDS = view(
  ({ footer }) => [...footer.records],
  [
    ['key', BLOB, ([key]) => blobOf(key)],
    ['value', BLOB, ([, value]) => value && blobOf(value)],
  ],
);

export const FOOTER_TABLES: Readonly<Record<FooterView, FooterTable>> = {
  chunks: CHUNKS,
  elements: ELEMENTS,
  files: FILES,
  records: RECORDS,
};
