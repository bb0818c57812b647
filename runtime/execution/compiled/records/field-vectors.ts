import type { RecordField } from '../../../../codegen/abi/record.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import type { Memory } from '../../../../storage/memory/memory.ts';
import { decodeText, decodeTexts } from '../../../../storage/utf8.ts';
import type { Arena } from '../arena.ts';
import { isNullAt, NUMBER_READERS, NUMBER_WRITERS } from './fields.ts';

// One field of several records, as an array of scalars. Texts cross in one piece, because a call of the decoder or the
// encoder costs as much as hundreds of bytes.

/** The addresses of some records. */
export type Addresses = Uint32Array;

/** An array that starts with NULLs never changes its representation, which keeps the loops over it quick. */
export const newScalars = (count: number): Scalar[] => new Array<Scalar>(count).fill(null);

/** Longer texts cross one by one. */
const MAX_JOINED_LENGTH = 2 ** 20;

export function readField(memory: Memory, field: RecordField, records: Addresses): Scalar[] {
  const { view } = memory;
  const { storage, offset, present } = field;
  const values: Scalar[] = storage === 'text' ? readTexts(memory, field, records) : newScalars(records.length);
  if (storage !== 'text') {
    const read = NUMBER_READERS[storage];
    for (let row = 0; row < records.length; row++) values[row] = read(view, records[row] + offset);
  }
  if (present === undefined) return values;
  for (let row = 0; row < records.length; row++) if (isNullAt(view, field, records[row])) values[row] = null;
  return values;
}

function readTexts({ view, bytes }: Memory, field: RecordField, records: Addresses): string[] {
  const addressIn = (record: number) => view.getUint32(record + field.offset, true);
  const lengthIn = (record: number) =>
    isNullAt(view, field, record) ? 0 : view.getUint32(record + field.offset + 4, true);
  const total = records.reduce((sum, record) => sum + lengthIn(record), 0);
  if (records.length === 1 || total > MAX_JOINED_LENGTH)
    return Array.from(records, (record) => readText(bytes, addressIn(record), lengthIn(record)));
  const bounds = new Uint32Array(records.length + 1);
  const joined = new DataView(new ArrayBuffer(total + 4));
  for (let row = 0, end = 0; row < records.length; row++) {
    const address = addressIn(records[row]);
    const length = lengthIn(records[row]);
    for (let at = 0; at < length; at += 4) joined.setInt32(end + at, view.getInt32(address + at, true), true);
    end += length;
    bounds[row + 1] = end;
  }
  const texts = new Array<string>(records.length);
  decodeTexts(new Uint8Array(joined.buffer), bounds, texts);
  return texts;
}

/** Up to this many bytes, putting ASCII together is quicker than calling the decoder. */
const SHORT_TEXT_BYTES = 256;

function readText(bytes: Uint8Array, address: number, length: number): string {
  if (length <= SHORT_TEXT_BYTES) {
    const codes = new Array<number>(length);
    let at = 0;
    for (; at < length && bytes[address + at] < 0x80; at++) codes[at] = bytes[address + at];
    if (at === length) return String.fromCharCode(...codes);
  }
  return decodeText(bytes.slice(address, address + length));
}

export function writeField(
  memory: Memory,
  field: RecordField,
  records: Addresses,
  values: readonly Scalar[],
  arena: Arena,
): void {
  const { storage, offset, present } = field;
  if (storage === 'text')
    writeTexts(
      memory,
      offset,
      records,
      values.map((value) => String(value ?? '')),
      arena,
    );
  const { view } = memory;
  if (storage !== 'text') {
    const write = NUMBER_WRITERS[storage];
    for (let row = 0; row < records.length; row++) write(view, records[row] + offset, values[row] ?? 0);
  }
  if (present === undefined) return;
  for (let row = 0; row < records.length; row++) view.setUint8(records[row] + present, values[row] === null ? 0 : 1);
}

const encoder = new TextEncoder();

/** Only in ASCII does the length of each text tell where it ends in the joined bytes. */
function writeTexts(memory: Memory, offset: number, records: Addresses, texts: readonly string[], arena: Arena): void {
  const total = texts.reduce((sum, { length }) => sum + length, 0);
  const joined = texts.length > 1 && total <= MAX_JOINED_LENGTH ? encoder.encode(texts.join('')) : undefined;
  if (joined?.length !== total) {
    for (let row = 0; row < records.length; row++) arena.addAt(records[row] + offset, texts[row]);
    return;
  }
  let address = arena.take(total);
  const { bytes, view } = memory;
  bytes.set(joined, address);
  for (let row = 0; row < records.length; row++) {
    view.setUint32(records[row] + offset, address, true);
    view.setUint32(records[row] + offset + 4, texts[row].length, true);
    address += texts[row].length;
  }
}
