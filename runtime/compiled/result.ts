import type { Field } from '../../codegen/abi/record.ts';
import type { Output } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import { copyBytes, decodeTexts } from '../../storage/utf8.ts';
import type { Rows, Vector } from '../../storage/vector.ts';
import { isNullAt, NUMBER_READERS } from './fields.ts';
import type { StoreState } from './stores/state.ts';

/** Some records, one of whose fields is being read. */
interface Cells {
  readonly memory: Memory;
  readonly count: number;
  /** The address of the first record's field, and the distance to the next. */
  readonly first: number;
  readonly stride: number;
  readonly nulls: Uint8Array | undefined;
}

/** Turns the records of the result's store into columns. Only here do dictionary codes become text. */
export function readResult(
  memory: Memory,
  store: StoreState,
  start: number,
  end: number,
  outputs: readonly Output[],
): Rows {
  const { layout } = store;
  const count = Math.max(end - start, 0);
  const records = store.get('records') + start * layout.size;
  const vectors = outputs.map(({ type, column, dictionary }): Vector => {
    const field = layout.field(column);
    const nulls = readNulls(memory.view, field, records, count, layout.size);
    const cells = { memory, count, first: records + field.offset, stride: layout.size, nulls };
    if (field.storage === 'text') return { type, nulls, values: readTexts(cells) };
    const values = readNumbers(cells, NUMBER_READERS[field.storage]);
    if (!dictionary) return { type, nulls, values };
    const entries = new Array<string>(count);
    for (let row = 0; row < count; row++) entries[row] = String(dictionary.values[Number(values[row])]);
    return { type, nulls, values: entries };
  });
  return { count, vectors };
}

function readNulls(
  view: DataView,
  field: Field,
  records: number,
  count: number,
  stride: number,
): Uint8Array | undefined {
  if (field.present === undefined) return undefined;
  const nulls = new Uint8Array(count);
  for (let row = 0; row < count; row++) nulls[row] = Number(isNullAt(view, field, records + row * stride));
  return nulls.includes(1) ? nulls : undefined;
}

function readNumbers(
  { memory: { view }, count, first, stride, nulls }: Cells,
  read: (typeof NUMBER_READERS)['i64'],
): Float64Array | bigint[] {
  const valueAt = (row: number) => (nulls?.[row] ? 0 : read(view, first + row * stride));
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

function readTexts({ memory: { view, bytes }, count, first, stride, nulls }: Cells): string[] {
  const texts: string[] = [];
  while (texts.length < count) {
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
  }
  return texts;
}
