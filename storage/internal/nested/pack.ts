import { HEADER, MAX_PACKED_INT64, NAN_BITS, writePackedInteger } from '../../../ir/types/nested/packed.ts';
import type { Utf8 } from '../encodings/sequence.ts';

// Makes packed elements of many values at once, as bytes.

/** Elements may be copied so many bytes at a time, for which each array has room at its end. */
export const WORD = 4;

const NAN_HIGH = Number(NAN_BITS >> 32n);

/** `halves` are the low and the high word of each. */
export function packWords(count: number, halves: Int32Array, areDoubles: boolean): Utf8 {
  const [bytes, bounds] = [new Uint8Array(MAX_PACKED_INT64 * count + WORD), new Uint32Array(count + 1)];
  for (let i = 0; i < count; i++) {
    let [low, high] = [halves[2 * i], halves[2 * i + 1]];
    if (areDoubles) {
      const size = high & 0x7fffffff;
      if (size > 0x7ff00000 || (size === 0x7ff00000 && low !== 0)) [low, high] = [0, NAN_HIGH];
      else if (high < 0) [low, high] = [-low | 0, low === 0 ? -size | 0 : ~size];
    }
    bounds[i + 1] = writePackedInteger(bytes, bounds[i], high, low);
  }
  return { bytes, bounds };
}

export function packTexts({ bytes: texts, bounds: ends }: Utf8): Utf8 {
  const count = ends.length - 1;
  const [bytes, bounds] = [new Uint8Array(2 * (ends[count] + count) + WORD), new Uint32Array(count + 1)];
  for (let i = 0, out = 0; i < count; bounds[++i] = out) {
    bytes[out++] = HEADER.text;
    for (let at = ends[i]; at < ends[i + 1]; at++) {
      if (texts[at] <= HEADER.escape) bytes[out++] = HEADER.escape;
      bytes[out++] = texts[at] + Number(texts[at] <= HEADER.escape);
    }
    bytes[out++] = HEADER.close;
  }
  return { bytes, bounds };
}

/** Row by row, the values of some parts side by side: as a nested element, or else bare. A NULL takes their place. */
export function zipElements(parts: readonly Utf8[], count: number, isNested: boolean, nulls?: Uint8Array): Utf8 {
  const bytes = new Uint8Array(parts.reduce((size, { bounds }) => size + bounds[count], 2 * count));
  const bounds = new Uint32Array(count + 1);
  for (let i = 0, out = 0; i < count; bounds[++i] = out) {
    if (nulls?.[i]) {
      bytes[out++] = HEADER.null;
      continue;
    }
    if (isNested) bytes[out++] = HEADER.nested;
    for (const { bytes: from, bounds: ends } of parts)
      for (let at = ends[i]; at < ends[i + 1]; at++) bytes[out++] = from[at];
    if (isNested) bytes[out++] = HEADER.close;
  }
  return { bytes, bounds };
}
