import type { Datum, Scalar } from '../../scalar.ts';
import type { PhysicalForm } from '../description.ts';

// Within a query, a list, a struct or a map is one text: its elements end to end. Each starts with a header byte.
//
//   integer   0x40 + n, or 0x3f - n if negative; then the n lowest digits of 7 bits, the highest first
//   double    the integer that its bits spell, with the sign of the double
//   text      0x02, the UTF-8 with 00 as 01 01 and 01 as 01 02, 0x00
//   nested    0x03, its own elements, 0x00
//   NULL      0x7f
//
// Each value has one spelling, and the order of the bytes is the order of the values. So the engines compare, hash,
// sort and spill nested values as they do any text, and to join two lists is to join their texts. All but the users'
// text is ASCII, so the whole is valid UTF-8. An element can be skipped without knowing its type.

export const HEADER = { close: 0x00, escape: 0x01, text: 0x02, nested: 0x03, zero: 0x40, null: 0x7f } as const;

export const DIGIT_BITS = 7;
const RADIX = 2 ** DIGIT_BITS;

/** A double holds an integer of so many digits. */
const SAFE_DIGITS = 7;

export const PACKED_NULL = '\x7f';
export const PACKED_TRUE = '\x41\x01';

const digitCount = (header: number): number => (header < HEADER.zero ? HEADER.zero - 1 - header : header - HEADER.zero);

const headerOf = (isNegative: boolean, digits: number): string =>
  String.fromCharCode(isNegative ? HEADER.zero - 1 - digits : HEADER.zero + digits);

function packNumber(integer: number): string {
  let digits = '';
  for (let rest = integer; rest !== 0 && rest !== -1; rest = Math.floor(rest / RADIX))
    digits = String.fromCharCode(rest & (RADIX - 1)) + digits;
  return headerOf(integer < 0, digits.length) + digits;
}

function packBigint(integer: bigint): string {
  if (Number.isSafeInteger(Number(integer))) return packNumber(Number(integer));
  let digits = '';
  for (let rest = integer; rest !== 0n && rest !== -1n; rest >>= 7n)
    digits = String.fromCharCode(Number(rest & 127n)) + digits;
  return headerOf(integer < 0n, digits.length) + digits;
}

/** No integer of 64 bits takes more bytes. */
export const MAX_PACKED_INT64 = 10;

/** Writes such an integer, given as two words, and returns its end. */
export function writePackedInteger(bytes: Uint8Array, start: number, high: number, low: number): number {
  const sign = high >> 31;
  const bits = high !== sign ? 64 - Math.clz32(high ^ sign) : 32 - Math.clz32(low ^ sign);
  const digits = ((bits + DIGIT_BITS - 1) / DIGIT_BITS) | 0;
  bytes[start] = HEADER.zero + (digits ^ sign);
  for (let at = start + digits, upper = high, lower = low; at > start; at--, upper >>= DIGIT_BITS) {
    bytes[at] = lower & (RADIX - 1);
    lower = (lower >>> DIGIT_BITS) | (upper << (32 - DIGIT_BITS));
  }
  return start + digits + 1;
}

const DOUBLE = new Float64Array(1);
const BITS = new BigInt64Array(DOUBLE.buffer);

/** The one NaN that is kept, which exceeds every number. */
export const NAN_BITS = 0x7ff8n << 48n;

function packDouble(double: number): string {
  DOUBLE[0] = Math.abs(double);
  return packBigint(Number.isNaN(double) ? NAN_BITS : double < 0 ? -BITS[0] : BITS[0]);
}

const escaped = (text: string): string =>
  text.includes('\0') || text.includes('\x01')
    ? text.replaceAll('\x01', '\x01\x02').replaceAll('\0', '\x01\x01')
    : text;

/** A value as an element. */
export function packElement({ family, isPacked }: PhysicalForm, value: Scalar): string {
  if (value === null) return PACKED_NULL;
  if (typeof value === 'string') return isPacked ? `\x03${value}\0` : `\x02${escaped(value)}\0`;
  if (family === 'float') return packDouble(Number(value));
  return typeof value === 'number' ? packNumber(value) : packBigint(value);
}

/** Where the element that starts at a place ends. */
export function elementEnd(packed: string, start: number): number {
  let [at, depth] = [start, 0];
  do {
    const header = packed.charCodeAt(at++);
    if (header === HEADER.text) at = packed.indexOf('\0', at) + 1 || packed.length;
    else if (header === HEADER.nested) depth++;
    else if (header === HEADER.close) depth--;
    else if (header !== HEADER.null) at += digitCount(header);
  } while (depth > 0 && at < packed.length);
  return at;
}

function readInteger(packed: string, start: number, end: number): number | bigint {
  let small = packed.charCodeAt(start) < HEADER.zero ? -1 : 0;
  let at = start + 1;
  for (const stop = Math.min(end, at + SAFE_DIGITS); at < stop; at++) small = small * RADIX + packed.charCodeAt(at);
  if (at === end) return small;
  let large = BigInt(small);
  for (; at < end; at++) large = (large << 7n) + BigInt(packed.charCodeAt(at));
  return large;
}

function readDatum({ family, isPacked, isWide }: PhysicalForm, packed: string, start: number, end: number): Datum {
  if (family === 'text') {
    const text = packed.slice(start + 1, end - 1);
    if (isPacked || !text.includes('\x01')) return text;
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they are the escapes
    return text.replace(/\x01[\x01\x02]/g, (pair) => String.fromCharCode(pair.charCodeAt(1) - 1));
  }
  const integer = readInteger(packed, start, end);
  if (family === 'exact') return isWide ? BigInt(integer) : Number(integer);
  BITS[0] = BigInt(integer < 0 ? -integer : integer);
  return integer < 0 ? -DOUBLE[0] : DOUBLE[0];
}

/** The value of the element between two places. */
export const readElement = (form: PhysicalForm, packed: string, start: number, end: number): Scalar =>
  packed.charCodeAt(start) === HEADER.null ? null : readDatum(form, packed, start, end);

/** What `visit` makes of each element, given its place and its number. */
export function mapElements<T>(packed: string, visit: (start: number, end: number, index: number) => T): T[] {
  const results: T[] = [];
  for (let start = 0; start < packed.length; ) {
    const end = elementEnd(packed, start);
    results.push(visit(start, end, results.length));
    start = end;
  }
  return results;
}

export const splitElements = (packed: string): string[] =>
  mapElements(packed, (start, end) => packed.slice(start, end));

export function countElements(packed: string): number {
  let count = 0;
  for (let at = 0; at < packed.length; at = elementEnd(packed, at)) count++;
  return count;
}

/** The place after some elements, or the end if there are fewer. */
export function skipElements(packed: string, from: number, count: number): number {
  let at = from;
  for (let left = count; left > 0 && at < packed.length; left--) at = elementEnd(packed, at);
  return at;
}
