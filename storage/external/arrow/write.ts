import type * as Flechette from '@uwdata/flechette';
import { expected, internalError, SinterError } from '../../../ir/errors.ts';
import type { FileColumn } from '../../../ir/files.ts';
import { unpack } from '../../../ir/nested.ts';
import { formatScalar } from '../../../ir/scalar.ts';
import { bytesOfBlob } from '../../../ir/types/forms/blob.ts';
import type { ArrowMapping } from '../../../ir/types/mappings.ts';
import { unpackInterval } from '../../../ir/types/time/interval.ts';
import { descriptionOf, elementTypeOf, familyOf, isNested, type NestedType, type SqlType } from '../../../ir/types.ts';
import { joined, viewOf } from '../../bytes.ts';
import { vectorOf } from '../../vectors/builder.ts';
import type { Rows, Vector } from '../../vectors/vector.ts';
import { TYPE_KEY } from '../interchange/recorded-types.ts';

/** Flechette, which callers load on demand. */
export type ArrowLibrary = typeof Flechette;

type Stored = Vector['values'][number];

/** The buffers of a batch, but for its validity. */
interface Buffers {
  readonly values: Uint8Array;
  readonly offsets?: Int32Array;
}

type BufferEncoder = (values: readonly Stored[] | Float64Array) => Buffers;

function bitmapOf(count: number, isSet: (row: number) => unknown): Uint8Array {
  const bitmap = new Uint8Array(Math.ceil(count / 8));
  for (let row = 0; row < count; row++) if (isSet(row)) bitmap[row >> 3] |= 1 << (row & 7);
  return bitmap;
}

const fixed =
  (width: number, put: (view: DataView, at: number, value: Stored) => void): BufferEncoder =>
  (values) => {
    const bytes = new Uint8Array(width * values.length);
    const view = viewOf(bytes);
    for (let row = 0; row < values.length; row++) put(view, width * row, values[row]);
    return { values: bytes };
  };

const variable =
  (encode: (text: string) => Uint8Array): BufferEncoder =>
  (values) => {
    const parts = Array.from(values as readonly Stored[], (value) => encode(String(value)));
    const offsets = new Int32Array(parts.length + 1);
    for (const [row, { length }] of parts.entries()) offsets[row + 1] = offsets[row] + length;
    return { values: joined(parts), offsets };
  };

const encoder = new TextEncoder();

const INT32 = fixed(4, (view, at, value) => view.setInt32(at, Number(value), true));
const INT64 = fixed(8, (view, at, value) => view.setBigInt64(at, BigInt(value), true));
const INT128 = fixed(16, (view, at, value) => {
  view.setBigInt64(at, BigInt(value), true);
  view.setBigInt64(at + 8, BigInt(value) >> 64n, true);
});
const MONTH_DAY_NANO = fixed(16, (view, at, value) => {
  const { months, days, micros } = unpackInterval(value);
  if (BigInt.asIntN(64, 1000n * micros) !== 1000n * micros) {
    throw new SinterError('OUT_OF_RANGE', 'Arrow has no INTERVAL of so many hours');
  }
  view.setInt32(at, months, true);
  view.setInt32(at + 4, days, true);
  view.setBigInt64(at + 8, 1000n * micros, true);
});

const INTEGERS = {
  8: fixed(1, (view, at, value) => view.setInt8(at, Number(value))),
  16: fixed(2, (view, at, value) => view.setInt16(at, Number(value), true)),
  32: INT32,
  64: INT64,
};
const FLOATS = {
  32: fixed(4, (view, at, value) => view.setFloat32(at, Number(value), true)),
  64: fixed(8, (view, at, value) => view.setFloat64(at, Number(value), true)),
};

function encodingOf(mapping: ArrowMapping, arrow: ArrowLibrary): [Flechette.DataType, BufferEncoder] {
  switch (mapping.type) {
    case 'nested':
      throw internalError('a nested type has no buffers of its own');
    case 'bool':
      return [arrow.bool(), (values) => ({ values: bitmapOf(values.length, (row) => values[row]) })];
    case 'int':
      return [arrow.int(mapping.bits), INTEGERS[mapping.bits]];
    case 'float':
      return [mapping.bits === 32 ? arrow.float32() : arrow.float64(), FLOATS[mapping.bits]];
    case 'decimal128':
      return [arrow.decimal128(mapping.precision, mapping.scale), INT128];
    case 'utf8':
      return [arrow.utf8(), variable((text) => encoder.encode(text))];
    case 'binary':
      return [arrow.binary(), variable(bytesOfBlob)];
    case 'dateDay':
      return [arrow.dateDay(), INT32];
    case 'timeMicrosecond':
      return [arrow.timeMicrosecond(), INT64];
    case 'timestampMicrosecond':
      return [arrow.timestamp(arrow.TimeUnit.MICROSECOND, mapping.timezone), INT64];
    case 'intervalMonthDayNano':
      return [arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO), MONTH_DAY_NANO];
    case 'fixedSizeBinary':
      return [
        arrow.fixedSizeBinary(mapping.bytes),
        (values) => ({ values: joined(Array.from(values, mapping.codec.encode)) }),
      ];
  }
}

