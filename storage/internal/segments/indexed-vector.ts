import type { SqlType } from '../../../ir/types.ts';
import { decodeTexts } from '../../utf8.ts';
import { compactDatum, type Vector } from '../../vectors/vector.ts';
import type { Utf8 } from '../encodings/sequence.ts';

/**
 * A column whose rows pick their values from a list, as those of a dictionary do. A builder takes each entry only once,
 * and needs no string for text that is already UTF-8, nor a bigint for integers of 64 bits.
 */
export interface IndexedVector {
  readonly type: SqlType;
  readonly entries: Vector['values'] | Utf8 | BigInt64Array;
  /** For each row that is not NULL, the position of its entry. */
  readonly places: Int32Array;
  readonly nulls: Uint8Array | undefined;
}

/** Rows on their way into a table. */
export interface InputBatch {
  readonly count: number;
  readonly vectors: readonly (Vector | IndexedVector)[];
}

/** The vector with a value in each row. */
export function spelledOut(vector: Vector | IndexedVector): Vector {
  if ('values' in vector) return vector;
  const { type, entries, places, nulls } = vector;
  if (entries instanceof Float64Array) {
    const values = new Float64Array(places.length);
    for (let row = 0; row < values.length; row++) values[row] = entries[places[row]];
    return { type, values, nulls };
  }
  if (entries instanceof BigInt64Array)
    return { type, values: Array.from(places, (at) => compactDatum(entries[at] ?? 0)), nulls };
  const list = Array.isArray(entries) ? entries : stringsOf(entries);
  return { type, values: Array.from(places, (at) => list[at] ?? ''), nulls };
}

const knownStrings = new WeakMap<Utf8, string[]>();

function stringsOf(texts: Utf8): string[] {
  const strings = knownStrings.get(texts) ?? [];
  if (strings.length === 0) decodeTexts(texts.bytes, texts.bounds, strings);
  knownStrings.set(texts, strings);
  return strings;
}
