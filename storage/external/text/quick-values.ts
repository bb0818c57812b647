import { type StagedText, TEXT } from '../../kernels/text.ts';

// What the quick parsers leave for the spans from `first` up to `end`. Under a NULL may lie anything but text.

export const parsedNulls = ({ bytes }: StagedText, first: number, end: number): Uint8Array =>
  bytes.subarray(TEXT.nulls + first, TEXT.nulls + end);

/** Four words for each, the lowest first. */
export const parsedIntegers = ({ words }: StagedText, first: number, end: number): Int32Array =>
  words.subarray(TEXT.values / 4 + 4 * first, TEXT.values / 4 + 4 * end);

/** The bounds of the copies, which count from the address `out`. */
export const parsedBounds = ({ words }: StagedText, first: number, end: number): Int32Array =>
  words.subarray(TEXT.values / 4 + first, TEXT.values / 4 + end + 1);

/** The few that lie too near the middle between two doubles go to the host's parser, which rounds correctly. */
export function parsedDoubles({ bytes, words, doubles }: StagedText, first: number, end: number): Float64Array {
  const values = TEXT.values / 8;
  for (let row = first; row < end; row++) {
    if (!Number.isNaN(doubles[values + row]) || bytes[TEXT.nulls + row]) continue;
    const span = TEXT.spans / 4 + 2 * row;
    const digits = bytes.subarray(TEXT.text + words[span], TEXT.text + words[span + 1]);
    const text: string = Reflect.apply(String.fromCharCode, null, digits);
    doubles[values + row] = Number(text.replace(',', '.'));
  }
  return doubles.subarray(values + first, values + end);
}
