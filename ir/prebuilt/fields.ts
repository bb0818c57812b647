import { utf8Length, wellFormed } from '../characters.ts';
import type { FormatElement } from '../format.ts';
import type { Datum, Scalar } from '../scalar.ts';
import { JOIN_TEXTS, SPLIT_TEXTS, UNITS_IN_FIELD } from './joined-texts.ts';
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

/** Short ASCII is copied sooner than the encoder or the decoder is called. */
const SHORT_TEXT = 36;
/** An array for each of those lengths. */
const UNITS = Array.from({ length: SHORT_TEXT + 1 }, (_, length) => new Array<number>(length).fill(0));
/** Room for a longer text is measured, and not taken for the worst case. */
const LONG_TEXT = 2 ** 20;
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
  const room = text.length > LONG_TEXT ? utf8Length(wellFormed(text)) : 3 * text.length;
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
  writeText(memory, first, texts.join('\0'));
  const [address, length] = [view.getUint32(first, true), view.getUint32(first + 4, true)];
  memory.bytes[address + length] = 0;
  memory.giveBack(address + length + 1);
  const split = memory.exported(SPLIT_TEXTS, false);
  return split(0, address, first, first + count * stride, stride) === address + length + 1;
}

/** A NULL is written as 0, or as an empty text. */
export function writeField(memory: PrivateMemory, field: number, kind: FormatElement, scalar: Scalar): void {
  const { view } = memory;
  const value = scalar ?? 0;
  if (kind === 'text') writeText(memory, field, String(scalar ?? ''));
  else if (kind === 'f64') view.setFloat64(field, Number(value), true);
  else if (kind === 'i32') view.setInt32(field, Number(value), true);
  else if (typeof value === 'number') {
    // Making a bigint would take longer than most functions do.
    const words = [value, Math.floor(value / 2 ** 32), value < 0 ? -1 : 0];
    for (let at = 0; at < 4; at++) view.setInt32(field + 4 * at, words[Math.min(at, 2)], true);
  } else {
    view.setBigInt64(field, BigInt(value), true);
    if (kind === 'i128') view.setBigInt64(field + 8, BigInt(value) >> 64n, true);
  }
}

export function writeFields(
  memory: PrivateMemory,
  fields: Fields,
  kind: FormatElement,
  values: readonly Scalar[],
): void {
  const { first, stride, count } = fields;
  const isWorthJoining = kind === 'text' && count >= MIN_JOINED_TEXTS && !String(values[0]).includes('\0');
  if (isWorthJoining && writesJoined(memory, fields, values)) return;
  for (let row = 0; row < count; row++) writeField(memory, first + row * stride, kind, values[row]);
}

/** With a stride of 0, one field is copied to all. */
export function copyFields({ words }: PrivateMemory, from: Fields, to: Fields): void {
  const [fromStep, toStep] = [from.stride >> 2, to.stride >> 2];
  for (let row = 0, source = from.first >> 2, target = to.first >> 2; row < to.count; row++) {
    for (let word = 0; word < 4; word++) words[target + word] = words[source + word];
    source += fromStep;
    target += toStep;
  }
}

function readText(bytes: Uint8Array, address: number, length: number): string {
  const units = UNITS[length];
  let bits = 0;
  for (let at = 0; units && at < length; at++) {
    units[at] = bytes[address + at];
    bits |= units[at];
  }
  return units && bits < 0x80
    ? String.fromCharCode.apply(null, units)
    : decoder.decode(bytes.subarray(address, address + length));
}

export function readField({ bytes, view }: PrivateMemory, field: number, kind: FormatElement): Datum {
  switch (kind) {
    case 'text':
      return readText(bytes, view.getUint32(field, true), view.getUint32(field + 4, true));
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

/** Nothing if the texts are too long to join. */
function readJoined(memory: PrivateMemory, { first, stride, count }: Fields): string[] | undefined {
  const { words, bytes } = memory;
  let size = 0;
  for (let row = 0; row < count; row++) size += words[(first + row * stride + 4) >> 2];
  if (size > MAX_JOINED_LENGTH) return undefined;
  const address = memory.take(size);
  const texts = new Array<string>(count).fill('');
  for (const isAscii of [1, 0]) {
    const end = memory.exported(JOIN_TEXTS, false)(0, address, first, first + count * stride, stride, isAscii);
    const joined = decoder.decode(bytes.subarray(address, end));
    for (let row = 0, start = 0; row < count; row++) {
      const units = words[(first + row * stride + UNITS_IN_FIELD) >> 2];
      if (units <= 0) continue;
      texts[row] = joined.substring(start, start + units);
      start += units;
    }
    if (end === address + size) break;
  }
  return texts;
}

/** Each field must hold a value. */
export function readFields(memory: PrivateMemory, fields: Fields, kind: FormatElement): Datum[] {
  const { first, stride, count } = fields;
  const texts = kind === 'text' && count >= MIN_JOINED_TEXTS ? readJoined(memory, fields) : undefined;
  if (texts) return texts;
  const values = new Array<Datum>(count);
  for (let row = 0; row < count; row++) values[row] = readField(memory, first + row * stride, kind);
  return values;
}
