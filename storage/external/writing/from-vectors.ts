import type { Datum } from '../../../ir/scalar.ts';
import { familyOf } from '../../../ir/types.ts';
import { bytesIn, joined } from '../../bytes.ts';
import type { TransientColumn } from '../../internal/transient/transient-rows.ts';
import type { Rows, Vector } from '../../vectors/vector.ts';
import { type OutputSlice, utf8Column } from './output-rows.ts';

const encoder = new TextEncoder();

/** Texts are encoded together up to this length, because a call of the encoder costs as much as hundreds of bytes. */
const MAX_JOINED_LENGTH = 2 ** 24;

/** Byte strings as a column. */
export function bytesColumn(strings: readonly Uint8Array[]): TransientColumn {
  const ends = new Uint32Array(strings.length);
  for (let row = 0, end = 0; row < ends.length; ends[row++] = end) end += strings[row].length;
  return utf8Column(joined(strings), ends);
}

export function textColumn(texts: readonly string[]): TransientColumn {
  const ends = new Uint32Array(texts.length);
  let length = 0;
  for (let row = 0; row < ends.length; ends[row++] = length) length += texts[row].length;
  if (length > MAX_JOINED_LENGTH) return bytesColumn(texts.map((text) => encoder.encode(text)));
  const values = new Uint8Array(3 * length);
  let end = encoder.encodeInto(texts.join(''), values).written;
  // Only in ASCII does the length of each text tell where it ends.
  if (end > length) {
    end = 0;
    for (let row = 0; row < ends.length; ends[row++] = end)
      end += encoder.encodeInto(texts[row], values.subarray(end)).written;
  }
  return utf8Column(values.subarray(0, end), ends);
}

function wideColumn(values: ArrayLike<Datum>, count: number, nulls: Uint8Array | undefined): TransientColumn {
  const words = new BigInt64Array(2 * count);
  for (let row = 0; row < count; row++) {
    const value = nulls?.[row] ? 0n : BigInt(values[row]);
    words[2 * row] = value;
    words[2 * row + 1] = value >> 64n;
  }
  return { format: { kind: 'integers', bytes: 16 }, values: bytesIn(words), ends: undefined, nulls };
}

export const doubleColumn = (values: Float64Array, nulls: Uint8Array | undefined): TransientColumn => ({
  format: { kind: 'doubles', bytes: 8 },
  values: bytesIn(values),
  ends: undefined,
  nulls,
});

/** A copy of a vector's first values. */
export function columnOfVector({ type, values, nulls: marks }: Vector, count: number): TransientColumn {
  const nulls = marks?.slice(0, count);
  if (values instanceof Float64Array && familyOf(type) !== 'text') return doubleColumn(values.slice(0, count), nulls);
  if (familyOf(type) === 'exact') return wideColumn(values, count, nulls);
  const present = Array.from({ length: count }, (_, row) => (nulls?.[row] ? '' : values[row]));
  if (familyOf(type) === 'float') return doubleColumn(Float64Array.from(present, Number), nulls);
  return { ...textColumn(present as string[]), nulls };
}

/** Decoded rows, as the interpreter gives them. */
export const sliceOfRows = ({ count, vectors }: Rows): OutputSlice => ({
  columns: vectors.map((vector) => columnOfVector(vector, count)),
  codings: vectors.map(() => undefined),
  start: 0,
  end: count,
});
