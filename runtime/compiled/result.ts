import type { Field, PackedField } from '../../codegen/abi/record.ts';
import { internalError } from '../../ir/errors.ts';
import type { Output } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import { copyBytes, decodeTexts } from '../../storage/utf8.ts';
import type { Rows, Vector } from '../../storage/vector.ts';
import { isNullAt, NUMBER_READERS, readCode } from './fields.ts';
import type { StoreState } from './stores/state.ts';

/** Some records: the address of the first, and the distance to the next. */
interface Records {
  readonly memory: Memory;
  readonly count: number;
  readonly first: number;
  readonly stride: number;
}

/** Work that pauses now and then, so that a large result does not hold up the event loop. */
type Pausing<T> = Generator<0, T, void>;

/** Turns records of the result's store into columns. Only here do dictionary codes become text. */
export function* readResult(
  memory: Memory,
  store: StoreState,
  start: number,
  end: number,
  outputs: readonly Output[],
): Pausing<Rows> {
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

function* readVector(records: Records, field: Field | PackedField, { type, dictionary }: Output): Pausing<Vector> {
  const nulls = readNulls(records, field);
  if (field.storage === 'text') {
    return { type, nulls, values: yield* readTexts({ ...records, first: records.first + field.offset }, nulls) };
  }
  const values = readNumbers(records, field, nulls);
  if (!dictionary) return { type, nulls, values };
  const entries = new Array<string>(records.count);
  for (let row = 0; row < records.count; row++) entries[row] = String(dictionary.values[Number(values[row])]);
  return { type, nulls, values: entries };
}

function readNulls(
  { memory: { view }, count, first, stride }: Records,
  field: Field | PackedField,
): Uint8Array | undefined {
  if (field.storage === 'bits' ? !field.nullable : field.present === undefined) return undefined;
  const nulls = new Uint8Array(count);
  for (let row = 0, record = first; row < count; row++, record += stride) {
    nulls[row] = Number(field.storage === 'bits' ? readCode(view, field, record) === 0 : isNullAt(view, field, record));
  }
  return nulls.includes(1) ? nulls : undefined;
}

function numberReader(view: DataView, field: Field | PackedField): (record: number) => number | bigint {
  if (field.storage === 'bits') {
    const base = Number(field.base);
    return (record) => readCode(view, field, record) + base;
  }
  if (field.storage === 'text') throw internalError('text was read as a number');
  const read = NUMBER_READERS[field.storage];
  return (record) => read(view, record + field.offset);
}

function readNumbers(
  { memory, count, first, stride }: Records,
  field: Field | PackedField,
  nulls: Uint8Array | undefined,
): Float64Array | bigint[] {
  const read = numberReader(memory.view, field);
  const valueAt = (row: number) => (nulls?.[row] ? 0 : read(first + row * stride));
  const values = new Float64Array(count);
  for (let row = 0; row < count; row++) {
    const value = valueAt(row);
    if (typeof value === 'bigint') return Array.from(values, (_, each) => BigInt(valueAt(each)));
    values[row] = value;
  }
  return values;
}

/** Text is decoded in batches of about this many bytes, far below the longest string. */
const BATCH_BYTES = 2 ** 20;

function* readTexts({ memory, count, first, stride }: Records, nulls: Uint8Array | undefined): Pausing<string[]> {
  const texts: string[] = [];
  while (texts.length < count) {
    const { view, bytes } = memory;
    const start = texts.length;
    const bounds = [0];
    for (let row = start, end = 0; row < count && end < BATCH_BYTES; row++) {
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
    for (const text of decoded) texts.push(text);
    yield 0;
  }
  return texts;
}
