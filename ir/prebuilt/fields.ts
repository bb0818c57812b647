import type { FormatElement } from '../format.ts';
import type { Datum, Scalar } from '../scalar.ts';
import { JOIN_TEXTS, SPLIT_TEXTS } from './joined-texts.ts';
import type { PrivateMemory } from './private-memory.ts';

// JavaScript's values, to and from the records of prebuilt functions.

/** One field of some records that lie end to end. */
export interface Fields {
  readonly first: number;
  readonly stride: number;
  readonly count: number;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Short ASCII is copied sooner than the encoder is called. */
const SHORT_TEXT = 24;
/** Fewer texts are not worth joining, and neither are longer ones. */
const [MIN_JOINED_TEXTS, MAX_JOINED_LENGTH] = [8, 2 ** 20];

function copiesAsAscii(bytes: Uint8Array, address: number, text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x80) return false;
    bytes[address + at] = unit;
  }
  return true;
}

function writeText(memory: PrivateMemory, field: number, text: string): void {
  const { bytes, view } = memory;
  const room = 3 * text.length;
  const address = memory.take(room);
  const isCopied = text.length <= SHORT_TEXT && copiesAsAscii(bytes, address, text);
  const length = isCopied ? text.length : encoder.encodeInto(text, bytes.subarray(address, address + room)).written;
  memory.giveBack(address + length);
  view.setUint32(field, address, true);
  view.setUint32(field + 4, length, true);
}

/** Fails if a text holds a zero. */
function writesJoined(memory: PrivateMemory, { first, stride, count }: Fields, texts: readonly Scalar[]): boolean {
  const { view } = memory;
  writeText(memory, first, `${texts.join('\0')}\0`);
  const [address, length] = [view.getUint32(first, true), view.getUint32(first + 4, true)];
  const split = memory.exported(SPLIT_TEXTS.prebuilt, false);
  return split(0, address, first, first + count * stride, stride) === address + length;
}

function writeTexts(memory: PrivateMemory, fields: Fields, texts: readonly Scalar[]): void {
  const { first, stride, count } = fields;
  const { view } = memory;
  const isWorthJoining = count >= MIN_JOINED_TEXTS && texts.some((text) => text !== texts[0]);
  if (isWorthJoining && !String(texts[0]).includes('\0') && writesJoined(memory, fields, texts)) return;
  for (let row = 0, field = first; row < count; row++, field += stride) {
    if (row === 0 || texts[row] !== texts[row - 1]) writeText(memory, field, String(texts[row] ?? ''));
    else for (const at of [field, field + 4]) view.setInt32(at, view.getInt32(at - stride, true), true);
  }
}

/** A NULL is written as 0, or as an empty text. */
export function writeFields(
  memory: PrivateMemory,
  fields: Fields,
  kind: FormatElement,
  values: readonly Scalar[],
): void {
  const { view } = memory;
  if (kind === 'text') writeTexts(memory, fields, values);
  else
    for (let row = 0, field = fields.first; row < fields.count; row++, field += fields.stride) {
      const value = values[row] ?? 0;
      if (kind === 'f64') view.setFloat64(field, Number(value), true);
      else if (kind === 'i32') view.setInt32(field, Number(value), true);
      else view.setBigInt64(field, BigInt(value), true);
      if (kind === 'i128') view.setBigInt64(field + 8, BigInt(value) >> 64n, true);
    }
}

function readField({ bytes, view }: PrivateMemory, field: number, kind: FormatElement): Datum {
  switch (kind) {
    case 'text': {
      const address = view.getUint32(field, true);
      return decoder.decode(bytes.subarray(address, address + view.getUint32(field + 4, true)));
    }
    case 'f64':
      return view.getFloat64(field, true);
    case 'i32':
      return view.getInt32(field, true);
    case 'i64':
      return view.getBigInt64(field, true);
    case 'i128':
      return (view.getBigInt64(field + 8, true) << 64n) | view.getBigUint64(field, true);
  }
}

/** Nothing if a text holds a zero. */
function readJoined(memory: PrivateMemory, { first, stride, count }: Fields): string[] | undefined {
  let size = count;
  for (let row = 0; row < count; row++) size += memory.view.getUint32(first + row * stride + 4, true);
  if (size > MAX_JOINED_LENGTH) return undefined;
  const address = memory.take(size);
  memory.exported(JOIN_TEXTS.prebuilt, false)(0, address, first, first + count * stride, stride);
  const texts = decoder.decode(memory.bytes.subarray(address, address + size - 1)).split('\0', count + 1);
  return texts.length === count ? texts : undefined;
}

/** Each field must hold a value. */
export function readFields(memory: PrivateMemory, fields: Fields, kind: FormatElement): Datum[] {
  const { first, stride, count } = fields;
  const texts = kind === 'text' && count >= MIN_JOINED_TEXTS ? readJoined(memory, fields) : undefined;
  if (texts) return texts;
  const values: Datum[] = [];
  for (let row = 0; row < count; row++) values.push(readField(memory, first + row * stride, kind));
  return values;
}
