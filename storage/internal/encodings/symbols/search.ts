import type { Dictionary } from '../../../../ir/formats/encoded.ts';
import { symbolTableOf } from './symbol-table.ts';

// Moves a query's constants into the domain of the codes, so that text can be tested without being decoded.

const encoder = new TextEncoder();

/** The codes for a text. Equal texts have equal codes, because the longest symbol is always taken. */
export function codesFor(dictionary: Dictionary, text: string): Uint8Array {
  const bytes = encoder.encode(text);
  return symbolTableOf(dictionary)
    .encode({ bytes, bounds: Uint32Array.of(0, bytes.length) })
    .codes.slice();
}

/** Whether a symbol that starts at `start` in the needle, perhaps before it, agrees with it where they overlap. */
const agrees = (symbol: string, needle: Uint8Array, start: number): boolean =>
  [...symbol].every((byte, i) => (needle[start + i] ?? byte.charCodeAt(0)) === byte.charCodeAt(0));

/** Only this many of a needle's bytes are considered. */
const MAX_PLACES = 16;

/**
 * A few bytes, one of which occurs among the codes of any text that contains the needle. Each byte of the needle must
 * be covered by a symbol that agrees with its neighbours, or else be escaped; the byte with the fewest ways is taken.
 */
export function telltaleCodes(dictionary: Dictionary, text: string): number[] {
  const needle = encoder.encode(text);
  const { symbols } = symbolTableOf(dictionary);
  const ways = Array.from(needle.subarray(0, MAX_PLACES), (byte, place) => {
    const own = String.fromCharCode(byte);
    const covers = (symbol: string) => [...symbol].some((each, i) => each === own && agrees(symbol, needle, place - i));
    const codes = symbols.flatMap((symbol, code) => (symbol.includes(own) && covers(symbol) ? [code] : []));
    return symbols.includes(own) ? codes : [...codes, byte];
  });
  return ways.reduce((fewest, codes) => (codes.length < fewest.length ? codes : fewest));
}