function metadataOf(type: SqlType): Map<string, string> | undefined {
  const mapping = descriptionOf(type).arrow;
  if (!('extension' in mapping) || !mapping.extension) return undefined;
  return new Map(Object.entries({ 'ARROW:extension:name': mapping.extension, [TYPE_KEY]: type.kind }));
}

/** A type's field, and the way to make a batch of it from so many values. */
interface FieldWriter {
  readonly field: Flechette.Field;
  batchOf(vector: Vector, count: number): Flechette.Batch<unknown>;
}

type Layout = (
  values: readonly Stored[] | Float64Array,
) => Partial<Buffers> & { children?: Flechette.Batch<unknown>[] };

/** A struct has a child for each field, and a list or a map offsets into one child. */
function nestedLayoutOf(type: NestedType, arrow: ArrowLibrary): [Flechette.DataType, Layout] {
  if (type.kind === 'struct') {
    const writers = type.fields.map((field, i) => fieldWriter(field.name || `element${i + 1}`, field.type, arrow));
    const layout: Layout = (values) => {
      const rows = Array.from(values, (packed) => unpack(type, packed));
      const childOf = (i: number) =>
        vectorOf(
          type.fields[i].type,
          rows.map((fields) => fields[i] ?? null),
        );
      return { children: writers.map((writer, i) => writer.batchOf(childOf(i), rows.length)) };
    };
    return [arrow.struct(writers.map(({ field }) => field)), layout];
  }
  const writer = fieldWriter('item', elementTypeOf(type), arrow);
  const layout: Layout = (values) => {
    const rows = Array.from(values, (packed) => unpack(type, packed));
    const offsets = new Int32Array(rows.length + 1);
    for (const [row, { length }] of rows.entries()) offsets[row + 1] = offsets[row] + length;
    return { offsets, children: [writer.batchOf(vectorOf(elementTypeOf(type), rows.flat()), offsets[rows.length])] };
  };
  if (type.kind === 'list') return [arrow.list(writer.field), layout];
  const [key, value] = (writer.field.type as Flechette.StructType).children;
  return [arrow.map({ ...key, nullable: false }, value), layout];
}

function fieldWriter(name: string, sqlType: SqlType, arrow: ArrowLibrary): FieldWriter {
  const [type, layout] = isNested(sqlType)
    ? nestedLayoutOf(sqlType, arrow)
    : encodingOf(descriptionOf(sqlType).arrow, arrow);
  const spelled = (values: Vector['values']) =>
    sqlType.kind === 'enum' ? Array.from(values, (position) => formatScalar(sqlType, position)) : values;
  // What lies under a NULL may be anything.
  const filler = familyOf(sqlType) === 'text' ? '' : 0;
  return {
    field: arrow.field(name, type, true, metadataOf(sqlType)),
    batchOf({ values, nulls }, count) {
      const nullCount = nulls?.reduce((sum, flag) => sum + flag, 0) ?? 0;
      const validity = bitmapOf(nullCount > 0 ? count : 0, (row) => !nulls?.[row]);
      const filled = nulls ? Array.from(nulls, (isNull, row) => (isNull ? filler : values[row])) : values;
      return new arrow.Batch({ length: count, nullCount, type, validity, ...layout(spelled(filled)) });
    },
  };
}

/** Collects rows as record batches, and gives them in one of Arrow's two IPC formats. */
export class ArrowWriter {
  private readonly writers: readonly FieldWriter[];
  private readonly batches: Flechette.Batch<unknown>[][];

  constructor(
    private readonly arrow: ArrowLibrary,
    columns: readonly FileColumn[],
  ) {
    this.writers = columns.map(({ name, type }) => fieldWriter(name, type, arrow));
    this.batches = columns.map(() => []);
  }

  add({ count, vectors }: Rows): void {
    for (const [i, vector] of vectors.entries()) this.batches[i].push(this.writers[i].batchOf(vector, count));
  }

  finish(format: 'stream' | 'file'): Uint8Array {
    const { arrow, batches } = this;
    const fields = this.writers.map(({ field }) => field);
    const children = fields.map(({ type }, i) => new arrow.Column(batches[i], type));
    const table = new arrow.Table({ version: arrow.Version.V5, endianness: arrow.Endianness.Little, fields }, children);
    return expected(arrow.tableToIPC(table, { format }) ?? undefined, 'Arrow bytes');
  }
}
