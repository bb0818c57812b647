import type { FormatElement } from '../../../ir/format.ts';
import { DIGIT_BITS, HEADER } from '../../../ir/types/nested/packed.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import { NumberBuilder } from '../segments/number-builder.ts';

// Reads packed elements as bytes. Each is known by the place of its header, or by `ABSENT` if its struct is NULL.

export const ABSENT = -1;

export const isNullAt = (bytes: Uint8Array, at: number): boolean => at === ABSENT || bytes[at] === HEADER.null;

const digitCount = (header: number): number => (header - HEADER.zero) ^ ((header - HEADER.zero) >> 31);

/** The place after the element that starts at another. */
export function endOfElement(bytes: Uint8Array, start: number): number {
  let at = start;
  let depth = 0;
  do {
    const header = bytes[at++];
    if (header > HEADER.nested) at += header === HEADER.null ? 0 : digitCount(header);
    else if (header === HEADER.text) while (bytes[at++] > HEADER.close);
    else depth += header === HEADER.nested ? 1 : -1;
  } while (depth > 0 && at < bytes.length);
  return at;
}

/** The values of elements that are not nested. */
export function leafValues(bytes: Uint8Array, starts: Int32Array, element: FormatElement): ColumnValues {
  if (element === 'text') return textValues(bytes, starts);
  const builder = new NumberBuilder(starts.length, element === 'f64' ? 'float' : 'exact');
  (element === 'f64' ? addDoubles : addIntegers)(bytes, starts, builder);
  return builder.take();
}

function addIntegers(bytes: Uint8Array, starts: Int32Array, builder: NumberBuilder): void {
  for (let i = 0; i < starts.length; i++) {
    const start = starts[i];
    if (isNullAt(bytes, start)) {
      builder.addNull();
      continue;
    }
    const last = start + digitCount(bytes[start]);
    let value = bytes[start] < HEADER.zero ? -1 : 0;
    for (let at = start + 1; at <= last; at++) value = value * (1 << DIGIT_BITS) + bytes[at];
    if (Math.abs(value) < 2 ** 52) builder.addNumber(value);
    else builder.addDatum(bigintOf(bytes, start, last));
  }
}

function bigintOf(bytes: Uint8Array, start: number, last: number): bigint {
  let value = bytes[start] < HEADER.zero ? -1n : 0n;
  for (let at = start + 1; at <= last; at++) value = (value << BigInt(DIGIT_BITS)) + BigInt(bytes[at]);
  return value;
}

const DOUBLE = new Float64Array(1);
const HALVES = new Int32Array(DOUBLE.buffer);

function addDoubles(bytes: Uint8Array, starts: Int32Array, builder: NumberBuilder): void {
  for (let i = 0; i < starts.length; i++) {
    const start = starts[i];
    if (isNullAt(bytes, start)) {
      builder.addNull();
      continue;
    }
    const sign = bytes[start] < HEADER.zero ? -1 : 0;
    let low = sign;
    let high = sign;
    for (let at = start + 1, last = start + digitCount(bytes[start]); at <= last; at++) {
      high = (high << DIGIT_BITS) | (low >>> (32 - DIGIT_BITS));
      low = (low << DIGIT_BITS) | bytes[at];
    }
    HALVES[0] = sign ? -low : low;
    HALVES[1] = sign ? (low === 0 ? -high : ~high) : high;
    builder.addNumber(sign ? -DOUBLE[0] : DOUBLE[0]);
  }
}

function textValues(packed: Uint8Array, starts: Int32Array): ColumnValues {
  const count = starts.length;
  const [bounds, nulls] = [new Uint32Array(count + 1), new Uint8Array(count)];
  const present = starts.filter((start) => start !== ABSENT);
  const bytes = new Uint8Array(present.length > 0 ? endOfElement(packed, present[present.length - 1]) - present[0] : 0);
  let nullCount = 0;
  for (let i = 0, size = 0; i < count; bounds[++i] = size) {
    if (isNullAt(packed, starts[i])) nullCount += ++nulls[i];
    else
      for (let at = starts[i] + 1; packed[at] > HEADER.close; at++)
        bytes[size++] = packed[at] === HEADER.escape ? packed[++at] - 1 : packed[at];
  }
  return {
    sequence: { kind: 'texts', count, bytes: bytes.subarray(0, bounds[count]), bounds },
    nulls: nulls.subarray(0, nullCount > 0 ? count : 0),
    nullCount,
    textBytes: bounds[count],
  };
}
