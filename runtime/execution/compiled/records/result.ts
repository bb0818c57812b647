import type { PackedField, RecordField } from '../../../../codegen/abi/record.ts';
import { internalError } from '../../../../ir/errors.ts';
import type { OutputColumn } from '../../../../ir/pipelines/program.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Datum } from '../../../../ir/scalar.ts';
import { copyBytes } from '../../../../storage/bytes.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import { decodeTexts } from '../../../../storage/utf8.ts';
import { compactDatum, type Rows, type Vector } from '../../../../storage/vectors/vector.ts';
import { decodeOutput } from '../../decode-output.ts';
import { inSlices } from '../../slices.ts';
import type { StoreState } from '../stores/state.ts';
import { isNullAt, NUMBER_READERS, readCode } from './fields.ts';

/** Some records: the address of the first, and the distance to the next. */
interface Records {
  readonly memory: Memory;
  readonly count: number;
  readonly first: number;
  readonly stride: number;
}

/**
 * Turns records of the result's store into columns. Only here do dictionary codes become values. The memory may be
 * replaced at any pause, so no view of it is kept across one.
 */
export function* readResult(
  memory: Memory,
  store: StoreState,
  start: number,
  end: number,
  outputs: readonly OutputColumn[],
): Resumable<Rows> {
  const { layout } = store;
  const count = Math.max(end - start, 0);
  const records = { memory, count, first: store.get('records') + start * layout.size, stride: layout.size };
  const vectors: Vector[] = [];
  for (const output of outputs) {
    vectors.push(yield* readVector(records, layout.field(output.column), output));
    yield 0;
  }
  return { count, vectors };
}

function* readVector(
  records: Records,
  field: RecordField | PackedField,
  { type, dictionary }: OutputColumn,
): Resumable<Vector> {
  const nulls = yield* readNulls(records, field);
  if (field.storage === 'text') {
    return { type, values: yield* readTexts({ ...records, first: records.first + field.offset }, nulls), nulls };
  }
  const values = yield* readNumbers(records, field, nulls);
  return { type, values: dictionary ? yield* decodeOutput(dictionary, values, nulls) : values, nulls };
}

function* readNulls(records: Records, field: RecordField | PackedField): Resumable<Uint8Array | undefined> {
  if (field.storage === 'bits' ? !field.nullable : field.present === undefined) return undefined;
  const { memory, count, first, stride } = records;
  const nulls = new Uint8Array(count);
  let hasNull = false;
  yield* inSlices(count, (start, end) => {
    const { view } = memory;
    for (let row = start, record = first + start * stride; row < end; row++, record += stride) {
      if (field.storage === 'bits' ? readCode(view, field, record) !== 0 : !isNullAt(view, field, record)) continue;
      nulls[row] = 1;
      hasNull = true;
    }
  });
  return hasNull ? nulls : undefined;
}

export function numberReader(view: DataView, field: RecordField | PackedField): (record: number) => number | bigint {
  if (field.storage === 'bits') {
    const base = Number(field.base);
    return (record) => readCode(view, field, record) + base;
  }
  if (field.storage === 'text') throw internalError('text was read as a number');
  const read = NUMBER_READERS[field.storage];
  return (record) => read(view, record + field.offset);
}

function* readNumbers(
  records: Records,
  field: RecordField | PackedField,
  nulls: Uint8Array | undefined,
): Resumable<Vector['values']> {
  const { memory, count, first, stride } = records;
  const valuesOf = (view: DataView) => {
    const read = numberReader(view, field);
    return (row: number) => (nulls?.[row] ? 0 : read(first + row * stride));
  };
  const numbers = new Float64Array(count);
  let areSafe = true;
  yield* inSlices(count, (start, end) => {
    const numberAt = valuesOf(memory.view);
    for (let row = start; row < end && areSafe; row++) {
      const value = numberAt(row);
      if (typeof value === 'bigint') areSafe = false;
      else numbers[row] = value;
    }
  });
  if (areSafe) return numbers;
  const boxed = new Array<Datum>(count);
  yield* inSlices(count, (start, end) => {
    const numberAt = valuesOf(memory.view);
    for (let row = start; row < end; row++) boxed[row] = compactDatum(numberAt(row));
  });
  return boxed;
}

/** Text is decoded in batches of about this many bytes, far below the longest string. */
const BATCH_BYTES = 2 ** 20;
/** Empty texts and NULLs have no bytes, so their number is bounded too. */
const BATCH_TEXTS = 2 ** 16;

function* readTexts({ memory, count, first, stride }: Records, nulls: Uint8Array | undefined): Resumable<string[]> {
  const texts = new Array<string>(count);
  for (let start = 0; start < count; ) {
    const { view, bytes } = memory;
    const bounds = [0];
    for (let row = start, end = 0; row < Math.min(count, start + BATCH_TEXTS) && end < BATCH_BYTES; row++) {
      end += nulls?.[row] ? 0 : view.getUint32(first + row * stride + 4, true);
      bounds.push(end);
    }
    const batch = new Uint8Array(bounds[bounds.length - 1]);
    for (let at = 0; at < bounds.length - 1; at++) {
      const address = view.getUint32(first + (start + at) * stride, true);
      copyBytes(bytes, address, address + bounds[at + 1] - bounds[at], batch, bounds[at]);
    }
    const decoded: string[] = [];
    decodeTexts(batch, Uint32Array.from(bounds), decoded);
    for (const text of decoded) texts[start++] = text;
    yield 0;
  }
  return texts;
}
