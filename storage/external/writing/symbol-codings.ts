import type { Dictionary } from '../../../ir/formats/encoded.ts';
import { symbolTableOf } from '../../internal/encodings/symbols/symbol-table.ts';
import type { Coding } from './output-rows.ts';

const known = new WeakMap<Dictionary, Coding>();

/** The coding of text under an FSST table. */
export function symbolCoding(dictionary: Dictionary): Coding {
  const coding = known.get(dictionary) ?? { symbols: symbolTableOf(dictionary).records };
  known.set(dictionary, coding);
  return coding;
}
